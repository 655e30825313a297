#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "greenveil/field/service/metrics.hpp"

namespace greenveil {

/// A vehicle's fixes, which come a line at a time on standard input.
class FixInput {
 public:
  /// Throws InputError for a bad line, which is then logged by its number and skipped.
  using Take = std::function<void(std::string_view)>;

  [[nodiscard]] static int descriptor();

  /// Gives `take` each whole line that has come. It never waits.
  void read(Metrics& metrics, const Take& take);

  [[nodiscard]] bool ended() const { return ended_; }

 private:
  void end_line(Metrics& metrics, const Take& take);

  std::string line_;
  size_t lines_ = 0;
  bool ended_ = false;
};

}  // namespace greenveil
