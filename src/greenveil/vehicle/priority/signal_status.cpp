#include "greenveil/vehicle/priority/signal_status.hpp"

#include <array>
#include <cmath>

#include "greenveil/vehicle/priority/json_fields.hpp"

namespace greenveil {
namespace {

constexpr int kStatusVersion = 1;
constexpr std::array kStatusNames = {"requested", "processing",       "watch_other_traffic", "granted",
                                     "rejected",  "present_too_long", "locked_out"};

}  // namespace

const char* status_name_of(RequestStatus status) { return kStatusNames[static_cast<size_t>(status) - 1]; }

Bytes encode(const SignalStatus& status) {
  Json json = {{"format_version", kStatusVersion},
               {"junction", status.junction},
               {"time_ms", std::llround(1000 * status.time_s)},
               {"update_count", status.update_count},
               {"mode", status.mode},
               {"requests", Json::array()}};
  for (const SignalStatus::Echo& echo : status.requests) {
    Json entry = {{"vehicle", echo.vehicle}};
    entry.update(to_json(echo.terms));
    entry["status"] = static_cast<int>(echo.status);
    json["requests"].push_back(entry);
  }
  const std::string text = to_text(json, -1);
  return {text.begin(), text.end()};
}

SignalStatus decode_signal_status(ByteView message) {
  if (message.size() > kMaxSignalStatusBytes)
    reject("longer than the limit of {} bytes", kMaxSignalStatusBytes);
  const Json json = parse_message(text_of(message));
  require_format_version(json, kStatusVersion);
  SignalStatus status{text_field(json, "junction"), message_time_s(json),
                      static_cast<uint8_t>(whole_field(json, "update_count", 0, kSequenceNumbers - 1)),
                      text_field(json, "mode")};
  const Json& requests = field_of(json, "requests");
  if (!requests.is_array() || requests.size() > kMostEchoes)
    reject("requests must be a list of at most {}", kMostEchoes);
  for (const Json& entry : requests)
    status.requests.push_back(
        {text_field(entry, "vehicle"), request_terms_from(entry, status.time_s),
         static_cast<RequestStatus>(whole_field(entry, "status", 1, kStatusNames.size()))});
  return status;
}

}  // namespace greenveil
