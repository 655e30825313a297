#include "greenveil/formats/import/count_peak_hours.hpp"

namespace greenveil {
namespace {

constexpr int kMorningPeak = 8 * 60;
constexpr int kMiddayPeak = 12 * 60;
constexpr int kEveningPeak = 17 * 60;

bool says_when(const CountCaption& caption) { return caption.range || caption.after_noon || caption.midday; }

}  // namespace

void PeakHours::note(const CountCaption& caption) {
  if (says_when(caption)) above_ = caption;
}

std::optional<TimeSpan> PeakHours::span_of(const std::string& label, std::optional<int> titled_minutes) {
  const CountWords words = count_words_in(label);
  if (words.measure || words.has_named_class() || (words.total && !words.summary && !words.count))
    return std::nullopt;
  const CountCaption own = caption_in({0, {label}});
  const CountCaption& caption = says_when(own) ? own : above_;
  if (caption.range) return TimeSpan{caption.range->start, caption.range->minutes, true};
  CountHints labelled;
  gather_hints({0, {label}}, labelled);
  const std::optional<int> minutes = labelled.interval_minutes ? labelled.interval_minutes : titled_minutes;
  if (!minutes) return std::nullopt;
  made_up_a_time_ = true;
  const int start = caption.midday                       ? kMiddayPeak
                    : caption.after_noon.value_or(false) ? kEveningPeak
                                                         : kMorningPeak;
  return TimeSpan{start, minutes, true};
}

void PeakHours::report(Remarks& remarks) const {
  if (made_up_a_time_)
    remarks.assume(
        "the counts give no time of day, so a midday count is put at {}, an afternoon's at {} and any other "
        "at {}; --interval gives their length",
        clock_text(kMiddayPeak), clock_text(kEveningPeak), clock_text(kMorningPeak));
}

}  // namespace greenveil
