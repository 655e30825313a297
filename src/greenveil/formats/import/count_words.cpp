#include "greenveil/formats/import/count_words.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <map>
#include <set>
#include <utility>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr size_t kLongestHeading = 200;

enum class WordKind {
  kLeg,
  kTravel,
  kExit,
  kClass,
  kBicycle,
  kPedestrian,
  kTotal,
  kCount,
  kRate,
  kSummary,
  kMeasure,
  kFiller
};

struct KnownWord {
  WordKind kind = WordKind::kFiller;
  std::string vehicles;
};

/// Phrases are written as one word.
const std::map<std::string, KnownWord>& count_vocabulary() {
  static const std::map<std::string, KnownWord> kVocabulary = [] {
    using enum WordKind;
    const std::vector<std::pair<KnownWord, const char*>> lists = {
        {{kLeg}, "from leg arm approach appr app entry origin"},
        {{kTravel}, "direction dir heading travel bound"},
        {{kExit}, "to exit destination"},
        {{kClass, "cars"}, "car cars auto autos automobiles passenger pc pv light lights lv small"},
        {{kClass, "vans"},
         "van vans lgv lgvs lcv pickup pickups lighttruck lighttrucks lightgoods lightcommercial"},
        {{kClass, "trucks"}, "truck trucks trk lorry lorries hgv hgvs camion camions"},
        {{kClass, "heavy"}, "heavy heavies hv hvs large lourds"},
        {{kClass, "medium"}, "medium mediums"},
        {{kClass, "single-unit"}, "singleunit su rigid ogv1"},
        {{kClass, "articulated"}, "articulated semi semis multiunit ogv2"},
        {{kClass, "buses"}, "bus buses busses psv coach coaches"},
        {{kClass, "motorcycles"}, "motorcycle motorcycles motorbike motorbikes mc mcl mcycle moto motos"},
        {{kClass, "taxis"}, "taxi taxis"},
        {{kClass, "other"}, "other others"},
        {{kBicycle},
         "bike bikes bicycle bicycles cycles cyclist cyclists pcl pedalcycle pcycle scooter scooters velo "
         "velos"},
        {{kPedestrian}, "ped peds pedestrian pedestrians crosswalk crosswalks xwalk pieton pietons"},
        {{kTotal}, "total totals tot ttl sum subtotal all combined"},
        {{kCount},
         "count counts volume volumes vol vehicle vehicles veh vehs flow flows value qty quantity traffic "
         "incr increment"},
        {{kRate}, "vph vehh vehhr vehhour vehperhour vehiclesperhour flowrate flowrates"},
        {{kSummary}, "peak pk hour hours hourly hr rolling cum cumulative summary"},
        {{kMeasure},
         "percent percentage pct phf factor pcu pcus pce speed lanes delay queue occupancy average avg mean "
         "ratio"},
        {{kFiller},
         "turn turns turning movement movements and of on the only road class groups printed grand int "
         "intersection min minute minutes am pm num number no goods motor motorized motorised data"}};
    std::map<std::string, KnownWord> vocabulary;
    for (const auto& [known, words] : lists) {
      for (const std::string& word : split(words, " ")) vocabulary[word] = known;
    }
    return vocabulary;
  }();
  return kVocabulary;
}

std::optional<int> compass_point(const std::string& word) {
  static const std::vector<std::string> kLetters = {"n", "ne", "e", "se", "s", "sw", "w", "nw"};
  const auto found = std::ranges::find(kLetters, word);
  return found != kLetters.end() ? static_cast<int>(found - kLetters.begin()) : heading_from(word + "bound");
}

/// A turn, and which part of it.
std::optional<std::pair<Turn, std::string>> turn_phrase(const std::string& word) {
  using enum Turn;
  static const std::map<std::string, std::pair<Turn, std::string>> kMore = {
      {"ahead", {kThrough, ""}},
      {"str", {kThrough, ""}},
      {"strt", {kThrough, ""}},
      {"straighton", {kThrough, ""}},
      {"forward", {kThrough, ""}},
      {"fwd", {kThrough, ""}},
      {"lft", {kLeft, ""}},
      {"rgt", {kRight, ""}},
      {"rght", {kRight, ""}},
      {"lefts", {kLeft, ""}},
      {"rights", {kRight, ""}},
      {"sharpleft", {kHardLeft, ""}},
      {"sharpright", {kHardRight, ""}},
      {"bearleft", {kLeft, "bearing"}},
      {"slightleft", {kLeft, "bearing"}},
      {"bearright", {kRight, "bearing"}},
      {"slightright", {kRight, "bearing"}},
      {"rtor", {kRight, "on red"}},
      {"ror", {kRight, "on red"}},
      {"rightonred", {kRight, "on red"}},
      {"rightturnonred", {kRight, "on red"}}};
  if (kMore.contains(word)) return kMore.at(word);
  const std::optional<Turn> turn = turn_from(word);
  return turn ? std::optional(std::pair(*turn, std::string())) : std::nullopt;
}

bool is_known_word(const std::string& word) {
  return count_vocabulary().contains(word) || compass_point(word) || heading_from(word) || turn_phrase(word);
}

/// Parts a name such as NBL, NBLCARS or CARSNBL.
std::vector<std::string> parts_of_a_name(const std::string& name) {
  constexpr size_t kLongestDirection = 14;
  const auto is_turn = [](const std::string& word) { return turn_phrase(word) || word == "s"; };
  const auto is_word = [](const std::string& word) { return word.size() > 2 && is_known_word(word); };
  for (size_t cut = is_known_word(name) ? 0 : std::min(name.size() - 1, kLongestDirection); cut >= 2; --cut) {
    const std::string direction = name.substr(0, cut);
    if (!heading_from(direction)) continue;
    const std::string rest = name.substr(cut);
    if (is_turn(rest) || is_word(rest)) return {direction, rest};
    for (size_t end = 1; end < rest.size(); ++end) {
      if (is_turn(rest.substr(0, end)) && is_word(rest.substr(end)))
        return {direction, rest.substr(0, end), rest.substr(end)};
    }
  }
  for (const size_t ending : {3, 4}) {
    const size_t cut = name.size() - std::min(ending, name.size());
    if (!is_word(name.substr(0, cut)) || !label_from(name.substr(cut))) continue;
    std::vector<std::string> parts = parts_of_a_name(name.substr(cut));
    parts.insert(parts.begin(), name.substr(0, cut));
    return parts;
  }
  return {name};
}

/// Phrases such as "right on red" are joined, and names parted.
std::vector<std::string> phrases_of(std::string_view text) {
  constexpr size_t kLongestPhrase = 4;
  const std::vector<std::string> tokens = tokens_of(text);
  std::vector<std::string> phrases;
  for (size_t at = 0; at < tokens.size();) {
    std::string phrase = tokens[at];
    size_t length = 1;
    std::string longer = phrase;
    for (size_t more = 1; more < kLongestPhrase && at + more < tokens.size(); ++more) {
      longer += tokens[at + more];
      // Letters alone make only a bound, as N/B does: L T is two turns.
      if (longer.size() == 2 ? longer[1] != 'b' || !heading_from(longer) : !is_known_word(longer)) continue;
      phrase = longer;
      length = more + 1;
    }
    at += length;
    for (std::string& part : parts_of_a_name(phrase)) phrases.push_back(std::move(part));
  }
  return phrases;
}

class WordsReader {
 public:
  WordsReader(std::string_view text, bool among_turns)
      : phrases_(phrases_of(text)), among_turns_(among_turns) {
    words_.measure = text.find('%') != std::string_view::npos;
    for (size_t at = 0; at < phrases_.size(); ++at) read_phrase(at);
    settle_turn();
    settle_class();
    // The N of N Main St.
    if (words_.strays) words_.compass.reset();
    if (words_.heading) words_.compass.reset();
  }

  [[nodiscard]] const CountWords& words() const { return words_; }

 private:
  [[nodiscard]] bool kind_at(size_t at, WordKind kind) const {
    const auto found =
        at < phrases_.size() ? count_vocabulary().find(phrases_[at]) : count_vocabulary().end();
    return found != count_vocabulary().end() && found->second.kind == kind;
  }

  void read_phrase(size_t at) {
    const std::string& word = phrases_[at];
    const bool last = at + 1 == phrases_.size();
    const bool after_direction = at > 0 && words_.has_direction() && !kind_at(at - 1, WordKind::kExit) &&
                                 is_known_word(phrases_[at - 1]) && turns_.empty() && !words_.strays;
    if ((word == "s" || word == "st") &&
        (after_direction ||
         (among_turns_ && at == 0 &&
          (last || (word == "s" && kind_at(1, WordKind::kClass) && phrases_.size() == 2))))) {
      turns_.insert({Turn::kThrough, ""});
    } else if (const std::optional<int> point = compass_point(word)) {
      read_compass(at, *point);
    } else if (const std::optional<int> heading = heading_from(word)) {
      // A word in full outweighs the NB of a ramp's name.
      if (!words_.heading || word.size() > 3 || !heading_in_full_) words_.heading = heading;
      heading_in_full_ = heading_in_full_ || word.size() > 3;
    } else if (const auto turn = turn_phrase(word)) {
      turns_.insert(*turn);
      turn_is_a_letter_ = word.size() == 1;
    } else if (word == "class" && !last && parse_number(phrases_[at + 1])) {
      classes_.insert("class-" + phrases_[at + 1]);
    } else if (word == "axle" || word == "axles") {
      classes_.insert(at == 0 ? word : phrases_[at - 1] + "-axle");
    } else if (count_vocabulary().contains(word)) {
      note(count_vocabulary().at(word));
    } else if (word.size() == 2 && at == 0 && (last || kind_at(1, WordKind::kClass)) &&
               compass_point(word.substr(0, 1)) && turn_from(word.substr(1))) {
      // Vendors write NL for NBL.
      words_.compass = compass_point(word.substr(0, 1));
      words_.sense = CompassSense::kTravel;
      turns_.insert(*turn_phrase(word.substr(1)));
    } else {
      const size_t letters = word.find_first_not_of("0123456789");
      if (letters != std::string::npos && word.substr(letters) != "min") words_.strays = true;
    }
  }

  void read_compass(size_t at, int point) {
    const size_t before = at >= 2 && phrases_[at - 1] == "the" ? at - 2 : at - 1;
    const bool diagonal = phrases_[at].size() == 2;
    if (kind_at(before, WordKind::kExit) || (words_.compass && !words_.strays && phrases_.size() == 2)) {
      words_.exit = point;
    } else if (kind_at(before, WordKind::kLeg) || kind_at(at + 1, WordKind::kLeg) ||
               kind_at(at + 1, WordKind::kExit)) {
      if (!words_.heading) words_.heading = (point + 4) % 8;
    } else if (diagonal && at + 1 < phrases_.size() && turn_phrase(phrases_[at + 1])) {
      // Synchro's NEL travels north-east.
      words_.heading = point;
    } else {
      words_.compass = point;
      if (diagonal && words_.sense == CompassSense::kUnsaid) words_.sense = CompassSense::kTravel;
    }
  }

  void note(const KnownWord& known) {
    switch (known.kind) {
      case WordKind::kLeg:
        words_.sense = CompassSense::kLeg;
        break;
      case WordKind::kTravel:
        if (words_.sense == CompassSense::kUnsaid) words_.sense = CompassSense::kTravel;
        break;
      case WordKind::kExit:
        words_.sense = CompassSense::kExit;
        break;
      case WordKind::kClass:
        classes_.insert(known.vehicles);
        break;
      case WordKind::kBicycle:
        words_.bicycles = true;
        break;
      case WordKind::kPedestrian:
        words_.pedestrians = true;
        break;
      case WordKind::kTotal:
        words_.total = true;
        break;
      case WordKind::kCount:
        words_.count = true;
        break;
      case WordKind::kRate:
        words_.rate = words_.count = true;
        break;
      case WordKind::kSummary:
        words_.summary = true;
        break;
      case WordKind::kMeasure:
        words_.measure = true;
        break;
      case WordKind::kFiller:
        break;
    }
  }

  void settle_turn() {
    if (turns_.size() > 1 || (!turns_.empty() && turn_is_a_letter_ && words_.strays && !words_.heading)) {
      words_.strays = true;
    } else if (!turns_.empty()) {
      std::tie(words_.turn, words_.part) = *turns_.begin();
    }
    if (words_.turn || words_.strays) words_.exit.reset();
  }

  void settle_class() {
    const bool says_vehicles =
        std::ranges::any_of(phrases_, [](const std::string& word) { return word.starts_with("veh"); });
    const bool cars_and_more =
        classes_.contains("cars") && (classes_.contains("trucks") || classes_.contains("heavy"));
    words_.vehicles = cars_and_more || (classes_.empty() && says_vehicles)
                          ? kAllVehicles
                          : join({classes_.begin(), classes_.end()}, "+");
  }

  std::vector<std::string> phrases_;
  bool among_turns_;
  CountWords words_;
  std::set<std::pair<Turn, std::string>> turns_;
  std::set<std::string> classes_;
  bool heading_in_full_ = false;
  bool turn_is_a_letter_ = false;
};

}  // namespace

void CountWords::settle(CompassSense context, std::optional<bool> is_travel) {
  if (!compass) return;
  if (context == CompassSense::kExit) {
    exit = std::exchange(compass, std::nullopt);
    return;
  }
  const bool travels =
      is_travel.value_or((context == CompassSense::kUnsaid ? sense : context) == CompassSense::kTravel);
  sense = travels ? CompassSense::kTravel : CompassSense::kLeg;
  heading = travels ? *compass : (*compass + 4) % 8;
}

void CountWords::take_direction(const CountWords& other) {
  if (!other.heading || heading) return;
  heading = other.heading;
  compass = other.compass;
  sense = other.sense;
}

void CountWords::take_turn(const CountWords& other) {
  if (turn) return;
  turn = other.turn;
  part = other.part;
  if (!exit) exit = other.exit;
}

void CountWords::take_class(const CountWords& other) {
  if (has_named_class() || !other.has_class()) return;
  vehicles = other.vehicles;
  bicycles = other.bicycles;
  pedestrians = other.pedestrians;
}

std::optional<Label> CountWords::label() const {
  using enum Turn;
  constexpr std::array<Turn, 8> kByEighths = {kThrough, kRight,    kRight, kHardRight,
                                              kBack,    kHardLeft, kLeft,  kLeft};
  if (!heading || !has_turn()) return std::nullopt;
  return Label{*heading, turn ? *turn : kByEighths[(exit.value_or(0) - *heading + 8) % 8]};
}

std::vector<std::string> tokens_of(std::string_view text) {
  std::string spaced;
  unsigned char before = ' ';
  std::string plain(text.substr(0, kLongestHeading));
  for (const auto& [from, to] : {std::pair("->", " to "), {"\u2192", " to "}, {"\u00E9", "e"}}) {
    if (plain.find(from) != std::string::npos) plain = replace_all(plain, from, to);
  }
  for (const unsigned char letter : plain) {
    if (std::isupper(letter) != 0 && std::islower(before) != 0) spaced += ' ';
    spaced += std::isalnum(letter) != 0 ? static_cast<char>(letter) : ' ';
    before = letter;
  }
  return split(lower_case(spaced), " ");
}

CountWords count_words_in(std::string_view text, bool among_turns) {
  return std::ranges::none_of(text,
                              [](unsigned char letter) { return std::isalpha(letter) != 0 || letter == '%'; })
             ? CountWords()
             : WordsReader(text, among_turns).words();
}

bool names_cars(const std::string& vehicles) {
  const std::vector<std::string> names = split(vehicles, "+");
  return std::ranges::count(names, "cars") > 0;
}

}  // namespace greenveil
