#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "greenveil/study/report/charts.hpp"
#include "greenveil/study/report/page.hpp"
#include "greenveil/study/report/reports.hpp"

namespace greenveil {
namespace {

Json figure_chart(const Case& compared, const std::string& title, const std::string& figure) {
  std::vector<Bar> bars;
  for (const Contender& contender : compared.contenders) {
    if (contender.has(figure))
      bars.push_back({contender.label, contender.estimate(figure), contender.settings.controller});
  }
  return bar_chart(title, bars);
}

Json paired_chart(const Case& compared, const std::string& title, const std::string& figure) {
  std::vector<Bar> bars;
  for (const Contender& contender : compared.contenders) {
    if (const auto difference = contender.difference(compared.baseline(), figure))
      bars.push_back({contender.label, *difference, contender.settings.controller});
  }
  return bar_chart(title, bars);
}

void add_road_users(ReportPage& page, const Case& compared) {
  const std::vector<std::string> kinds = road_users_in(compared);
  if (kinds.empty()) return;
  page.heading("Everyone at the junction", 3);
  if (kinds.size() > 1) {
    std::vector<Json> charts = {figure_chart(compared, "Delay (s) for each person", "/person_delay_s")};
    for (const std::string& kind : kinds)
      charts.push_back(
          figure_chart(compared, "Delay (s): " + kind, fmt::format("/by_class/{}/delay_s", kind)));
    page.charts(charts);
  }
  page.table(road_user_table_of(compared));
}

void add_privacy_chart(ReportPage& page, const Case& compared) {
  Plot plot{.title = "Delay (s) against privacy spent",
            .x_title = "Most epsilon spent on one visit (less is more private)",
            .log_x = true,
            .width = 760};
  for (const Contender& contender : compared.contenders) {
    if (contender.epsilon().value_or(0) > 0) {
      const std::string& controller = contender.settings.controller;
      const std::optional<Mechanism> mechanism = mechanism_of(contender.settings);
      const bool usual = mechanism == mechanism_of({.controller = controller});
      plot.points.push_back(
          {usual ? controller : fmt::format("{} ({})", controller, mechanism_name(mechanism)),
           *contender.epsilon(), contender.estimate("/delay_s")});
    } else {
      plot.levels.push_back({contender.label, contender.estimate("/delay_s")});
    }
  }
  if (plot.points.empty()) return;
  page.charts({plot_chart(plot)});
  page.paragraph(
      "Dashed lines are controllers with no epsilon: they use loop detectors, a fixed plan or exact sums. "
      "Under the paper's "
      "mechanism, epsilon is its own accounting added up, and does not hold against the data centre.");
}

void add_signal_table(ReportPage& page, const Case& compared) {
  Rows rows = {{"Mean delay on approach (s), by signal"}};
  for (const Contender& contender : compared.contenders) rows[0].push_back(contender.label);
  for (const Json& signal : compared.baseline().summaries.begin()->second["signals"]) {
    std::vector<std::string>& row = rows.emplace_back(1, signal["id"].get<std::string>());
    for (const Contender& contender : compared.contenders) {
      const Json& signals = contender.summaries.begin()->second["signals"];
      const auto same = std::find_if(signals.begin(), signals.end(),
                                     [&](const Json& other) { return other["id"] == signal["id"]; });
      row.push_back(same == signals.end() ? ""
                                          : text_of(contender.estimate(
                                                fmt::format("/signals/{}/delay_s", same - signals.begin()))));
    }
  }
  if (rows.size() > 1) page.table(rows);
}

void add_penetration_charts(ReportPage& page, const std::vector<Case>& cases) {
  std::map<std::string, Plot> plots;
  std::map<std::string, std::set<double>> penetrations;
  for (const Case& compared : cases) {
    for (const Contender& contender : compared.contenders) {
      plots[contender.settings.scenario].points.push_back(
          {contender.label, contender.settings.penetration, contender.estimate("/delay_s")});
      penetrations[contender.settings.scenario].insert(contender.settings.penetration);
    }
  }
  for (auto& [scenario, plot] : plots) {
    if (penetrations[scenario].size() < 2) continue;
    plot.title = "Delay (s) on " + scenario;
    plot.x_title = "Share of vehicles connected";
    page.charts({plot_chart(plot)});
  }
}

void add_failures(ReportPage& page, const std::vector<RunResult>& results) {
  Rows rows = {{"Scenario", "Controller", "Seed", "Cause"}};
  for (const RunResult& result : results) {
    if (!result.summary)
      rows.push_back({result.settings.scenario, result.settings.controller,
                      std::to_string(result.settings.seed), result.error});
  }
  if (rows.size() == 1) return;
  page.heading(fmt::format("{} of {} runs failed, and are in no figure", rows.size() - 1, results.size()));
  page.table(rows);
}

}  // namespace

std::string sweep_report(const std::vector<RunResult>& results) {
  const std::vector<Case> cases = cases_of(results);
  ReportPage page("Greenveil sweep", finding_of(cases));
  page.paragraph(
      "Delay counts every trip, unfinished, never-inserted and discarded ones too. Intervals are 95%, over "
      "seeds. For "
      "one seed every "
      "controller meets the same traffic, so differences are paired by seed.");
  add_failures(page, results);
  add_penetration_charts(page, cases);
  for (const Case& compared : cases) {
    page.heading(compared.label);
    page.charts({figure_chart(compared, "Delay (s)", "/delay_s"),
                 figure_chart(compared, "Stops a vehicle", "/stops"),
                 figure_chart(compared, "Residual vehicles a cycle", "/residual_vehicles")});
    if (compared.contenders.size() > 1) {
      page.heading("Paired difference from " + compared.baseline().label, 3);
      page.charts({paired_chart(compared, "Delay (s)", "/delay_s"),
                   paired_chart(compared, "Stops a vehicle", "/stops"),
                   paired_chart(compared, "Residual vehicles a cycle", "/residual_vehicles")});
    }
    page.table(table_of(compared));
    add_privacy_chart(page, compared);
    add_road_users(page, compared);
    add_signal_table(page, compared);
  }
  return page.html();
}

}  // namespace greenveil
