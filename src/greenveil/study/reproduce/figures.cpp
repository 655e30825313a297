#include <fmt/core.h>

#include <algorithm>

#include "greenveil/study/report/charts.hpp"
#include "greenveil/study/report/page.hpp"
#include "greenveil/study/reproduce/claims.hpp"
#include "greenveil/study/reproduce/measurements.hpp"

namespace greenveil {
namespace {

using Results = std::vector<RunResult>;

struct Figure {
  std::string title;
  std::string pointer;
};

const Figure kDelay{"Delay (s)", "/delay_s"};
const Figure kStops{"Stops a vehicle", "/stops"};
const Figure kResidual{"Residual vehicles a cycle", "/residual_vehicles"};
const std::vector<std::string> kMethods = {"actuated", "lp", "privacy-lp", "privacy-tsp"};

/// One line for each controller, as one member of the setup takes each of `values`.
Plot varying(const Results& results, const Figure& figure, const std::vector<std::string>& controllers,
             double Setup::*member, const std::vector<double>& values, const std::string& x_title) {
  Plot plot{.title = figure.title, .x_title = x_title, .log_x = member == &Setup::scenarios};
  for (const std::string& controller : controllers) {
    for (const double value : values) {
      Setup setup{controller};
      setup.*member = value;
      plot.points.push_back({controller, value, measured(results, setup).estimate(figure.pointer)});
    }
  }
  return plot;
}

void add_control_figures(ReportPage& page, const Design& design, const Results& results) {
  page.heading("Figure 8: penetration");
  std::vector<Json> charts;
  for (const Figure& figure : {kDelay, kStops, kResidual}) {
    charts.push_back(plot_chart(
        varying(results, figure, kMethods, &Setup::penetration, design.penetrations, "Penetration")));
  }
  page.charts(charts);

  page.heading("Figure 9: demand patterns");
  for (const Figure& figure : {kDelay, kResidual}) {
    charts.clear();
    for (const char* scenario : {"high", "low", "unbalanced"}) {
      std::vector<Bar> bars;
      for (const double penetration : {0.2, 0.5}) {
        for (const std::string& method : kMethods) {
          bars.push_back({fmt::format("{} at {}", method, penetration),
                          measured(results, {method, scenario, penetration}).estimate(figure.pointer),
                          method});
        }
      }
      charts.push_back(bar_chart(fmt::format("{}, {}", figure.title, scenario), bars));
    }
    page.charts(charts);
  }
}

void add_privacy_figures(ReportPage& page, const Design& design, const Results& results) {
  page.heading("Figure 10: P_dire");
  std::vector<Json> charts;
  for (const Figure& figure : {kDelay, kResidual}) {
    Plot plot = varying(results, figure, {"privacy-lp", "privacy-tsp"}, &Setup::risk, design.risks, "P_dire");
    plot.levels = {{"lp", measured(results, {"lp"}).estimate(figure.pointer)}};
    charts.push_back(plot_chart(plot));
  }
  page.charts(charts);

  page.heading("Figure 11: Q_e and phi");
  const auto grid = [&](const std::string& controller, const Figure& figure, double scale) {
    HeatMap map{figure.title, "phi, Q_e", design.position_bounds, design.time_bounds};
    for (const double phi : map.rows) {
      for (const double bound : map.columns) {
        const Setup setup{
            .controller = controller, .position_bound = bound, .time_bound = phi, .seeds = design.grid_seeds};
        map.values.push_back(scale * measured(results, setup).estimate(figure.pointer).mean);
      }
    }
    return map;
  };
  const auto type = [&](int number) {
    return grid("privacy-lp",
                {fmt::format("Type {} (%)", number), fmt::format("/privacy/type_shares/{}", number - 1)},
                100);
  };
  page.heat_maps({type(1), type(2), type(3)});
  for (const char* controller : {"privacy-lp", "privacy-tsp"}) {
    page.heading(controller, 3);
    page.heat_maps(
        {grid(controller, kDelay, 1), grid(controller, kStops, 1), grid(controller, kResidual, 1)});
  }
}

Json scatter(const std::string& title, const std::vector<Replay::Rates>& rates) {
  Plot plot{.title = title, .x_title = "From exact sums", .lines = false};
  for (const Replay::Rates& pair : rates) plot.points.push_back({"with noise", pair.exact, {pair.noisy}});
  for (const Replay::Rates& pair : rates) plot.points.push_back({"without", pair.exact, {pair.exact}});
  return plot_chart(plot);
}

void add_model_figures(ReportPage& page, const Design& design, const Results& results,
                       const Replay& replayed) {
  page.heading("Figure 12: the number of scenarios");
  Plot fit{.title = "Distance from the rate's true distribution", .x_title = "Scenarios", .log_x = true};
  Plot time{.title = "Solve time (ms)", .x_title = "Scenarios", .log_x = true, .log_y = true};
  for (const Replay::Sampling& sampling : replayed.samplings) {
    fit.points.push_back({"Kolmogorov", sampling.scenarios, {sampling.distance}});
    time.points.push_back({"cuts", sampling.scenarios, {sampling.cuts_ms}});
    time.points.push_back({"whole LP", sampling.scenarios, {sampling.whole_lp_ms}});
  }
  page.charts({plot_chart(fit),
               plot_chart(varying(results, kDelay, {"privacy-tsp"}, &Setup::scenarios, design.scenario_counts,
                                  "Scenarios")),
               plot_chart(time)});

  page.heading("Figure 13: the estimator with and without noise");
  page.paragraph(
      "Each point is one decision of one run, in vehicles an hour a lane. Points on the diagonal are where "
      "the two agree.");
  page.charts({scatter("All streams", replayed.total), scatter("A left turn", replayed.left),
               scatter("A through stream", replayed.through)});
}

}  // namespace

Reproduction reproduction_of(const Design& design, const Results& results) {
  const Replay replayed = replay(design);
  const Rows claims = claims_of(design, results, replayed);
  const auto count = [&](const char* verdict) {
    return std::ranges::count_if(claims, [&](const auto& row) { return row.back() == verdict; });
  };
  ReportPage page(
      "Greenveil: Section 6 of Tan and Yang (2023)",
      fmt::format("Of {} claims in the paper's evaluation, {} hold here, {} do not, and {} are unclear.",
                  claims.size() - 1, count("Yes"), count("No"), count("Unclear")));
  page.paragraph(
      fmt::format("{} seeds, and {} for Figure 11{}. The demand is a reconstruction. A difference counts "
                  "when its paired 95% interval leaves "
                  "out zero; \"marginal\" is taken to mean within 5%.",
                  design.seeds, design.grid_seeds,
                  design.sumo_arguments.empty() ? "" : ", in short runs that only check the machinery"));
  page.table(claims);
  add_control_figures(page, design, results);
  add_privacy_figures(page, design, results);
  add_model_figures(page, design, results, replayed);
  return {claims, page.html()};
}

}  // namespace greenveil
