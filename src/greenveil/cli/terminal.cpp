#include "greenveil/cli/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

namespace greenveil {
namespace {

size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

void print_table(const Rows& rows) {
  std::vector<size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()), 0);
    for (size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], width_of(row[column]));
  }
  for (const auto& row : rows) {
    std::string line;
    for (size_t column = 0; column < row.size(); ++column) {
      line += printable(row[column]);
      if (column + 1 < row.size()) line.append(widths[column] - width_of(row[column]) + 3, ' ');
    }
    // Names come from users' files, and must not steer the terminal.
    std::ranges::replace_if(
        line, [](char byte) { return byte >= 0 && byte < ' '; }, '?');
    fmt::print("{}\n", line);
  }
}

ProgressLine::ProgressLine(std::string label)
    : label_(std::move(label)), terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (shown_ && terminal_) std::fputs("\r\033[K", stderr);
}

void ProgressLine::show(double share) {
  const double elapsed_s = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  if (elapsed_s < next_show_s_ || share <= 0 || share >= 1) return;
  next_show_s_ = elapsed_s + (terminal_ ? 0.2 : 10);
  shown_ = true;
  const long left_s = std::lround(elapsed_s * (1 - share) / share);
  const std::string text =
      fmt::format("{}: {:.0f}%, about {}:{:02} left", label_, 100 * share, left_s / 60, left_s % 60);
  std::fprintf(stderr, terminal_ ? "\r\033[K%s" : "%s\n", text.c_str());
}

}  // namespace greenveil
