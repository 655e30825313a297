#include <fmt/core.h>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/study/report/charts.hpp"
#include "greenveil/study/report/page.hpp"
#include "greenveil/study/report/reports.hpp"

namespace greenveil {
namespace {

std::string text(const Json& value) { return value.is_string() ? value.get<std::string>() : value.dump(); }
std::string epsilon_text(const Json& value) {
  return value.is_null() ? "unbounded" : fmt::format("{:.3g}", value.get<double>());
}

void add_privacy_rows(const Json& privacy, Rows& rows) {
  if (privacy["mechanism"] == "none") return;
  const bool paper = privacy["mechanism"] == "paper";
  rows.push_back(
      {"Mechanism", text(privacy["mechanism"]) +
                        (paper ? " (a baseline: its epsilon does not hold against the data centre)" : "")});
  rows.push_back({"Rounds", fmt::format("{} completed, {} aborted, {:.1f} vehicles in each",
                                        text(privacy["rounds_completed"]), text(privacy["rounds_aborted"]),
                                        privacy["vehicles_per_round"].get<double>())});
  rows.push_back({"Most epsilon spent",
                  fmt::format("{} on a visit, {} on a trip", epsilon_text(privacy["epsilon_per_visit_max"]),
                              epsilon_text(privacy["epsilon_per_trip_max"]))});
  if (paper) {
    const std::vector<double> shares = privacy["type_shares"];
    rows.push_back({"Type 1, 2, 3", fmt::format("{:.1f}%, {:.1f}%, {:.1f}%", 100 * shares[0], 100 * shares[1],
                                                100 * shares[2])});
  }
}

void add_road_user_rows(const Json& summary, Rows& rows) {
  if (!summary.contains("by_class")) return;
  for (const auto& kind : summary["by_class"].items()) {
    const Json& figures = kind.value();
    rows.push_back({"  " + kind.key(), fmt::format("{:.2f} s each for {}; longest wait {:.0f} s",
                                                   figures["delay_s"].get<double>(), text(figures["count"]),
                                                   figures["longest_wait_s"].get<double>())});
  }
  rows.push_back(
      {"  each person", fmt::format("{:.2f} s each for {:.0f}", summary["person_delay_s"].get<double>(),
                                    summary["people"].get<double>())});
}

const char* colour_of(char aspect) {
  return is_protected(aspect) ? "#00875f"
         : is_green(aspect)   ? "#7fcfae"
         : is_yellow(aspect)  ? "#f0c000"
                              : "#f3d9d6";
}

Json timing_diagram(const Json& signal) {
  std::vector<Span> spans;
  for (const Json& movement : signal["movements"]) {
    const std::string row = fmt::format("{} ({})", text(movement["name"]), text(movement["link"]));
    for (const Json& shown : signal["states"]) {
      const char* colour = colour_of(text(shown["state"]).at(movement["link"]));
      const bool same_row = !spans.empty() && spans.back().row == row;
      if (same_row && spans.back().colour == colour) continue;
      if (same_row) spans.back().to = shown["time_s"];
      spans.push_back({row, shown["time_s"], signal["end_s"], colour});
    }
  }
  return span_chart("Timing (dark green protected, light green permissive)", spans);
}

Json queue_chart(const Json& signal) {
  Plot plot{.title = "Vehicles queued at the signal, connected or not",
            .x_title = "Time (s)",
            .markers = false,
            .width = 1100};
  for (const Json& sample : signal["queues"]) {
    for (const char* series : {"true", "estimated"}) {
      if (sample.contains(series)) plot.points.push_back({series, sample["time_s"], {sample[series]}});
    }
  }
  return plot_chart(plot);
}

void add_round(ReportPage& page, const Json& round) {
  page.heading("What the data centre saw in one round", 3);
  page.paragraph(fmt::format(
      "At {:g} s, {} vehicles took part. Beyond their number, the centre learned only these sums.",
      round["time_s"].get<double>(), text(round["vehicles"])));
  Rows rows = {{"Movement", "Question", "Released", "Standard deviation of its noise"}};
  for (const Json& cell : round["cells"]) {
    rows.push_back({text(cell["movement"]), text(cell["question"]),
                    fmt::format("{:.3g}", cell["released"].get<double>()),
                    fmt::format("{:.2f}", cell["noise"].get<double>())});
  }
  page.table(rows);
}

void add_road_user_chart(ReportPage& page, const Json& summary) {
  if (!summary.contains("by_class") || summary["by_class"].size() < 2) return;
  std::vector<Bar> bars;
  for (const auto& kind : summary["by_class"].items())
    bars.push_back({kind.key(), {kind.value()["delay_s"].get<double>()}, "road users"});
  bars.push_back({"each person", {summary["person_delay_s"].get<double>()}, "people"});
  page.heading("Everyone at the junction");
  page.charts({bar_chart("Delay (s)", bars)});
}

void add_spending(ReportPage& page, const Json& spending) {
  double visits = 0;
  for (const Json& level : spending) visits += level["visits"].get<double>();
  std::vector<Bar> bars;
  for (const Json& level : spending) {
    bars.push_back({level["epsilon"] == 0 ? "nothing" : "up to " + epsilon_text(level["epsilon"]),
                    {100 * level["visits"].get<double>() / visits},
                    "visits"});
  }
  page.heading("Privacy spent");
  page.charts({bar_chart("Connected vehicles' visits (%), by epsilon spent", bars)});
}

}  // namespace

Rows summary_rows(const Json& summary) {
  const Json& settings = summary["settings"];
  Rows rows = {{"Scenario", text(settings["scenario"])},
               {"Controller", fmt::format("{}, penetration {}, seed {}", text(settings["controller"]),
                                          text(settings["penetration"]), text(settings["seed"]))},
               {"Delay", fmt::format("{:.2f} s a vehicle", summary["delay_s"].get<double>())}};
  add_road_user_rows(summary, rows);
  const size_t discarded = summary.value("discarded", size_t{0});
  rows.insert(
      rows.end(),
      {{"Stops", fmt::format("{:.2f} a vehicle", summary["stops"].get<double>())},
       {"Residual vehicles", fmt::format("{:.2f} a cycle", summary["residual_vehicles"].get<double>())},
       {"Vehicles", fmt::format("{} ({} unfinished, {}{} teleports, {} collisions)",
                                text(summary["vehicles"]), text(summary["unfinished"]),
                                discarded > 0 ? fmt::format("{} discarded, ", discarded) : "",
                                text(summary["teleports"]), text(summary["collisions"]))},
       {"Signals", fmt::format("{} controlled, {} left alone", text(summary["signals_controlled"]),
                               summary["signals_left_alone"].size())}});
  if (settings["controller"] != kAsIs) {
    for (const Json& signal : summary["signals_left_alone"])
      rows.push_back({"", text(signal["id"]) + ": " + text(signal["reason"])});
  }
  add_privacy_rows(summary["privacy"], rows);
  return rows;
}

std::string run_report(const Json& summary, const Json& trace) {
  const Json& privacy = summary["privacy"];
  const bool spends = privacy["mechanism"] != "none" && !privacy["epsilon_per_visit_max"].is_null();
  ReportPage page(
      "Greenveil run",
      fmt::format("On {}, {} gives a delay of {:.1f} s a vehicle{}.", text(summary["settings"]["scenario"]),
                  text(summary["settings"]["controller"]), summary["delay_s"].get<double>(),
                  spends ? ", and no vehicle spends over epsilon " +
                               epsilon_text(privacy["epsilon_per_visit_max"]) + " a visit"
                         : ""));
  page.table(summary_rows(summary));
  for (const Json& note : summary["notes"]) page.paragraph("Note: " + text(note));
  add_road_user_chart(page, summary);
  if (spends && !trace["spending"].empty()) add_spending(page, trace["spending"]);
  for (const Json& signal : trace["signals"]) {
    page.heading("Signal " + text(signal["id"]));
    page.charts({timing_diagram(signal), queue_chart(signal)});
    if (!signal["round"].is_null()) add_round(page, signal["round"]);
  }
  if (trace["signals"].size() < summary["signals"].size())
    page.paragraph(fmt::format("Only the first {} signals are drawn.", trace["signals"].size()));
  return page.html();
}

}  // namespace greenveil
