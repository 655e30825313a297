#include "greenveil/retiming/splits.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {

void Splits::Part::add(Part part) {
  // A ring that is early rests in green, so the longest of them sets both limits.
  shortest_s = side_by_side ? std::max(shortest_s, part.shortest_s) : shortest_s + part.shortest_s;
  longest_s = side_by_side ? std::max(longest_s, part.longest_s) : longest_s + part.longest_s;
  parts.push_back(std::move(part));
}

Splits::Splits(const Phasing& phasing) : phases_(phasing.junction.phases.size()) {
  for (const Group& group : phasing.junction.groups) {
    Part rings{.side_by_side = true};
    for (const std::vector<size_t>& ring : group.rings) {
      Part sequence;
      for (const size_t phase : ring) {
        const double change_s = duration_s(phasing.junction.phases[phase].change);
        sequence.add({phasing.shortest_s[phase] + change_s,
                      phasing.longest_s[phase] + change_s,
                      {},
                      false,
                      phase,
                      change_s});
      }
      if (!ring.empty()) rings.add(std::move(sequence));
    }
    cycle_.add(std::move(rings));
  }
  size_ = shares(phasing.own_timing().green_s).size();
}

Splits::Range Splits::range_of(const Part& sequence, size_t index, double left_s) {
  Range later;
  for (size_t next = index + 1; next < sequence.parts.size(); ++next) {
    later.low_s += sequence.parts[next].shortest_s;
    later.high_s += sequence.parts[next].longest_s;
  }
  const Part& part = sequence.parts[index];
  return {std::clamp(left_s - later.high_s, part.shortest_s, part.longest_s),
          std::clamp(left_s - later.low_s, part.shortest_s, part.longest_s)};
}

bool Splits::is_free(const Part& sequence, size_t index) {
  const auto has_room = [](const Part& part) { return part.longest_s > part.shortest_s + kInstantS; };
  return has_room(sequence.parts[index]) &&
         std::any_of(sequence.parts.begin() + static_cast<std::ptrdiff_t>(index) + 1, sequence.parts.end(),
                     has_room);
}

double Splits::length_of(const Part& part, const std::vector<double>& green_s) {
  double length_s = part.parts.empty() ? green_s[part.phase] + part.change_s : 0;
  for (const Part& inner : part.parts) {
    const double inner_s = length_of(inner, green_s);
    length_s = part.side_by_side ? std::max(length_s, inner_s) : length_s + inner_s;
  }
  return length_s;
}

void Splits::give(const Part& part, double length_s, const double*& share, bool rounded,
                  std::vector<double>& green_s) {
  if (part.parts.empty()) green_s[part.phase] = std::round(10 * (length_s - part.change_s)) / 10;
  for (size_t index = 0; index < part.parts.size(); ++index) {
    double given_s = length_s;
    if (!part.side_by_side) {
      const Range range = range_of(part, index, length_s);
      given_s = is_free(part, index) ? std::lerp(range.low_s, range.high_s, *share++) : range.low_s;
      if (rounded) given_s = std::clamp(std::round(given_s), range.low_s, range.high_s);
      length_s -= given_s;
    }
    give(part.parts[index], given_s, share, rounded, green_s);
  }
}

void Splits::take(const Part& part, double length_s, const std::vector<double>& green_s,
                  std::vector<double>& shares) {
  for (size_t index = 0; index < part.parts.size(); ++index) {
    const double taken_s = part.side_by_side ? length_s : length_of(part.parts[index], green_s);
    if (!part.side_by_side) {
      const Range range = range_of(part, index, length_s);
      if (is_free(part, index))
        shares.push_back(
            std::clamp((taken_s - range.low_s) / (range.high_s - range.low_s + kInstantS), 0.0, 1.0));
      length_s -= taken_s;
    }
    take(part.parts[index], taken_s, green_s, shares);
  }
}

std::vector<double> Splits::greens(double cycle_s, std::span<const double> shares, bool rounded) const {
  std::vector<double> green_s(phases_);
  const double* share = shares.data();
  give(cycle_, cycle_s, share, rounded, green_s);
  return green_s;
}

std::vector<double> Splits::shares(const std::vector<double>& green_s) const {
  std::vector<double> shares;
  take(cycle_, length_of(cycle_, green_s), green_s, shares);
  return shares;
}

}  // namespace greenveil
