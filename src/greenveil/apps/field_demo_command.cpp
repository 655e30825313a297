#include <chrono>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/setting_options.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/control/registry.hpp"
#include "greenveil/field/control/control_mode.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/sim/run.hpp"
#include "greenveil/testbed/testbed.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

struct DemoFlags {
  std::optional<fs::path> junction;
  std::optional<fs::path> out;
  RunSettings settings{.skip_crypto = true};
  size_t minutes = 10;
  double speed = HUGE_VAL;
  bool json = false;
  bool no_priority = false;
  std::vector<std::string> cabinet_flags;
};

double delay_in_a_run(const std::vector<Site>& sites, const DemoFlags& options) {
  const ScratchDirectory scratch;
  RunSettings settings = options.settings;
  settings.scenario = write_junction_files(sites, scratch.path());
  settings.zone_m = std::ranges::max(sites, {}, &Site::zone_m).zone_m;
  return run(settings).summary["delay_s"];
}

void play(Testbed& bed, const DemoFlags& options) {
  const StopSignals stops;
  ProgressLine progress("field demo");
  const auto start = std::chrono::steady_clock::now();
  const size_t ticks = options.minutes * 60 * Testbed::kTicksASecond;
  for (size_t tick = 1; tick <= ticks; ++tick) {
    bed.tick();
    progress.show(static_cast<double>(tick) / static_cast<double>(ticks));
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    const double due_s = static_cast<double>(tick) / Testbed::kTicksASecond / options.speed;
    if (stops.received(std::max(0.0, due_s - elapsed.count()))) throw Interrupted();
  }
  // The road is a second behind the clock.
  bed.tick();
}

void keep_records(Deployment& deployment, const std::optional<fs::path>& out) {
  deployment.stop_all();
  if (!out) return;
  for (const fs::path& file : fs::directory_iterator(deployment.path(""))) {
    if (fs::is_regular_file(file)) copy_atomically(file, *out / file.filename());
  }
}

Json delays_by_class(const TripFigures& trips) {
  Json classes = Json::object();
  for (size_t kind = 0; kind < trips.by_class.size(); ++kind) {
    const ClassFigures& figures = trips.by_class[kind];
    if (figures.count > 0)
      classes[std::string(kRoadUserNames[kind])] = {{"count", figures.count}, {"delay_s", figures.delay_s}};
  }
  return classes;
}

/// The mean over the junctions.
Json seconds_by_mode(const Deployment& deployment) {
  Json seconds = Json::object();
  const size_t sites = deployment.sites().size();
  for (const char* mode : kControlModeNames) {
    double total_s = 0;
    for (size_t site = 0; site < sites; ++site)
      total_s += deployment.metric(deployment.name_at(site, "control"), seconds_in_mode_series(mode));
    if (total_s >= 0.5) seconds[mode] = std::round(total_s / static_cast<double>(sites));
  }
  return seconds;
}

Json run_demo(DemoFlags& options) {
  const std::vector<Site> sites =
      options.junction ? read_sites(*options.junction) : std::vector{reference_site()};
  if (find_controller(options.settings.controller) == nullptr)
    reject("{} is a baseline for simulation, and cannot command a cabinet", options.settings.controller);
  options.settings.priority = !options.no_priority;
  options.settings.mechanism = field_mechanism_of(options.settings);
  require_mechanism_fits(*find_controller(options.settings.controller), *options.settings.mechanism);
  if (options.out) create_output_directory(*options.out);
  options.settings.sumo_arguments = {"--end", std::to_string(60 * options.minutes)};
  // This forks, so it comes before any thread.
  const double run_delay_s = delay_in_a_run(sites, options);

  Testbed bed(sites, options.settings, options.cabinet_flags);
  Deployment& deployment = bed.deployment();
  try {
    bed.start_control();
    bed.start_vehicle_service();
    for (const auto& [role, address] : deployment.pages())
      fmt::print(stderr, "{:<10} http://{}/metrics\n", role, address.text());
    play(bed, options);
    const TripFigures trips = bed.finish();
    const auto count = [&](const std::string& role, const char* series) {
      return std::llround(deployment.metric(role, series));
    };
    const auto count_at_controls = [&](const char* series) {
      long long total = 0;
      for (size_t site = 0; site < sites.size(); ++site)
        total += count(deployment.name_at(site, "control"), series);
      return total;
    };
    Json summary = {{"format_version", 1},
                    {"controller", options.settings.controller},
                    {"mechanism", mechanism_name(options.settings.mechanism)},
                    {"vehicles", trips.vehicles},
                    {"delay_s", trips.delay_s},
                    {"delay_in_run_s", run_delay_s},
                    {"rounds_released", count("datacentre", R"(rounds_total{outcome="released"})")},
                    {"rounds_aborted", count("datacentre", R"(rounds_total{outcome="aborted"})")},
                    {"rounds_of_vehicle_service", count("vehicle", "answers_sent_total")},
                    {"cabinet_writes", count_at_controls("writes_total")},
                    {"junctions", sites.size()},
                    {"news_heard", count_at_controls("news_total")},
                    {"public_vehicles", bed.public_fleet().enrolled()},
                    {"public_vehicles_granted", bed.public_fleet().granted()},
                    {"by_class", delays_by_class(trips)},
                    {"seconds_by_mode", seconds_by_mode(deployment)}};
    keep_records(deployment, options.out);
    return summary;
  } catch (const std::exception&) {
    keep_records(deployment, options.out);
    throw;
  }
}

void print_summary(const Json& summary, const DemoFlags& options) {
  const auto seconds = [&](const char* key) { return fmt::format("{:.1f} s", summary[key].get<double>()); };
  Rows rows = {{"Controller", summary["controller"]},
               {"Mechanism", summary["mechanism"]},
               {"Vehicles", summary["vehicles"].dump()},
               {"Delay, through the broker and the cabinet", seconds("delay_s")},
               {"Delay, in greenveil run", seconds("delay_in_run_s")},
               {"Rounds released", summary["rounds_released"].dump()},
               {"Rounds aborted", summary["rounds_aborted"].dump()},
               {"Writes to the cabinet", summary["cabinet_writes"].dump()}};
  for (const auto& [mode, in_it_s] : summary["seconds_by_mode"].items())
    rows.push_back({"In the mode " + mode, fmt::format("{:.0f} s", in_it_s.get<double>())});
  if (summary["junctions"] > 1) rows.push_back({"News heard from neighbours", summary["news_heard"].dump()});
  for (const auto& [kind, figures] : summary["by_class"].items()) {
    if (summary["by_class"].size() > 1)
      rows.push_back({"Delay of each " + kind, fmt::format("{:.1f} s", figures["delay_s"].get<double>())});
  }
  if (summary["public_vehicles"] > 0)
    rows.push_back({"Public vehicles granted priority",
                    summary["public_vehicles_granted"].dump() + " of " + summary["public_vehicles"].dump()});
  if (options.out) rows.push_back({"Logs, events and releases", *options.out});
  print_table(rows);
}

}  // namespace

void add_field_demo_command(CommandLine& line) {
  const auto options = std::make_shared<DemoFlags>();
  Command command =
      line.add("field-demo", "Run a broker and every greenveild role on loopback, with SUMO as the road.",
               "greenveil field-demo --minutes 5 --speed 1 --out out/field");
  command.option("junction", "FILE.toml",
                 "The junction or corridor, and its traffic (default: the reference junction)",
                 [&junction = options->junction](const std::string& text) { junction = text; });
  command.option("out", "DIR", "Folder for the logs, the event log and the releases",
                 [&out = options->out](const std::string& text) { out = text; });
  command.option("minutes", "N", "Simulated minutes (default 10)",
                 count_into(options->minutes, "minutes", 1, 1440));
  command.option("speed", "N", "At most this many times real time (default: as fast as it can)",
                 number_into(options->speed, "speed", 0.1, 1e6));
  command.option("mechanism", "NAME",
                 "One of secure, two-server (default: two-server for predictive, and otherwise secure)",
                 [&settings = options->settings](const std::string& text) {
                   settings.mechanism = budgeted_mechanism_named(text);
                 });
  const auto line_fault = [&](const char* name, const char* cabinet_flag, const char* value, const char* help,
                              double most) {
    command.option(name, value, help, [=, &flags = options->cabinet_flags](const std::string& text) {
      double amount = 0;
      number_into(amount, name, 0, most)(text);
      flags.insert(flags.end(), {cabinet_flag, fmt::format("{}", amount)});
    });
  };
  line_fault("snmp-loss", "--loss", "SHARE",
             "Of the packets to and from each cabinet, this share is lost (default 0)", 1);
  line_fault("snmp-delay", "--answer-delay", "S", "Each cabinet answers this much later (default 0)", 5);
  command.flag("json", "Print the summary as JSON instead of a table", options->json);
  command.flag("no-priority", "As for run", options->no_priority);
  add_setting_options(command, {"controller", "penetration", "seed", "epsilon", "conditions", "detectors"},
                      options->settings);
  command.on_run([options] {
    const Json summary = run_demo(*options);
    if (options->json) return fmt::print("{}\n", to_text(summary));
    print_summary(summary, *options);
  });
}

}  // namespace greenveil
