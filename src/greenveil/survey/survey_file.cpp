#include "greenveil/survey/survey_file.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/privacy/ledger.hpp"

namespace greenveil {
namespace {

constexpr double kMostVehicles = 1e9;
constexpr double kLatestTimeS = 1e10;
constexpr double kMostNoiseDraws = 64;

double number_at(const Json& json, const char* key, double low, double high) {
  if (!json.at(key).is_number()) reject("{} is not a number", key);
  require_range(key, json.at(key), low, high);
  return json.at(key);
}

Json to_json(const Tally& tally) {
  return {{"open_s", tally.open_s},
          {"vehicles", tally.vehicles},
          {"noise_draws", tally.noise_draws},
          {"sums", tally.sums},
          {"lights",
           {{"watched_s", tally.lights.watched_s},
            {"green_s", tally.lights.green_s},
            {"greens", tally.lights.greens}}}};
}

Tally tally_from(const Json& json, const Questionnaire& questionnaire) {
  const Json& lights = json.at("lights");
  for (const Json& sum : json.at("sums")) require_range("a sum", sum, -kMostVehicles, kMostVehicles);
  Tally tally{number_at(json, "open_s", 0, kLatestTimeS),
              static_cast<size_t>(number_at(json, "vehicles", 0, kMostVehicles)),
              json.at("sums"),
              number_at(json, "noise_draws", 0, kMostNoiseDraws),
              {number_at(lights, "watched_s", 0, kLatestTimeS), lights.at("green_s"), lights.at("greens")}};
  if (tally.sums.size() != questionnaire.cells())
    reject("it has {} sums for {} cells", tally.sums.size(), questionnaire.cells());
  if (tally.vehicles > 0 && tally.open_s < 1) reject("it has vehicles, but no time in which they came");
  for (const std::vector<double>* values : {&tally.lights.green_s, &tally.lights.greens}) {
    if (tally.lights.watched_s > 0 && values->size() != questionnaire.movements.size())
      reject("its lights are not those of its {} movements", questionnaire.movements.size());
    for (const double value : *values) require_range("a figure of its lights", value, 0, kLatestTimeS);
  }
  return tally;
}

/// Outward, so that the interval never shrinks.
Json to_json(const std::optional<Interval>& figure) {
  constexpr double kSteps = 1000;
  if (!figure) return nullptr;
  const Interval& interval = *figure;
  return {{"value", std::round(interval.value * kSteps) / kSteps},
          {"low", std::floor(interval.low * kSteps) / kSteps},
          {"high", std::ceil(interval.high * kSteps) / kSteps}};
}

Json movement_json(const SurveyedSignal& signal, size_t movement, size_t period,
                   const MovementMeasures& measures) {
  const auto figure = [&](Interval Performance::*member) { return to_json(measures.figure(member)); };
  return {{"signal", signal.id},
          {"from", signal.names[movement].from},
          {"to", signal.names[movement].to},
          {"period", period},
          {"connected_vehicles", to_json(measures.connected)},
          {"delay_s", figure(&Performance::delay_s)},
          {"stops", figure(&Performance::stops)},
          {"arrivals_on_green", figure(&Performance::arrivals_on_green)},
          {"split_failures", figure(&Performance::split_failures)},
          {"downstream_blockage", to_json(measures.blocked)}};
}

/// Says where in the file a fault lies, and drops the parser's own code for it.
template <typename Read>
auto within(const std::string& place, Read read) {
  try {
    return read();
  } catch (const InputError& error) {
    reject("{}: {}", place, error.what());
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    reject("{}: {}", place, printable(std::string(cause.substr(cause.find(' ') + 1))));
  }
}

Survey survey_from(const Json& json) {
  if (!json.is_object() || !json.contains("signals") || !json.contains("periods"))
    reject("not a survey: it lacks signals or periods");
  if (json.at("format_version") != kSurveyFormatVersion) {
    reject("its format_version is {}, and this release reads {}", to_text(json.at("format_version"), -1),
           kSurveyFormatVersion);
  }
  Survey survey{number_at(json, "epsilon", kLeastEpsilon, kMostEpsilon),
                static_cast<size_t>(number_at(json, "days", 0, 1e6))};
  for (const Json& period : json.at("periods")) {
    const double from_s = number_at(period, "from_s", 0, kLatestTimeS);
    survey.periods.push_back({from_s, number_at(period, "to_s", from_s + 1, kLatestTimeS)});
  }
  require_range("the number of periods", static_cast<double>(survey.periods.size()), 1, kMaxSurveyPeriods);
  std::set<std::string> ids;
  for (const Json& entry : json.at("signals")) {
    survey.signals.push_back(within(fmt::format("signals[{}]", survey.signals.size()), [&] {
      SurveyedSignal signal = surveyed_signal_from(entry);
      if (signal.tallies.size() != survey.periods.size())
        reject("it has {} tallies for {} periods", signal.tallies.size(), survey.periods.size());
      if (!ids.insert(signal.id).second) reject("signal '{}' is listed twice", printable(signal.id));
      return signal;
    }));
  }
  return survey;
}

}  // namespace

Json to_json(const SurveyedSignal& signal) {
  Json json = {{"id", signal.id},
               {"names", Json::array()},
               {"questionnaire", to_json(signal.questionnaire)},
               {"plan", to_json(signal.plan)},
               {"onward", Json::array()},
               {"tallies", Json::array()}};
  for (const MovementName& name : signal.names)
    json["names"].push_back({{"from", name.from}, {"to", name.to}, {"turn", std::string(1, name.turn)}});
  for (const SurveyedSignal::Onward& onward : signal.onward) {
    json["onward"].push_back({{"movement", onward.movement},
                              {"signal", onward.signal},
                              {"approach", onward.approach},
                              {"distance_m", onward.distance_m},
                              {"travel_s", onward.travel_s}});
  }
  for (const Tally& tally : signal.tallies) json["tallies"].push_back(to_json(tally));
  return json;
}

SurveyedSignal surveyed_signal_from(const Json& json) {
  SurveyedSignal signal{
      json.at("id"), {}, questionnaire_from(json.at("questionnaire")), running_plan_from(json.at("plan"))};
  for (const Json& name : json.at("names"))
    signal.names.push_back({name.at("from"), name.at("to"), name.at("turn").get<std::string>()[0]});
  const size_t movements = signal.questionnaire.movements.size();
  if (signal.names.size() != movements)
    reject("it has {} names for {} movements", signal.names.size(), movements);
  for (const Questionnaire::Movement& movement : signal.questionnaire.movements) {
    if (movement.links.empty() || std::ranges::max(movement.links) >= signal.plan.stages.front().state.size())
      reject("a movement has links that its plan lacks");
  }
  for (const Json& onward : json.at("onward")) {
    signal.onward.push_back(
        {static_cast<size_t>(number_at(onward, "movement", 0, static_cast<double>(movements) - 1)),
         onward.at("signal"), onward.at("approach"), number_at(onward, "distance_m", 0, 1e6),
         number_at(onward, "travel_s", 0, 1e6)});
  }
  for (const Json& tally : json.at("tallies")) {
    signal.tallies.push_back(within(fmt::format("tallies[{}]", signal.tallies.size()),
                                    [&] { return tally_from(tally, signal.questionnaire); }));
  }
  return signal;
}

Json to_json(const Survey& survey) { return to_json(survey, measure(survey)); }

Json to_json(const Survey& survey, const SurveyMeasures& measures) {
  Json json = {{"format_version", kSurveyFormatVersion},
               {"epsilon", survey.epsilon},
               {"days", survey.days},
               {"periods", Json::array()},
               {"movements", Json::array()},
               {"signals", Json::array()}};
  for (const Period& period : survey.periods)
    json["periods"].push_back({{"from_s", period.from_s}, {"to_s", period.to_s}});
  for (const SurveyedSignal& signal : survey.signals) json["signals"].push_back(to_json(signal));
  for (size_t period = 0; period < measures.size(); ++period) {
    for (size_t signal = 0; signal < survey.signals.size(); ++signal) {
      const std::vector<MovementMeasures>& movements = measures[period][signal].movements;
      for (size_t movement = 0; movement < movements.size(); ++movement)
        json["movements"].push_back(
            movement_json(survey.signals[signal], movement, period, movements[movement]));
    }
  }
  return json;
}

Survey read_survey(const std::filesystem::path& path) {
  const Json json = read_json(path);
  return within(path.string(), [&] { return survey_from(json); });
}

}  // namespace greenveil
