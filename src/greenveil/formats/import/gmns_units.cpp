#include "greenveil/formats/import/gmns_units.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/labels.hpp"

namespace greenveil {
namespace {

struct GmnsUnit {
  const char* name = "";
  const char* spellings = "";
  double size = 1;  ///< In metres, or in km/h.
  bool metric = true;
};

constexpr std::array<GmnsUnit, 4> kGmnsLengths = {{{"metres", "m meter metre", 1},
                                                   {"feet", "ft foot feet usft ftus", 0.3048, false},
                                                   {"miles", "mi mile", 1609.344, false},
                                                   {"kilometres", "km kilometer kilometre", 1000}}};
constexpr const GmnsUnit& kGmnsMetre = kGmnsLengths[0];
constexpr const GmnsUnit& kGmnsFoot = kGmnsLengths[1];
constexpr const GmnsUnit& kGmnsMile = kGmnsLengths[2];
constexpr std::array<GmnsUnit, 3> kGmnsSpeeds = {
    {{"km/h", "kph kmh kmph kmhr kmperhour kilometersperhour kilometresperhour", 1},
     {"mph", "mph mih mihr milesperhour mileperhour", 1.609344, false},
     {"m/s", "ms mps meterspersecond metrespersecond", 3.6}}};

/// A link's length over the distance between its nodes. It may end at the stop lines, or wind. The two are
/// less far apart than a mile and a kilometre, so no length fits as both.
constexpr double kLeastFit = 0.83;
constexpr double kMostFit = 1.33;
/// What the middle one of a junction's links can be, in metres.
constexpr double kShortestLikelyLinkM = 5;
constexpr double kLongestLikelyLinkM = 20'000;

const GmnsUnit* unit_spelled(std::span<const GmnsUnit> units, const std::string& text) {
  const std::string word = key_of(text);
  for (const GmnsUnit& unit : units) {
    for (const std::string& spelling : split(unit.spellings, " ")) {
      if (word == spelling || word == spelling + "s") return &unit;
    }
  }
  return nullptr;
}

const GmnsUnit& unit_of_flag(std::span<const GmnsUnit> units, const char* flag, const std::string& text) {
  if (const GmnsUnit* unit = unit_spelled(units, text)) return *unit;
  std::vector<std::string> choices;
  choices.reserve(units.size());
  for (const GmnsUnit& unit : units) choices.push_back(split(unit.spellings, " ").front());
  reject("{} is '{:.40}', but must be one of {}", flag, text, join(choices, ", "));
}

/// Null if config.csv names none.
const GmnsUnit* stated_unit(std::span<const GmnsUnit> units, const GmnsFolder& folder, const char* column) {
  const std::string text = folder.setting(column);
  const GmnsUnit* unit = unit_spelled(units, text);
  if (unit == nullptr && !text.empty())
    folder.config.refuse(*folder.row_setting(column), column, "that is not a known unit");
  return unit;
}

/// What a junction's links say of the unit of their lengths. Medians, since one link may be mistyped.
class LengthEvidence {
 public:
  LengthEvidence(const GmnsFolder& folder, const GmnsGeometry& geometry, const std::vector<const Row*>& links)
      : in_metres_(geometry.in_metres()) {
    std::vector<double> lengths;
    std::vector<double> ratios;
    for (const Row* link : links) {
      const double length = folder.links.number(*link, "length", 0, kFarthestCoordinate).value_or(0);
      const double distance = geometry.course_of(*link).distance;
      if (length == 0 || distance == 0) continue;
      lengths.push_back(length);
      ratios.push_back(length / distance);
    }
    if (lengths.empty()) return;
    std::ranges::sort(lengths);
    std::ranges::sort(ratios);
    length_ = lengths[lengths.size() / 2];
    ratio_ = ratios[ratios.size() / 2];
  }

  [[nodiscard]] bool any() const { return length_ > 0; }

  [[nodiscard]] bool is_likely(const GmnsUnit& unit) const {
    return length_ * unit.size >= kShortestLikelyLinkM && length_ * unit.size <= kLongestLikelyLinkM;
  }

  /// An unknown projection may be in metres or in feet.
  [[nodiscard]] bool fits(const GmnsUnit& unit) const {
    const auto with = [&](const GmnsUnit& projection) {
      const double fit = ratio_ * unit.size / projection.size;
      return fit >= kLeastFit && fit <= kMostFit;
    };
    return is_likely(unit) && (with(kGmnsMetre) || (!in_metres_ && with(kGmnsFoot)));
  }

  /// Of those that fit, one of the given system first. Null if none does.
  [[nodiscard]] const GmnsUnit* best_fit(bool metric) const {
    const GmnsUnit* best = nullptr;
    for (const GmnsUnit& unit : kGmnsLengths) {
      if (fits(unit) && (best == nullptr || (best->metric != metric && unit.metric == metric))) best = &unit;
    }
    return best;
  }

  /// For lengths that fit no unit well. A sketch's distances mean nothing.
  [[nodiscard]] const GmnsUnit& best_guess(bool metric) const {
    return *std::ranges::min_element(kGmnsLengths, {}, [&](const GmnsUnit& unit) {
      return std::tuple(!is_likely(unit), in_metres_ ? std::abs(std::log(ratio_ * unit.size)) : 0,
                        unit.metric != metric);
    });
  }

 private:
  bool in_metres_;
  double length_ = 0;
  double ratio_ = 0;
};

const GmnsUnit& length_unit_of(const GmnsFolder& folder, const LengthEvidence& evidence, bool in_metres,
                               const GmnsUnit* speed, Remarks& remarks) {
  const GmnsUnit* stated = stated_unit(kGmnsLengths, folder, "longlength");
  if (!evidence.any()) return stated != nullptr ? *stated : kGmnsMile;
  if (stated != nullptr && evidence.fits(*stated)) return *stated;
  const GmnsUnit* hint = stated != nullptr ? stated : speed;
  const GmnsUnit* fitting = evidence.best_fit(hint == nullptr || hint->metric);
  if (stated != nullptr && evidence.is_likely(*stated) && (!in_metres || fitting == nullptr)) {
    if (in_metres) {
      remarks.warn(
          "config.csv says that lengths are in {}, and they are read so, but they do not fit the distances "
          "between the nodes; --length-unit decides",
          stated->name);
    }
    return *stated;
  }
  const GmnsUnit& unit = fitting != nullptr ? *fitting : evidence.best_guess(hint != nullptr && hint->metric);
  const char* reason = fitting != nullptr ? "which fits the distances between the nodes"
                                          : "a guess, since no unit fits the distances between the nodes";
  if (stated != nullptr) {
    remarks.warn("config.csv says that lengths are in {}, but they are read as {}, {}; --length-unit decides",
                 stated->name, unit.name, reason);
    return unit;
  }
  const bool sure =
      std::ranges::count_if(kGmnsLengths, [&](const GmnsUnit& one) { return evidence.fits(one); }) == 1;
  remarks.assume("no config.csv names a unit for lengths, so they are in {}, {}{}; --length-unit decides",
                 unit.name, reason, fitting != nullptr && !sure ? ", as another unit may" : "");
  if (!sure) remarks.all.back().kind = Remark::Kind::kWarning;
  return unit;
}

}  // namespace

GmnsUnits gmns_units_of(const GmnsFolder& folder, const GmnsGeometry& geometry,
                        const std::vector<const Row*>& links, const ImportOptions& options,
                        Remarks& remarks) {
  const GmnsUnit* speed = options.speed_unit ? &unit_of_flag(kGmnsSpeeds, "--speed-unit", *options.speed_unit)
                                             : stated_unit(kGmnsSpeeds, folder, "speed");
  const GmnsUnit& length = options.length_unit
                               ? unit_of_flag(kGmnsLengths, "--length-unit", *options.length_unit)
                               : length_unit_of(folder, LengthEvidence(folder, geometry, links),
                                                geometry.in_metres(), speed, remarks);
  const GmnsUnit* stated = unit_spelled(kGmnsLengths, folder.setting("longlength"));
  if (speed == nullptr) {
    speed = &kGmnsSpeeds[length.metric ? 0 : 1];
    remarks.assume(
        "no config.csv names a unit for speeds, so they are in {}, to go with {}; --speed-unit decides",
        speed->name, length.name);
  } else if (!options.speed_unit && stated != nullptr && stated->metric != length.metric &&
             speed->metric != length.metric) {
    remarks.warn("speeds are read in {}, as config.csv says, though lengths are in {}; --speed-unit decides",
                 speed->name, length.name);
  }
  return {length.size, speed->size};
}

}  // namespace greenveil
