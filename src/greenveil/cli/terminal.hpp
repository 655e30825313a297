#pragma once

#include <chrono>
#include <string>

#include "greenveil/base/text.hpp"

namespace greenveil {

/// Prints to standard output, with each column as wide as its widest cell.
void print_table(const Rows& rows);

/// Shows the share done and the time left on standard error, once the work has lasted long enough to need it.
class ProgressLine {
 public:
  explicit ProgressLine(std::string label);
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void show(double share);

 private:
  std::string label_;
  bool terminal_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_show_s_ = 1;
  bool shown_ = false;
};

}  // namespace greenveil
