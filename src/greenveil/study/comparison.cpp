#include "greenveil/study/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

/// Settings that change the road or its traffic, rather than a controller.
const std::set<std::string> kCaseSettings = {"penetration", "zone",          "min_green", "max_green",
                                             "yellow",      "red_clearance", "occupancy"};

std::string setting_text(const Json& value) {
  if (value.is_number()) return fmt::format("{}", value.get<double>());
  return value.is_string() ? value.get<std::string>() : value.dump();
}

/// Notes which settings take more than one value, so that labels name only those.
class Variety {
 public:
  void add(const Json& settings) {
    if (first_.is_null()) first_ = settings;
    for (const auto& item : settings.items()) {
      if (item.value() != first_[item.key()] && item.key() != "seed" && item.key() != "scenario")
        varied_.insert(item.key());
    }
  }

  [[nodiscard]] std::string label(const std::string& name, const Json& settings, bool of_case) const {
    std::vector<std::string> parts;
    for (const std::string& key : varied_) {
      if (kCaseSettings.contains(key) != of_case) continue;
      parts.push_back(fmt::format("{} {}", replace_all(key, "_", "-"), setting_text(settings[key])));
    }
    return parts.empty() ? name : fmt::format("{} ({})", name, join(parts, ", "));
  }

 private:
  Json first_;
  std::set<std::string> varied_;
};

std::map<std::string, Variety> variety_by_controller(const std::vector<RunResult>& results) {
  std::map<std::string, Variety> varieties;
  for (const RunResult& result : results)
    varieties[result.settings.controller].add(to_json(without_idle_settings(result.settings)));
  return varieties;
}

template <typename Item>
Item& labelled(std::vector<Item>& items, const std::string& label) {
  const auto found = std::ranges::find(items, label, &Item::label);
  return found != items.end() ? *found : items.emplace_back(Item{label});
}

/// The private contender that spends a stated budget, if there is one, and otherwise the one with the least
/// delay.
const Contender* champion_of(const Case& compared) {
  const auto rank = [&](const Contender& contender) {
    return std::tuple(&contender == &compared.baseline(),
                      !has_a_budget(mechanism_of(contender.settings).value_or(Mechanism::kExact)),
                      !contender.epsilon(), contender.estimate("/delay_s").mean);
  };
  const Contender& best = *std::ranges::min_element(compared.contenders, {}, rank);
  return &best == &compared.baseline() ? nullptr : &best;
}

std::string change_text(double ratio) {
  return fmt::format("{:.0f}% {} delay", 100 * std::abs(ratio - 1), ratio < 1 ? "less" : "more");
}

}  // namespace

Estimate Contender::estimate(const std::string& figure) const {
  const Json::json_pointer pointer(figure);
  std::vector<double> values;
  for (const auto& entry : summaries) {
    if (entry.second.contains(pointer)) values.push_back(entry.second.at(pointer));
  }
  if (values.empty()) throw std::out_of_range(fmt::format("no summary of {} has {}", label, figure));
  return estimate_of(values);
}

bool Contender::has(const std::string& figure) const {
  const Json::json_pointer pointer(figure);
  return std::ranges::any_of(summaries, [&](const auto& entry) { return entry.second.contains(pointer); });
}

std::optional<Estimate> Contender::difference(const Contender& other, const std::string& figure) const {
  const Json::json_pointer pointer(figure);
  std::vector<double> differences;
  for (const auto& [seed, summary] : summaries) {
    if (other.summaries.contains(seed) && summary.contains(pointer) &&
        other.summaries.at(seed).contains(pointer))
      differences.push_back(summary.at(pointer).get<double>() -
                            other.summaries.at(seed).at(pointer).get<double>());
  }
  return differences.empty() ? std::nullopt : std::optional(estimate_of(differences));
}

std::optional<double> Contender::epsilon() const {
  if (mechanism_of(settings).value_or(Mechanism::kExact) == Mechanism::kExact) return std::nullopt;
  return estimate("/privacy/epsilon_per_visit_max").highest;
}

const Contender& Case::baseline() const {
  return *std::ranges::min_element(contenders, {}, [](const Contender& contender) {
    constexpr std::array kStrongestFirst = {kLoops, kActuated, kAsIs};
    return std::ranges::find(kStrongestFirst, contender.settings.controller) - kStrongestFirst.begin();
  });
}

std::vector<std::string> full_labels(const std::vector<RunResult>& results) {
  std::map<std::string, Variety> by_controller = variety_by_controller(results);
  std::vector<std::string> labels;
  for (const RunResult& result : results) {
    const Variety& variety = by_controller[result.settings.controller];
    const Json settings = to_json(result.settings);
    labels.push_back(
        variety.label(variety.label(result.settings.controller, settings, false), settings, true));
  }
  return labels;
}

std::vector<Case> cases_of(const std::vector<RunResult>& results) {
  Variety overall;
  for (const RunResult& result : results) overall.add(to_json(result.settings));
  std::map<std::string, Variety> by_controller = variety_by_controller(results);
  std::vector<Case> cases;
  for (const RunResult& result : results) {
    if (!result.summary) continue;
    const Json settings = to_json(result.settings);
    const std::string case_label = overall.label(result.settings.scenario, settings, true);
    const std::string label =
        by_controller[result.settings.controller].label(result.settings.controller, settings, false);
    Contender& contender = labelled(labelled(cases, case_label).contenders, label);
    if (contender.summaries.empty()) contender.settings = result.settings;
    contender.summaries[result.settings.seed] = *result.summary;
  }
  return cases;
}

std::string text_of(const Estimate& estimate, bool with_sign) {
  return (with_sign ? fmt::format("{:+.2f}", estimate.mean) : fmt::format("{:.2f}", estimate.mean)) +
         (estimate.margin ? fmt::format(" ± {:.2f}", *estimate.margin) : "");
}

Rows table_of(const Case& compared) {
  const Contender& baseline = compared.baseline();
  Rows rows = {{"Controller", "Delay (s)", "Against " + baseline.label, "Worst seed", "Stops",
                "Residual vehicles", "Teleports", "Epsilon a visit"}};
  for (const Contender& contender : compared.contenders) {
    const Estimate delay = contender.estimate("/delay_s");
    const std::optional<Estimate> paired =
        &contender == &baseline ? std::nullopt : contender.difference(baseline, "/delay_s");
    const std::optional<double> epsilon = contender.epsilon();
    rows.push_back({contender.label, text_of(delay), paired ? text_of(*paired, true) : "",
                    fmt::format("{:.2f}", delay.highest), text_of(contender.estimate("/stops")),
                    text_of(contender.estimate("/residual_vehicles")),
                    fmt::format("{:.1f}", contender.estimate("/teleports").mean),
                    epsilon                            ? fmt::format("{:.3g}", *epsilon)
                    : mechanism_of(contender.settings) ? "unbounded"
                                                       : ""});
  }
  const auto discards = [](const Contender& one) {
    return one.has("/discarded") && one.estimate("/discarded").mean > 0;
  };
  if (std::ranges::none_of(compared.contenders, discards)) return rows;
  rows[0].emplace_back("Discarded");
  for (size_t row = 1; row < rows.size(); ++row) {
    const Contender& contender = compared.contenders[row - 1];
    rows[row].push_back(
        fmt::format("{:.1f}", discards(contender) ? contender.estimate("/discarded").mean : 0));
  }
  return rows;
}

std::vector<std::string> road_users_in(const Case& compared) {
  std::vector<std::string> kinds;
  for (const std::string_view kind : kRoadUserNames) {
    const auto occurs = [&](const Contender& one) { return one.has(fmt::format("/by_class/{}", kind)); };
    if (std::ranges::any_of(compared.contenders, occurs)) kinds.emplace_back(kind);
  }
  return kinds;
}

Rows road_user_table_of(const Case& compared) {
  const Contender& baseline = compared.baseline();
  Rows rows = {
      {"Road user", "Controller", "Count", "Delay (s)", "Against " + baseline.label, "Longest wait (s)"}};
  const auto add = [&](const std::string& name, const std::string& count, const std::string& delay,
                       const std::string& wait) {
    for (const Contender& contender : compared.contenders) {
      if (!contender.has(delay)) continue;
      const std::optional<Estimate> paired =
          &contender == &baseline ? std::nullopt : contender.difference(baseline, delay);
      rows.push_back({name, contender.label, fmt::format("{:.0f}", contender.estimate(count).mean),
                      text_of(contender.estimate(delay)), paired ? text_of(*paired, true) : "",
                      wait.empty() ? "" : fmt::format("{:.0f}", contender.estimate(wait).highest)});
    }
  };
  for (const std::string& kind : road_users_in(compared)) {
    const std::string figures = "/by_class/" + kind;
    add(kind, figures + "/count", figures + "/delay_s", figures + "/longest_wait_s");
  }
  add("each person", "/people", "/person_delay_s", "");
  return rows;
}

std::string finding_of(const std::vector<Case>& cases) {
  if (cases.empty()) return "No run succeeded.";
  const Contender& baseline = cases.front().baseline();
  const Contender* champion = champion_of(cases.front());
  if (champion == nullptr) {
    return fmt::format("On {}, {} gives a delay of {} s a vehicle.", cases.front().label, baseline.label,
                       text_of(baseline.estimate("/delay_s")));
  }
  const std::string price =
      champion->epsilon()
          ? fmt::format(", while no vehicle spends over epsilon {:.3g} a visit", *champion->epsilon())
          : "";
  std::vector<double> log_ratios;
  for (const Case& compared : cases) {
    const auto same = std::ranges::find(compared.contenders, champion->label, &Contender::label);
    const double reference_s = compared.baseline().estimate("/delay_s").mean;
    if (same != compared.contenders.end() && reference_s > 0)
      log_ratios.push_back(std::log(same->estimate("/delay_s").mean / reference_s));
  }
  if (log_ratios.empty()) return "No vehicle was delayed.";
  const std::string change = change_text(std::exp(estimate_of(log_ratios).mean));
  if (cases.size() > 1) {
    return fmt::format("Over {} cases, {} has {} than {} (geometric mean), and less in {} of them.",
                       log_ratios.size(), champion->label, change, baseline.label,
                       std::ranges::count_if(log_ratios, [](double log_ratio) { return log_ratio < 0; }));
  }
  const std::optional<Estimate> paired = champion->difference(baseline, "/delay_s");
  const char* doubt = !paired || !paired->margin                  ? " (one seed, so no interval)"
                      : std::abs(paired->mean) <= *paired->margin ? " (within what chance could give)"
                                                                  : "";
  return fmt::format("On {}, {} has {} than {}{}{}.", cases.front().label, champion->label, change,
                     baseline.label, doubt, price);
}

}  // namespace greenveil
