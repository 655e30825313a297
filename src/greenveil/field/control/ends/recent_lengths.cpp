#include "greenveil/field/control/ends/recent_lengths.hpp"

#include <algorithm>
#include <vector>

namespace greenveil {
namespace {

/// Enough for a steady median, and few enough to follow a new pattern within a quarter of an hour.
constexpr size_t kLengthsKept = 9;
/// Polls make equal lengths differ by up to this.
constexpr double kSameLengthS = 0.5;

}  // namespace

void RecentLengths::observe(HeadState state, bool planned, double now_s) {
  if (state != kind_.second) {
    if (counts_ && state != HeadState::kUnavailable) {
      std::deque<double>& lengths_s = lengths_s_[kind_];
      lengths_s.push_back(now_s - since_s_);
      if (lengths_s.size() > kLengthsKept) lengths_s.pop_front();
    }
    kind_ = {kind_.second, state};
    since_s_ = now_s;
    counts_ = kind_.first != HeadState::kUnavailable;
  }
  counts_ &= !planned;
}

std::optional<double> RecentLengths::likely_end_s(double earliest_s) const {
  const auto found = lengths_s_.find(kind_);
  if (found == lengths_s_.end()) return std::nullopt;
  std::vector<double> ends_s;
  for (const double length_s : found->second) {
    if (since_s_ + length_s >= earliest_s - kSameLengthS) ends_s.push_back(since_s_ + length_s);
  }
  std::ranges::sort(ends_s);
  return ends_s.empty() ? earliest_s : ends_s[(ends_s.size() - 1) / 2];
}

}  // namespace greenveil
