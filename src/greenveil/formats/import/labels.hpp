#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "greenveil/signal/site/site.hpp"

// How engineers name movements: NBL, "NB Left" and "Northbound left" are all the same.

namespace greenveil {

/// Lower case, with nothing but letters and digits.
[[nodiscard]] std::string key_of(std::string_view text);

/// An id as it is compared: 007, 7 and 7.0 are one.
[[nodiscard]] std::string id_of(std::string_view text);

struct Label {
  int heading = 0;  ///< Of the traffic, in eighths of a turn clockwise from north.
  Turn turn = Turn::kThrough;

  [[nodiscard]] std::string name() const;

  /// Of the legs that it would come from and leave by at a square junction.
  [[nodiscard]] double entry_deg() const { return (heading + 4) % 8 * 45.0; }
  [[nodiscard]] double exit_deg() const;

  auto operator<=>(const Label&) const = default;
};

[[nodiscard]] std::optional<int> heading_from(std::string_view text);
[[nodiscard]] std::optional<Turn> turn_from(std::string_view text);
[[nodiscard]] std::optional<Label> label_from(std::string_view text);

/// The nearest eighth.
[[nodiscard]] int eighth_of(double bearing_deg);

/// Adds a leg, named by the compass, and returns its place.
size_t add_leg(Site& site, double bearing_deg);

/// The leg nearest that bearing, if one is within `leeway_deg`.
[[nodiscard]] std::optional<size_t> leg_near(const Site& site, double bearing_deg, double leeway_deg);

[[nodiscard]] inline double to_tenths(double value) { return std::round(10 * value) / 10; }

}  // namespace greenveil
