#include "greenveil/formats/import/count_keys.hpp"

#include "greenveil/base/text.hpp"

namespace greenveil {

CountWords CountKeys::meaning_of(const KeyColumn& key, const std::string& cell) {
  const bool among_turns = key.turns && !key.directions && key.sense != CompassSense::kExit;
  const auto [known, is_new] = meanings_.try_emplace({among_turns, cell});
  if (is_new) known->second = count_words_in(cell, among_turns);
  CountWords words = known->second;
  words.settle(words.turn ? CompassSense::kUnsaid : key.sense, choices_.compass_is_travel);
  if (key.classes && !words.unmotorised() && !words.total &&
      (!words.has_class() || words.strays || cell.find_first_of("0123456789") != std::string::npos))
    words.vehicles = join(split(lower_case(printable(cell)), " ,+_-"), "-");
  return words;
}

CountWords CountKeys::read(const CountHeader& header, const Row& row) {
  CountWords all;
  lane_.clear();
  for (size_t place = 0; place < header.keys.size(); ++place) {
    const KeyColumn& key = header.keys[place];
    const bool last = place + 1 == header.keys.size();
    if (!row[key.index].empty() || last) cells_[place] = row[key.index];
    const std::string cell = key.flagged_class.empty()                 ? cells_[place]
                             : truth_of(cells_[place]).value_or(false) ? key.flagged_class
                                                                       : "other";
    CountWords words = meaning_of(key, cell);
    if (words.heading && !words.compass && all.compass) all.heading.reset();
    if (key.directions) all.take_direction(words);
    if (key.turns) all.take_turn(words);
    if (key.classes || words.unmotorised()) all.take_class(words);
    if (key.lanes) lane_ = cell;
    all.total = all.total || (words.total && !key.classes);
  }
  return all;
}

}  // namespace greenveil
