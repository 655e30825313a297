#include "greenveil/formats/import/labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr std::array<const char*, 8> kCompass = {"north", "northeast", "east", "southeast",
                                                 "south", "southwest", "west", "northwest"};
constexpr std::array<const char*, 8> kBounds = {"NB", "NE", "EB", "SE", "SB", "SW", "WB", "NW"};

std::map<std::string, int> headings_by_key() {
  std::map<std::string, int> headings;
  for (int heading = 0; heading < 8; ++heading) {
    const std::string bound = lower_case(kBounds[heading]);
    headings[bound] = headings[std::string(kCompass[heading]) + "bound"] = heading;
    if (heading % 2 == 1) headings[bound + "b"] = heading;
    headings[std::string("from") + kCompass[heading]] = (heading + 4) % 8;
  }
  return headings;
}

std::optional<int> heading_of_key(const std::string& key) {
  static const std::map<std::string, int> kHeadings = headings_by_key();
  const auto found = kHeadings.find(key);
  return found == kHeadings.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Turn> turn_of_key(std::string key) {
  using enum Turn;
  static const std::map<std::string, Turn> kWords = {{"u", kBack},           {"ut", kBack},
                                                     {"l2", kHardLeft},      {"hardleft", kHardLeft},
                                                     {"l", kLeft},           {"lt", kLeft},
                                                     {"left", kLeft},        {"t", kThrough},
                                                     {"th", kThrough},       {"thr", kThrough},
                                                     {"thru", kThrough},     {"through", kThrough},
                                                     {"straight", kThrough}, {"r", kRight},
                                                     {"rt", kRight},         {"right", kRight},
                                                     {"r2", kHardRight},     {"hardright", kHardRight}};
  for (const std::string_view ending : {"turn", "turns"}) {
    if (key.ends_with(ending)) key.resize(key.size() - ending.size());
  }
  const auto found = kWords.find(key);
  return found == kWords.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

std::string key_of(std::string_view text) {
  std::string key = lower_case(text);
  std::erase_if(key,
                [](char letter) { return (letter < 'a' || letter > 'z') && (letter < '0' || letter > '9'); });
  return key;
}

std::string id_of(std::string_view text) {
  if (!text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos)
    return std::string(text.substr(std::min(text.find_first_not_of('0'), text.size() - 1)));
  // A spreadsheet may save a whole number with decimals or an exponent. With three zeros it could be
  // thousands.
  const bool may_be_number = text.find_first_of(".,+") != std::string_view::npos &&
                             !(text.size() > 4 && text.find_last_of(".,") == text.size() - 4);
  const std::optional<double> number =
      may_be_number ? parse_number(replace_all(text, ",", ".")) : std::nullopt;
  return number >= 0 && number < 1e15 && *number == std::floor(*number) ? fmt::format("{:.0f}", *number)
                                                                        : lower_case(text);
}

std::string Label::name() const {
  constexpr std::array<const char*, 6> kLetters = {"U", "L2", "L", "T", "R", "R2"};
  return std::string(kBounds[heading]) + kLetters[static_cast<size_t>(turn)];
}

double Label::exit_deg() const {
  constexpr std::array<int, 6> kEighths = {4, 5, 6, 0, 2, 3};
  return (heading + kEighths[static_cast<size_t>(turn)]) % 8 * 45.0;
}

std::optional<int> heading_from(std::string_view text) { return heading_of_key(key_of(text)); }

std::optional<Turn> turn_from(std::string_view text) { return turn_of_key(key_of(text)); }

std::optional<Label> label_from(std::string_view text) {
  constexpr size_t kLongest = 32;
  const std::string key = key_of(text);
  for (size_t cut = 2; cut < key.size() && key.size() <= kLongest; ++cut) {
    const std::optional<Turn> turn = turn_of_key(key.substr(cut));
    const std::optional<int> heading = turn ? heading_of_key(key.substr(0, cut)) : std::nullopt;
    if (heading) return Label{*heading, *turn};
  }
  return std::nullopt;
}

int eighth_of(double bearing_deg) { return static_cast<int>(std::lround(bearing_deg / 45) % 8); }

size_t add_leg(Site& site, double bearing_deg) {
  std::string name = kCompass[eighth_of(bearing_deg)];
  if (std::ranges::count(site.legs, name, &Leg::name) > 0) name += std::to_string(site.legs.size() + 1);
  site.legs.push_back({.name = name, .bearing_deg = to_tenths(bearing_deg)});
  return site.legs.size() - 1;
}

std::optional<size_t> leg_near(const Site& site, double bearing_deg, double leeway_deg) {
  const auto off_deg = [&](const Leg& leg) { return degrees_apart(leg.bearing_deg, bearing_deg); };
  const auto nearest = std::ranges::min_element(site.legs, {}, off_deg);
  if (nearest == site.legs.end() || off_deg(*nearest) > leeway_deg) return std::nullopt;
  return nearest - site.legs.begin();
}

}  // namespace greenveil
