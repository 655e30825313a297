#include "greenveil/study/ground/users_verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "greenveil/study/results_csv.hpp"

namespace greenveil {
namespace {

constexpr int kUsersVerdictVersion = 1;
/// Less counts as this much in a ratio, so that one bus that met no red does not sway a geometric mean.
constexpr double kLeastUserDelayS = 1;
/// Past this, people cross against the light.
constexpr double kLongWaitS = 120;

using Summaries = std::vector<const Json*>;
using UserTrials = std::vector<const UserTrial*>;
using UsersFigure = std::optional<double> UserFigures::*;

double number_at(const Json& summary, const std::string& pointer) {
  return summary.value(Json::json_pointer(pointer), 0.0);
}

std::optional<double> pooled_delay_s(const Summaries& summaries, const std::string& users,
                                     const char* count) {
  double total_s = 0;
  double all = 0;
  for (const Json* summary : summaries) {
    const double some = number_at(*summary, users + count);
    total_s += some * number_at(*summary, users + "/delay_s");
    all += some;
  }
  return all > 0 ? std::optional(total_s / all) : std::nullopt;
}

UserFigures figures_of(const Summaries& summaries) {
  UserFigures figures{.car_delay_s = pooled_delay_s(summaries, "/by_class/car", "/count"),
                      .pedestrian_delay_s = pooled_delay_s(summaries, "/by_class/pedestrian", "/count"),
                      .bus_delay_s = pooled_delay_s(summaries, "/priority/bus", "/passages")};
  for (const Json* summary : summaries) {
    if (figures.pedestrian_delay_s) {
      figures.longest_wait_s = std::max(figures.longest_wait_s.value_or(0),
                                        number_at(*summary, "/by_class/pedestrian/longest_wait_s"));
    }
    figures.emergency_passages += static_cast<size_t>(number_at(*summary, "/priority/emergency/passages"));
    figures.emergency_on_green += static_cast<size_t>(number_at(*summary, "/priority/emergency/on_green"));
  }
  return figures;
}

std::string key_but_for_priority(RunSettings settings) {
  settings.priority = true;
  return to_text(to_json(settings), -1);
}

/// `row_of` gives the cells after the contender's name, from its trials that `counts`.
Rows by_contender(const std::vector<UserTrial>& trials, std::vector<std::string> heading,
                  const std::function<bool(const UserTrial&)>& counts,
                  const std::function<std::vector<std::string>(const UserTrials&)>& row_of) {
  heading.insert(heading.begin(), "Controller");
  Rows rows = {heading};
  for (auto next = trials.begin(); next != trials.end();) {
    UserTrials own;
    for (const std::string& name = next->contender; next != trials.end() && next->contender == name; ++next) {
      if (counts(*next)) own.push_back(&*next);
    }
    if (own.empty()) continue;
    std::vector<std::string>& row = rows.emplace_back(row_of(own));
    row.insert(row.begin(), own.front()->contender);
  }
  return rows;
}

Rows ratio_table(const std::vector<UserTrial>& trials, UsersFigure figure,
                 UserFigures UserTrial::*reference) {
  const auto ratio = [&](const UserTrial* trial) {
    return std::max(kLeastUserDelayS, (trial->figures.*figure).value_or(0)) /
           std::max(kLeastUserDelayS, (trial->*reference.*figure).value_or(0));
  };
  const auto row_of = [&](const UserTrials& own) -> std::vector<std::string> {
    const auto count = static_cast<double>(own.size());
    double mean_s = 0;
    double reference_s = 0;
    double logarithm = 0;
    for (const UserTrial* trial : own) {
      mean_s += (trial->figures.*figure).value_or(0) / count;
      reference_s += (trial->*reference.*figure).value_or(0) / count;
      logarithm += std::log(ratio(trial)) / count;
    }
    const UserTrial* worst = std::ranges::max(own, {}, ratio);
    return {fmt::format("{:.1f}", mean_s), fmt::format("{:.1f}", reference_s),
            fmt::format("{:.3f}", std::exp(logarithm)), fmt::format("{:.2f}", ratio(worst)),
            worst->where.name};
  };
  return by_contender(
      trials,
      {"Mean (s)", reference == &UserTrial::own_plan ? "Own plan (s)" : "No priority (s)", "Ratio",
       "Worst scenario", "Worst is"},
      [&](const UserTrial& trial) { return trial.figures.*figure && trial.*reference.*figure; }, row_of);
}

Rows longest_wait_table(const std::vector<UserTrial>& trials) {
  const auto wait_s = [](const UserTrial* trial) { return trial->figures.longest_wait_s.value_or(0); };
  const auto own_wait_s = [](const UserTrial* trial) { return trial->own_plan.longest_wait_s.value_or(0); };
  const auto row_of = [&](const UserTrials& own) -> std::vector<std::string> {
    const UserTrial* worst = std::ranges::max(own, {}, wait_s);
    const auto too_long = std::ranges::count_if(own, [&](const UserTrial* trial) {
      return wait_s(trial) > kLongWaitS && own_wait_s(trial) <= kLongWaitS;
    });
    return {fmt::format("{:.0f}", wait_s(worst)),
            fmt::format("{:.0f}", own_wait_s(std::ranges::max(own, {}, own_wait_s))),
            fmt::format("{} of {}", too_long, own.size()), worst->where.name};
  };
  return by_contender(
      trials, {"Longest (s)", "Own plan (s)", fmt::format("Alone over {:g} s in", kLongWaitS), "Worst is"},
      [](const UserTrial& trial) { return trial.figures.longest_wait_s.has_value(); }, row_of);
}

double share_on_green(const UserFigures& figures) {
  return static_cast<double>(figures.emergency_on_green) /
         static_cast<double>(std::max<size_t>(1, figures.emergency_passages));
}

Rows emergency_table(const std::vector<UserTrial>& trials) {
  const auto row_of = [](const UserTrials& own) -> std::vector<std::string> {
    const auto pooled = [&](UserFigures UserTrial::*whose) {
      UserFigures all;
      for (const UserTrial* trial : own) {
        all.emergency_passages += (trial->*whose).emergency_passages;
        all.emergency_on_green += (trial->*whose).emergency_on_green;
      }
      return all;
    };
    const UserFigures all = pooled(&UserTrial::figures);
    const UserTrial* worst =
        std::ranges::min(own, {}, [](const UserTrial* trial) { return share_on_green(trial->figures); });
    return {fmt::format("{} of {}", all.emergency_on_green, all.emergency_passages),
            fmt::format("{:.3f}", share_on_green(all)),
            fmt::format("{:.3f}", share_on_green(pooled(&UserTrial::own_plan))),
            fmt::format("{:.2f}", share_on_green(worst->figures)), worst->where.name};
  };
  return by_contender(
      trials, {"On green", "Share", "Own plan", "Worst scenario", "Worst is"},
      [](const UserTrial& trial) { return trial.figures.emergency_passages > 0; }, row_of);
}

void add_columns(Json& row, const std::string& prefix, const UserFigures& figures) {
  const auto add = [&](const char* name, std::optional<double> value) {
    row[prefix + name] = value ? Json(*value) : Json();
  };
  add("car_delay_s", figures.car_delay_s);
  add("pedestrian_delay_s", figures.pedestrian_delay_s);
  add("pedestrian_longest_wait_s", figures.longest_wait_s);
  add("bus_delay_s", figures.bus_delay_s);
  row[prefix + "emergency_passages"] = figures.emergency_passages;
  row[prefix + "emergency_on_green"] = figures.emergency_on_green;
}

}  // namespace

std::vector<UserTrial> user_trials_of(const std::vector<GroundScenario>& ground,
                                      const std::vector<RunResult>& results,
                                      const std::vector<RunResult>& without_priority) {
  const std::vector<std::string> labels = full_labels(results);
  std::vector<std::string> contenders;
  std::map<std::pair<std::string, std::string>, std::map<uint64_t, const RunResult*>> runs;
  for (size_t index = 0; index < results.size(); ++index) {
    const RunResult& result = results[index];
    if (labels[index] != kAsIs && std::ranges::count(contenders, labels[index]) == 0)
      contenders.push_back(labels[index]);
    if (result.summary) runs[{labels[index], result.settings.scenario}][result.settings.seed] = &result;
  }
  std::map<std::string, const Json*> twins;
  for (const RunResult& result : without_priority) {
    if (result.summary) twins[key_but_for_priority(result.settings)] = &*result.summary;
  }
  std::vector<UserTrial> trials;
  for (const std::string& contender : contenders) {
    for (const GroundScenario& where : ground) {
      const auto& as_is = runs[{std::string(kAsIs), where.scenario}];
      Summaries here;
      Summaries own_plan;
      Summaries unhelped;
      for (const auto& [seed, run] : runs[{contender, where.scenario}]) {
        here.push_back(&run->summary.value());
        if (as_is.contains(seed)) own_plan.push_back(&as_is.at(seed)->summary.value());
        if (const auto twin = twins.find(key_but_for_priority(run->settings)); twin != twins.end())
          unhelped.push_back(twin->second);
      }
      trials.push_back({contender, where, figures_of(here), figures_of(own_plan), figures_of(unhelped)});
    }
  }
  return trials;
}

std::vector<TitledTable> user_tables(const std::vector<UserTrial>& trials) {
  std::vector<UserTrial> shared = trials;
  std::erase_if(shared, [](const UserTrial& trial) {
    const UserFigures& figures = trial.figures;
    return !figures.pedestrian_delay_s && !figures.bus_delay_s && figures.emergency_passages == 0;
  });
  std::vector<TitledTable> tables = {
      {"Pedestrians' delay", ratio_table(shared, &UserFigures::pedestrian_delay_s, &UserTrial::own_plan)},
      {"Pedestrians' longest wait", longest_wait_table(shared)},
      {"Buses' time lost at a signal, against the own plan",
       ratio_table(shared, &UserFigures::bus_delay_s, &UserTrial::own_plan)},
      {"Buses' time lost at a signal, against no priority",
       ratio_table(shared, &UserFigures::bus_delay_s, &UserTrial::without_priority)},
      {"Cars' delay, against the own plan",
       ratio_table(shared, &UserFigures::car_delay_s, &UserTrial::own_plan)},
      {"Cars' delay, against no priority",
       ratio_table(shared, &UserFigures::car_delay_s, &UserTrial::without_priority)},
      {"Emergency vehicles with green on arrival", emergency_table(shared)}};
  std::erase_if(tables, [](const TitledTable& table) { return table.rows.size() < 2; });
  return tables;
}

std::string user_trials_csv(const std::vector<UserTrial>& trials) {
  std::vector<Json> rows;
  for (const UserTrial& trial : trials) {
    Json& row = rows.emplace_back(Json{
        {"controller", trial.contender}, {"family", trial.where.family}, {"scenario", trial.where.name}});
    add_columns(row, "", trial.figures);
    add_columns(row, "own_plan_", trial.own_plan);
    add_columns(row, "no_priority_", trial.without_priority);
    row["format_version"] = kUsersVerdictVersion;
  }
  return csv_of(rows);
}

}  // namespace greenveil
