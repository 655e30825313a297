#pragma once

#include <string>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// The parameter of a program whose greens are fixed, though its walks are not. It holds a time at which the
/// first barrier is due.
constexpr const char* kFixedOffsetParameter = "greenveil.fixed-offset";

/// The present plan as a `tlLogic` element. Where the site has crosswalks, it gives their walks as a cabinet
/// does, and reads the detectors that `button_name` names.
[[nodiscard]] std::string present_program_xml(const Site& site);

/// Together they stand for its push buttons.
constexpr size_t kDetectorsACrossing = 4;

[[nodiscard]] std::string button_name(const Site& site, size_t link, size_t detector);

}  // namespace greenveil
