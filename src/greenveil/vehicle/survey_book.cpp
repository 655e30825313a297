#include "greenveil/vehicle/survey_book.hpp"

#include <cmath>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

constexpr double kDayS = 86'400;
constexpr int kFirstVersionWithSurveys = 3;

uint64_t whole_number(const Json& value, uint64_t most) {
  if (!value.is_number_unsigned() || value > most)
    reject("the stored budget is damaged: a survey's figure is not a whole number in range");
  return value;
}

}  // namespace

SurveyBook::SurveyBook(double epsilon_at_a_junction, double epsilon_in_all, const std::string& stored)
    : most_at_a_junction_(to_micro(epsilon_at_a_junction)), most_in_all_(to_micro(epsilon_in_all)) {
  if (stored.empty()) return;
  try {
    const Json json = parse_message(stored);
    if (json.at("format_version") >= kFirstVersionWithSurveys) read(json.at("survey"));
  } catch (const Json::exception&) {
    reject("the stored budget is damaged");
  }
}

void SurveyBook::read(const Json& stored) {
  for (const Json& charge : stored.at("charges")) {
    const auto day = static_cast<int64_t>(whole_number(charge.at("day"), UINT32_MAX));
    charges_[{day, charge.at("junction").get<std::string>()}] +=
        whole_number(charge.at("micro_epsilon"), to_micro(1e6));
  }
  for (const Json& entry : stored.at("held")) {
    HeldReport report{entry.at("junction"),
                      {},
                      static_cast<uint32_t>(whole_number(entry.at("closes_s"), UINT32_MAX)),
                      entry.at("send_s"),
                      whole_number(entry.at("bucket"), UINT16_MAX)};
    if (!from_hex(entry.at("window").get<std::string>(), report.window))
      reject("the stored budget is damaged");
    held.push_back(std::move(report));
  }
}

bool SurveyBook::try_charge(const std::string& junction, MicroEpsilon price, double now_s) {
  const auto today = static_cast<int64_t>(std::floor(now_s / kDayS));
  // A stretch that ends today begins no earlier than this day. Days ahead of a clock set back still count.
  charges_.erase(charges_.begin(), charges_.lower_bound({today - kSurveyBoundDays, ""}));
  MicroEpsilon here = price;
  MicroEpsilon in_all = price;
  for (const auto& [day_and_junction, amount] : charges_) {
    in_all += amount;
    if (day_and_junction.second == junction) here += amount;
  }
  if (here > most_at_a_junction_ || in_all > most_in_all_ || charges_.size() >= kMostCharges) return false;
  charges_[{today, junction}] += price;
  return true;
}

Json SurveyBook::to_json() const {
  Json json = {{"charges", Json::array()}, {"held", Json::array()}};
  for (const auto& [key, amount] : charges_)
    json["charges"].push_back({{"day", key.first}, {"junction", key.second}, {"micro_epsilon", amount}});
  for (const HeldReport& report : held) {
    json["held"].push_back({{"junction", report.junction},
                            {"window", to_hex(report.window)},
                            {"closes_s", report.closes_s},
                            {"send_s", report.send_s},
                            {"bucket", report.bucket}});
  }
  return {{"survey", json}};
}

}  // namespace greenveil
