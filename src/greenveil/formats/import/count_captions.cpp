#include "greenveil/formats/import/count_captions.hpp"

#include <algorithm>
#include <array>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr size_t kLongestCaption = 400;
/// On a 12-hour clock. Later times are of the late morning.
constexpr int kLatestEveningCount = 10 * 60;

std::string caption_text(const Row& row) {
  std::string text;
  for (const std::string& cell : row.cells) {
    if (!cell.empty() && text.size() < kLongestCaption) text += cell.substr(0, kLongestCaption) + " : ";
  }
  return text;
}

/// Only a piece that is all about classes counts: not Bus Station Rd, nor "Weather: light".
std::optional<CountWords> class_in_caption(const std::string& text) {
  std::string about_classes;
  bool total = false;
  for (const std::string& piece : split(replace_all(replace_all(text, "- ", ":"), "\u2013", ":"), ":;,()")) {
    if (key_of(piece).starts_with("weather")) return std::nullopt;
    const CountWords words = count_words_in(piece);
    if (words.strays || words.has_turn()) continue;
    if (words.has_class()) about_classes += piece + " ";
    total = total || (words.total && !words.summary && !words.has_direction());
  }
  CountWords words = count_words_in(about_classes);
  if (total && !words.has_class()) words.vehicles = kAllVehicles;
  return words.has_class() ? std::optional(words) : std::nullopt;
}

/// Numbers are parted from their units, as in 15min.
std::vector<std::string> hint_tokens(const std::string& text) {
  std::vector<std::string> tokens;
  for (const std::string& token : tokens_of(text)) {
    const size_t letters = token.find_first_not_of("0123456789");
    if (letters > 0) tokens.push_back(token.substr(0, letters));
    if (letters != std::string::npos) tokens.push_back(token.substr(letters));
  }
  return tokens;
}

std::optional<double> amount_of(const std::string& token) {
  for (const auto& [word, value] : {std::pair("one", 1),
                                    {"two", 2},
                                    {"five", 5},
                                    {"ten", 10},
                                    {"fifteen", 15},
                                    {"thirty", 30},
                                    {"sixty", 60}}) {
    if (token == word) return value;
  }
  return token.find_first_not_of("0123456789") == std::string::npos ? parse_number(token) : std::nullopt;
}

bool is_among(const std::string& token, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, token) > 0;
}

/// The minutes of "Interval: 60", "Bin size 900 s" or "Interval 1:00". Only a usual length counts, since
/// other numbers may be times of day.
std::optional<double> length_after(const std::vector<std::string>& tokens, size_t at) {
  while (at < tokens.size() &&
         is_among(tokens[at], {"size", "length", "in", "min", "minutes", "s", "sec", "seconds"}))
    ++at;
  const auto amount = [&](size_t place) {
    return place < tokens.size() ? amount_of(tokens[place]) : std::nullopt;
  };
  if (!amount(at)) return std::nullopt;
  const double first = amount(at).value_or(0);
  const bool a_range = amount(at + 3) || (amount(at + 2) && tokens[at + 2] != "00") ||
                       (at + 2 < tokens.size() && is_among(tokens[at + 2], {"am", "pm", "to"}));
  const double minutes = amount(at + 1) ? 60 * first + amount(at + 1).value_or(0)
                         : first >= 300 ? first / 60
                                        : first;
  constexpr std::array kUsualMinutes = {5.0, 10.0, 15.0, 20.0, 30.0, 60.0};
  return !a_range && std::ranges::count(kUsualMinutes, minutes) > 0 ? std::optional(minutes) : std::nullopt;
}

}  // namespace

CountCaption caption_in(const Row& row) {
  const std::string text = caption_text(row);
  CountCaption caption{class_in_caption(text)};
  const std::vector<std::string> tokens = tokens_of(replace_all(lower_case(text), ".m.", "m"));
  bool before_noon = false;
  bool after_noon = false;
  for (size_t at = 0; at < tokens.size(); ++at) {
    // The PM of "printed at 3:20 PM" is of that time alone.
    const bool of_a_time = at > 0 && amount_of(tokens[at - 1]);
    before_noon = before_noon || (!of_a_time && is_among(tokens[at], {"am", "morning", "midday", "noon"}));
    after_noon = after_noon || (!of_a_time && is_among(tokens[at], {"pm", "afternoon", "evening"}));
    caption.summary = caption.summary || is_among(tokens[at], {"peak", "summary", "rolling", "hourly"});
  }
  if (before_noon || after_noon) caption.after_noon = !before_noon;
  caption.midday = std::ranges::any_of(tokens, [](const std::string& token) {
    return is_among(token, {"mid", "midday", "md", "noon"});
  });
  caption.range = range_within(text);
  if (caption.range && !caption.range->marked && caption.after_noon.value_or(false) &&
      caption.range->start < kLatestEveningCount)
    caption.range->start += kMinutesInADay / 2;
  if (key_of(text).find("print") != std::string::npos) return caption;
  for (const std::string& cell : row.cells) {
    const std::string key =
        day_key(key_of(cell).find("date") == std::string::npos ? cell : cell.substr(cell.find(':') + 1));
    if (!caption.day && !looks_numeric(cell) && split(key, "/").size() <= 4 &&
        (iso_date(key, true) || iso_date(key, false)) && split(key, "/").size() >= 3)
      caption.day = key;
  }
  return caption;
}

CountWords class_of_sheet(const std::string& name) {
  CountWords words = count_words_in(name);
  if (words.total && !words.has_class()) words.vehicles = kAllVehicles;
  return words.strays && words.unmotorised() ? CountWords() : words;
}

CountWords approach_of_sheet(const std::string& name, const CountChoices& choices) {
  CountWords words = count_words_in(name);
  words.settle(CompassSense::kUnsaid, choices.compass_is_travel);
  return words;
}

void gather_hints(const Row& row, CountHints& hints) {
  if (const std::optional<TimeSpan> range = caption_in(row).range) hints.ranges.push_back(*range);
  const std::vector<std::string> tokens = hint_tokens(caption_text(row));
  const auto token = [&](size_t at) { return at < tokens.size() ? tokens[at] : std::string(); };
  const auto in_figures = [&](std::optional<double> minutes) {
    if (hints.interval_in_figures || !(minutes >= 1 && minutes <= 240)) return;
    hints.interval_minutes = static_cast<int>(*minutes);
    hints.interval_in_figures = true;
  };
  for (size_t at = 0; at < tokens.size(); ++at) {
    const std::string& word = tokens[at];
    const std::optional<double> amount = amount_of(token(at - 1));
    const bool of_a_peak = is_among(token(at - 2), {"peak", "max", "highest"});
    if (is_among(word, {"min", "mins", "minute", "minutes", "minuten", "minutos"}) && !of_a_peak) {
      in_figures(amount || !is_among(token(at - 1), {"interval", "length", "in", "period"})
                     ? amount
                     : amount_of(token(at + 1)));
    }
    if (is_among(word, {"interval", "bin"})) in_figures(length_after(tokens, at + 1));
    if (word == "duration" && !hints.interval_minutes) {
      if (const std::optional<double> minutes = length_after(tokens, at + 1))
        hints.interval_minutes = static_cast<int>(*minutes);
    }
    const bool hours = is_among(word, {"hour", "hours", "hr", "hourly", "h"});
    const bool per_hour = (hours && is_among(token(at - 1), {"veh", "per"})) || word == "vph";
    const bool of_intervals =
        is_among(token(at + 1), {"interval", "intervals", "bins"}) || token(at - 2) == "interval";
    if (hours && amount && of_intervals) in_figures(60 * *amount);
    if (hours && is_among(token(at - 1), {"quarter", "half"})) in_figures(token(at - 1) == "half" ? 30 : 15);
    const bool one_hour =
        (hours && word != "h" && word != "hours" && (amount.value_or(1) == 1 || word == "hourly")) ||
        per_hour;
    const bool a_peak =
        word == "dhv" || (word == "peak" && !amount_of(token(at + 1)) && token(at + 1) != "period");
    if ((one_hour || a_peak) && !hints.interval_minutes) hints.interval_minutes = 60;
    // A figure before the unit is some other quantity, such as a capacity.
    const size_t unit = word == "vph" ? at : token(at - 1) == "veh" ? at - 1 : at - 2;
    hints.hourly_rates = hints.hourly_rates || (per_hour && !amount_of(token(unit - 1)));
    const bool of_a_time = is_among(token(at - 1), {"period", "periods", "interval", "intervals", "time",
                                                    "times", "hour", "minutes", "min"});
    hints.times_end = hints.times_end || (of_a_time && is_among(word, {"ending", "ended"}));
    hints.times_start = hints.times_start || (of_a_time && is_among(word, {"beginning", "starting"}));
  }
}

}  // namespace greenveil
