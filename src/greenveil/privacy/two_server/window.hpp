#pragma once

#include <functional>
#include <string>

#include "greenveil/privacy/ledger.hpp"
#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil::two_server {

constexpr size_t kMaxWindowCells = 2048;
constexpr size_t kMaxQuestionBytes = size_t{48} << 10;
/// No party takes on a window that closes further ahead.
constexpr uint32_t kLongestWindowS = 100 * 86'400;

/// One junction's survey in one period of the day, across days. Its reports are summed over many collection
/// rounds, and noise is added once, when it closes. All of it is public.
struct Window {
  std::string junction;
  Digest id{};  ///< Drawn at random, so that no two surveys share a window.
  uint32_t closes_s = 0;
  MicroEpsilon price = 0;
  size_t cells = 0;
  Bytes questions;  ///< For vehicles. The servers do not read them.

  /// Names the window: one that differs in anything is another.
  [[nodiscard]] Digest digest() const;
};

/// Throws InputError if two servers cannot carry it.
void validate(const Window& window);

void put_window(Writer& writer, const Window& window);

/// Throws BadMessage unless it is valid.
[[nodiscard]] Window get_window(Reader& reader);

/// One server's noise: a whole discrete Laplace draw for each cell, sized by the window's price.
[[nodiscard]] std::vector<int64_t> draw_window_noise(const Window& window, Random& random);

/// Must give `draw_window_noise`. A service wraps that, to hide the time that it takes.
using DrawWindowNoise = std::function<std::vector<int64_t>(const Window&)>;

/// One run of a server. Two runs that were both going when a window closed cannot have had the same store, so
/// only such a run is sure that its sums have not been released before, from a later state of that store.
struct ServerRun {
  uint32_t started_s = 0;
  bool store_is_vouched_for = false;  ///< Its operator's word that the store is not a restored one.

  [[nodiscard]] bool may_seal(const Window& window) const {
    return started_s < window.closes_s || store_is_vouched_for;
  }
};

}  // namespace greenveil::two_server
