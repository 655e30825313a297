#include "greenveil/vehicle/priority/signal_request.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "greenveil/vehicle/priority/json_fields.hpp"
#include "greenveil/vehicle/priority/signed_line.hpp"

namespace greenveil {
namespace {

namespace chrono = std::chrono;

constexpr int kRequestVersion = 1;
constexpr std::string_view kRequestDomain = "greenveil signal request 1";
constexpr std::array kAccessKinds = {"lane", "approach", "connection"};

constexpr uint64_t kLatestTimeMs = 100'000'000'000'000;
constexpr int64_t kMinuteMs = 60'000;
constexpr uint64_t kMinutesInALeapYear = uint64_t{366} * 24 * 60;
/// The standard keeps 65535 for "unknown".
constexpr int64_t kLongestDurationMs = 65'534;

int64_t milliseconds_in(double seconds) { return std::llround(1000 * seconds); }

/// In UTC, of the year that lies `years_on` from the one that holds `time_ms`.
int64_t year_start_ms(int64_t time_ms, int years_on = 0) {
  const chrono::sys_days day(chrono::floor<chrono::days>(chrono::milliseconds(time_ms)));
  const chrono::year year = chrono::year_month_day(day).year() + chrono::years(years_on);
  return chrono::milliseconds(chrono::sys_days(year / chrono::January / 1).time_since_epoch()).count();
}

double arrival_from(const Json& json, double time_s) {
  const auto in_year_ms =
      static_cast<int64_t>(whole_field(json, "arrival_minute", 0, kMinutesInALeapYear - 1) * kMinuteMs +
                           whole_field(json, "arrival_ms", 0, kMinuteMs - 1));
  const int64_t time_ms = milliseconds_in(time_s);
  const auto arrival_ms = [&](int years_on) { return year_start_ms(time_ms, years_on) + in_year_ms; };
  int nearest = 0;
  for (const int years_on : {-1, 1}) {
    if (std::abs(arrival_ms(years_on) - time_ms) < std::abs(arrival_ms(nearest) - time_ms))
      nearest = years_on;
  }
  return static_cast<double>(arrival_ms(nearest)) / 1000;
}

Json json_of(const AccessPoint& point) {
  return {{kAccessKinds[static_cast<size_t>(point.kind)], point.number}};
}

AccessPoint access_point_in(const Json& json, const char* key) {
  const Json& point = field_of(json, key);
  for (size_t kind = 0; kind < kAccessKinds.size() && point.size() == 1; ++kind) {
    if (point.contains(kAccessKinds[kind]))
      return {static_cast<AccessPoint::Kind>(kind),
              static_cast<uint8_t>(whole_field(point, kAccessKinds[kind], 0, UINT8_MAX))};
  }
  reject("{} must give one lane, approach or connection", key);
}

}  // namespace

Json to_json(const RequestTerms& terms) {
  Json json = {{"request_id", terms.request_id},
               {"sequence", terms.sequence},
               {"role", terms.role},
               {"in", json_of(terms.in)}};
  if (terms.out) json["out"] = json_of(*terms.out);
  const int64_t arrival_ms = milliseconds_in(terms.arrival_s);
  const int64_t in_year_ms = arrival_ms - year_start_ms(arrival_ms);
  json["arrival_minute"] = in_year_ms / kMinuteMs;
  json["arrival_ms"] = in_year_ms % kMinuteMs;
  json["duration_ms"] = std::clamp<int64_t>(milliseconds_in(terms.duration_s), 0, kLongestDurationMs);
  return json;
}

RequestTerms request_terms_from(const Json& json, double time_s) {
  return {static_cast<uint8_t>(whole_field(json, "request_id", 0, UINT8_MAX)),
          static_cast<uint8_t>(whole_field(json, "sequence", 0, kSequenceNumbers - 1)),
          static_cast<int>(whole_field(json, "role", 0, UINT8_MAX)),
          access_point_in(json, "in"),
          json.contains("out") ? std::optional(access_point_in(json, "out")) : std::nullopt,
          arrival_from(json, time_s),
          static_cast<double>(whole_field(json, "duration_ms", 0, kLongestDurationMs)) / 1000};
}

double message_time_s(const Json& json) {
  return static_cast<double>(whole_field(json, "time_ms", 0, kLatestTimeMs)) / 1000;
}

Bytes sign_request(const SignalRequest& request, const SigningKey& key) {
  Json json = {{"format_version", kRequestVersion},
               {"junction", request.junction},
               {"time_ms", milliseconds_in(request.time_s)},
               {"type", static_cast<int>(request.type)}};
  json.update(to_json(request.terms));
  json["position"] = to_json(request.position);
  json["credential"] = to_json(request.credential);
  return sign_line(to_text(json, -1), key, kRequestDomain);
}

SignalRequest decode_signal_request(ByteView message) {
  if (message.size() > kMaxSignalRequestBytes)
    reject("longer than the limit of {} bytes", kMaxSignalRequestBytes);
  const Json json = parse_message(SignedLine::from(message).line);
  require_format_version(json, kRequestVersion);
  const double time_s = message_time_s(json);
  return {text_field(json, "junction"),
          time_s,
          static_cast<RequestType>(whole_field(json, "type", 1, 3)),
          request_terms_from(json, time_s),
          fix_from(to_text(field_of(json, "position"), -1)),
          public_credential_from(field_of(json, "credential"))};
}

bool request_is_signed_by(const PublicKey& key, ByteView message) {
  return SignedLine::from(message).is_from(key, kRequestDomain);
}

}  // namespace greenveil
