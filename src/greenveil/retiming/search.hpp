#pragma once

#include <functional>

#include "greenveil/retiming/workbench.hpp"

namespace greenveil {

/// Signals that are linked by roads and keep a cycle, each after one of its neighbours. A signal that keeps
/// none is a system of its own.
[[nodiscard]] std::vector<std::vector<size_t>> systems_of(const Workbench& bench);

/// Leaves the best cycles, splits and offsets that it finds for one system on the bench. Only the signals in
/// `free` change. `advance` is given shares of the work as they are done.
void search(Workbench& bench, const std::vector<size_t>& system, const std::vector<size_t>& free,
            std::span<NetworkModel> models, const RetimingOptions& options,
            const std::function<void(double)>& advance);

}  // namespace greenveil
