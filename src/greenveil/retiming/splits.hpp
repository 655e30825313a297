#pragma once

#include <span>
#include <vector>

#include "greenveil/retiming/present_signal.hpp"

namespace greenveil {

/// Every way to share a cycle among a signal's phases, as numbers from 0 to 1. Any numbers give greens that
/// keep their limits, in rings that reach each barrier together.
class Splits {
 public:
  explicit Splits(const Phasing& phasing);

  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] double shortest_cycle_s() const { return cycle_.shortest_s; }
  [[nodiscard]] double longest_cycle_s() const { return cycle_.longest_s; }

  /// With `rounded`, in whole seconds wherever the limits and the clearances allow.
  [[nodiscard]] std::vector<double> greens(double cycle_s, std::span<const double> shares,
                                           bool rounded) const;

  /// The shares that give these greens.
  [[nodiscard]] std::vector<double> shares(const std::vector<double>& green_s) const;

 private:
  /// A phase with its change; or parts that follow each other; or rings that run side by side.
  struct Part {
    double shortest_s = 0;
    double longest_s = 0;
    std::vector<Part> parts;
    bool side_by_side = false;
    size_t phase = 0;
    double change_s = 0;

    void add(Part part);
  };

  struct Range {
    double low_s = 0;
    double high_s = 0;
  };

  /// What one of a sequence may have, of the time that those before it have left.
  [[nodiscard]] static Range range_of(const Part& sequence, size_t index, double left_s);
  [[nodiscard]] static bool is_free(const Part& sequence, size_t index);
  [[nodiscard]] static double length_of(const Part& part, const std::vector<double>& green_s);
  static void give(const Part& part, double length_s, const double*& share, bool rounded,
                   std::vector<double>& green_s);
  static void take(const Part& part, double length_s, const std::vector<double>& green_s,
                   std::vector<double>& shares);

  Part cycle_;
  size_t phases_;
  size_t size_;
};

}  // namespace greenveil
