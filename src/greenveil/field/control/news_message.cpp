#include "greenveil/field/control/news_message.hpp"

#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/base/json.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {
namespace {

constexpr int kNewsVersion = 1;

struct Range {
  double low;
  double high;
};
constexpr Range kTimeS = {0, 1e11};
constexpr Range kQueued = {0, 10'000};
constexpr Range kLanes = {1, kMaxLanes};
constexpr Range kVehiclesASecond = {0, 100};
constexpr Range kLogLikelihood = {-1e6, 0};

double within(const Range& range, double value) {
  return std::isnan(value) ? range.low : std::round(1000 * std::clamp(value, range.low, range.high)) / 1000;
}

double number_within(const Json& value, const Range& range, const char* fault) {
  expect(value.is_number() && value >= range.low && value <= range.high, fault);
  return value;
}

News::Platoons platoons_from(const Json& json, double time_s) {
  const auto reach_s = static_cast<double>(kPlatoonSeconds + 1);
  News::Platoons platoons{
      number_within(json.at("mean_rate"), kVehiclesASecond, "an impossible flow"),
      std::llround(number_within(json.at("first_second"), {time_s - reach_s, time_s + reach_s},
                                 "platoons of another time"))};
  const Json& flows = json.at("vehicles");
  expect(flows.is_array() && std::cmp_less_equal(flows.size(), kPlatoonSeconds),
         "too many seconds of platoons");
  for (const Json& flow : flows)
    platoons.vehicles.push_back(number_within(flow, kVehiclesASecond, "an impossible flow"));
  return platoons;
}

PenetrationEvidence evidence_from(const Json& json) {
  PenetrationEvidence evidence{.as_of_s = number_within(json.at("as_of_s"), kTimeS, "an impossible time")};
  const Json& levels = json.at("log_likelihood");
  expect(levels.is_array() && levels.size() == PenetrationEvidence::kLevels, "evidence on other levels");
  for (size_t level = 0; level < levels.size(); ++level)
    evidence.log_likelihood[level] = number_within(levels[level], kLogLikelihood, "an impossible likelihood");
  return evidence;
}

News news_from(const Json& json) {
  expect(json.at("format_version") == kNewsVersion, "not news of this version");
  News news{number_within(json.at("time_s"), kTimeS, "an impossible time"),
            number_within(json.at("queued"), kQueued, "an impossible queue"),
            static_cast<size_t>(number_within(json.at("lanes"), kLanes, "an impossible number of lanes"))};
  if (json.contains("platoons")) news.platoons = platoons_from(json["platoons"], news.time_s);
  if (json.contains("metered")) news.metered = json["metered"].get<bool>();
  const Json& evidence = json.at("evidence");
  expect(evidence.is_object() && evidence.size() <= kMostEvidenceInNews, "evidence of too many junctions");
  for (const auto& [junction, entry] : evidence.items()) {
    expect(is_plain_name(junction), "evidence of no junction");
    news.evidence[junction] = evidence_from(entry);
  }
  return news;
}

}  // namespace

Bytes encode(const News& news) {
  const auto list = [](const Range& range, const auto& values) {
    Json json = Json::array();
    for (const double value : values) json.push_back(within(range, value));
    return json;
  };
  Json json = {{"format_version", kNewsVersion},
               {"time_s", within(kTimeS, news.time_s)},
               {"queued", within(kQueued, news.queued)},
               {"lanes", std::clamp<size_t>(news.lanes, 1, kMaxLanes)},
               {"evidence", Json::object()}};
  if (news.metered) json["metered"] = true;
  if (news.platoons) {
    json["platoons"] = {{"mean_rate", within(kVehiclesASecond, news.platoons->mean_rate)},
                        {"first_second", news.platoons->first_second},
                        {"vehicles", list(kVehiclesASecond, news.platoons->vehicles)}};
  }
  for (const auto& [junction, evidence] : news.evidence) {
    json["evidence"][junction] = {{"as_of_s", within(kTimeS, evidence.as_of_s)},
                                  {"log_likelihood", list(kLogLikelihood, evidence.log_likelihood)}};
  }
  const std::string text = to_text(json, -1);
  return {text.begin(), text.end()};
}

News decode_news(ByteView message) {
  expect(message.size() <= kMaxNewsBytes, "oversized");
  try {
    return news_from(parse_message(text_of(message)));
  } catch (const InputError&) {
    throw BadMessage("not JSON");
  } catch (const Json::exception&) {
    throw BadMessage("not news");
  }
}

}  // namespace greenveil
