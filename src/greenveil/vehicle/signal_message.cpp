#include "greenveil/vehicle/signal_message.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/vehicle/priority/json_fields.hpp"

namespace greenveil {
namespace {

using Head = SignalMessage::Head;

/// Crossings and ends are additions, which earlier readers pass over.
constexpr int kSignalMessageVersion = 1;
constexpr int64_t kTenthsInAnHour = 36'000;
constexpr int64_t kUnknownMark = 36'001;
constexpr double kLatestTimeS = 1e11;
/// In tenths of a second: more than a Unix time loses in a double.
constexpr double kRoundingError = 1e-3;

double tenths_down(double time_s) { return std::floor(10 * time_s + kRoundingError); }
double tenths_up(double time_s) { return std::ceil(10 * time_s - kRoundingError); }
double tenths_nearest(double time_s) { return std::round(10 * time_s); }

int64_t mark_of(std::optional<double> end_s, double (*in_tenths)(double), double time_s) {
  const double now = tenths_down(time_s);
  const double end = std::max(now, in_tenths(end_s.value_or(time_s)));
  return end_s && end - now < kTenthsInAnHour ? static_cast<int64_t>(end) % kTenthsInAnHour : kUnknownMark;
}

void add_heads(Json& json, const char* kind, const std::vector<Head>& heads, double time_s) {
  json[kind] = json["ends"][kind] = Json::object();
  for (const Head& head : heads) {
    json[kind][head.name] = static_cast<int>(head.state);
    json["ends"][kind][head.name] = {{"earliest", mark_of(head.earliest_s, tenths_down, time_s)},
                                     {"likely", mark_of(head.likely_s, tenths_nearest, time_s)},
                                     {"latest", mark_of(head.latest_s, tenths_up, time_s)}};
  }
}

std::optional<double> end_in(const Json& ends, const char* key, double time_s) {
  const auto mark = static_cast<int64_t>(whole_field(ends, key, 0, kUnknownMark));
  if (mark == kUnknownMark) return std::nullopt;
  const auto now = static_cast<int64_t>(tenths_down(time_s));
  return static_cast<double>(now + (mark - now % kTenthsInAnHour + kTenthsInAnHour) % kTenthsInAnHour) / 10;
}

std::vector<Head> heads_in(const Json& json, const char* kind, double time_s) {
  const Json& states = field_of(json, kind);
  if (!states.is_object()) reject("{} must give a state for each name", kind);
  std::vector<Head> heads;
  for (const auto& [name, state] : states.items()) {
    if (!state.is_number_unsigned() || state > static_cast<unsigned>(HeadState::kCaution))
      reject("a state among the {} is not a whole number from 0 to 9", kind);
    Head& head = heads.emplace_back(Head{name, static_cast<HeadState>(state.get<int>())});
    if (!json.contains("ends")) continue;
    const Json& ends = field_of(json["ends"], kind);
    if (!ends.contains(name)) reject("one of the {} has no ends", kind);
    head.earliest_s = end_in(ends[name], "earliest", time_s);
    head.likely_s = end_in(ends[name], "likely", time_s);
    head.latest_s = end_in(ends[name], "latest", time_s);
  }
  return heads;
}

}  // namespace

std::string to_text(const SignalMessage& message) {
  Json json = {{"format_version", kSignalMessageVersion},
               {"junction", message.junction},
               {"time_s", tenths_down(message.time_s) / 10},
               {"mode", message.mode},
               {"movements", nullptr},
               {"crossings", nullptr},
               {"ends", nullptr}};
  add_heads(json, "movements", message.movements, message.time_s);
  add_heads(json, "crossings", message.crossings, message.time_s);
  return to_text(json, -1);
}

SignalMessage signal_message_from(std::string_view text) {
  if (text.size() > kMaxSignalMessageBytes)
    reject("longer than the limit of {} bytes", kMaxSignalMessageBytes);
  const Json json = parse_message(text);
  require_format_version(json, kSignalMessageVersion);
  const Json& time = field_of(json, "time_s");
  if (!time.is_number() || time < 0 || time > kLatestTimeS) reject("time_s must be a Unix time");
  const auto time_s = time.get<double>();
  return {text_field(json, "junction"), time_s, text_field(json, "mode"), heads_in(json, "movements", time_s),
          json.contains("crossings") ? heads_in(json, "crossings", time_s) : std::vector<Head>()};
}

const Head* head_for(const SignalMessage& message, const SiteMap::Approach& approach, Turn turn) {
  const auto name = approach.movements.find(turn);
  if (name == approach.movements.end()) return nullptr;
  const auto head = std::ranges::find(message.movements, name->second, &Head::name);
  return head == message.movements.end() ? nullptr : &*head;
}

}  // namespace greenveil
