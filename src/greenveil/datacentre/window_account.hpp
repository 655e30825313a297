#pragma once

#include "greenveil/privacy/two_server/survey_messages.hpp"

namespace greenveil {

/// All that the leader keeps of a window.
struct WindowAccount {
  /// Its part in a sum that it runs with one helper's store.
  struct Sum {
    enum class State : uint8_t {
      kRunning,   ///< `values` is its share of every bucket, with no noise: a secret.
      kSealed,    ///< `values` is its share of the cells, with its noise.
      kReleased,  ///< `values` is the two noisy shares together.
      kLost,      ///< The helper's share is gone, or impossible.
    };

    Digest store{};
    two_server::SumMark mark;
    State state = State::kRunning;
    uint64_t vehicles = 0;
    prio3::Vector values;
  };

  /// The released sums, added up.
  struct Total {
    std::vector<int64_t> cells;
    size_t vehicles = 0;
    size_t noise_draws = 0;
    size_t vehicles_awaited = 0;  ///< In sums that are not released yet.
    size_t vehicles_lost = 0;
  };

  two_server::Window window;
  std::vector<Sum> sums;  ///< By number.

  [[nodiscard]] bool has(Sum::State state) const;
  [[nodiscard]] Total total() const;
};

[[nodiscard]] Bytes encode(const WindowAccount& account);

/// Throws BadMessage.
[[nodiscard]] WindowAccount decode_window_account(ByteView stored);

}  // namespace greenveil
