#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "greenveil/formats/import/labels.hpp"

namespace greenveil {

/// The class of a count that does not part its vehicles.
constexpr const char* kAllVehicles = "vehicles";

/// What a point of the compass stands for.
enum class CompassSense { kUnsaid, kLeg, kTravel, kExit };

/// What a heading, a caption or a cell of words says about counts.
struct CountWords {
  std::optional<int> heading;  ///< As in Label.
  std::optional<int> compass;  ///< A bare one, such as "North", which needs a sense to give a heading.
  CompassSense sense = CompassSense::kUnsaid;
  std::optional<int> exit;
  std::optional<Turn> turn;
  std::string part;      ///< Of a turn that is counted in several columns, such as "on red".
  std::string vehicles;  ///< The class, if a motor vehicle's is named.
  bool bicycles = false;
  bool pedestrians = false;
  bool total = false;
  bool count = false;    ///< Volume, count or the like.
  bool rate = false;     ///< Vehicles an hour.
  bool summary = false;  ///< A peak, or an hour made of several rows.
  bool measure = false;  ///< Some other quantity, such as a percentage.
  bool strays = false;   ///< It also has words that mean nothing here, such as a street's name.

  [[nodiscard]] bool has_direction() const { return heading || compass; }
  [[nodiscard]] bool has_turn() const { return turn || exit; }
  [[nodiscard]] bool unmotorised() const { return vehicles.empty() && (bicycles || pedestrians); }
  [[nodiscard]] bool has_class() const { return !vehicles.empty() || bicycles || pedestrians; }
  [[nodiscard]] bool has_named_class() const { return has_class() && vehicles != kAllVehicles; }

  /// Gives a bare compass its heading: by `is_travel` if given, else by its own sense, else by `context`.
  void settle(CompassSense context, std::optional<bool> is_travel);

  /// Each takes that aspect from `other`, if it has none itself.
  void take_direction(const CountWords& other);
  void take_turn(const CountWords& other);
  void take_class(const CountWords& other);

  [[nodiscard]] std::optional<Label> label() const;
};

/// In lower case, parted at anything but letters and digits, and within a name like StartTime.
[[nodiscard]] std::vector<std::string> tokens_of(std::string_view text);

/// Among turns, a lone S or ST is straight on, and not the south.
[[nodiscard]] CountWords count_words_in(std::string_view text, bool among_turns = false);

/// Whether a class is the one that most traffic is in.
[[nodiscard]] bool names_cars(const std::string& vehicles);

}  // namespace greenveil
