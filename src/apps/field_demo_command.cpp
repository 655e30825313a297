#include <chrono>

#include "greenveil/apps/commands.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/control/registry.hpp"
#include "greenveil/formats/field_sites.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/sim/run.hpp"
#include "greenveil/testbed/testbed.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

struct Options {
  std::optional<fs::path> junction;
  std::optional<fs::path> out;
  RunSettings settings{.skip_crypto = true};
  size_t minutes = 10;
  double speed = HUGE_VAL;
  bool json = false;
  bool no_priority = false;
};

double delay_in_a_run(const std::vector<Site>& sites, const Options& options) {
  const ScratchDirectory scratch;
  RunSettings settings = options.settings;
  settings.scenario = write_junction_files(sites, scratch.path());
  settings.zone_m = std::ranges::max(sites, {}, &Site::zone_m).zone_m;
  return run(settings).summary["delay_s"];
}

void play(Testbed& bed, const Options& options) {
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

Json run_demo(Options& options) {
  std::vector<std::string> dropped;
  const std::vector<Site> sites =
      options.junction ? read_field_sites(*options.junction, &dropped) : std::vector{reference_site()};
  for (const std::string& id : dropped)
    fmt::print(stderr,
               "Note: junction {} runs without its pedestrians, as the test bed has no push buttons\n", id);
  if (find_controller(options.settings.controller) == nullptr)
    reject("{} is a baseline for simulation, and cannot command a cabinet", options.settings.controller);
  options.settings.priority = !options.no_priority;
  options.settings.mechanism = field_mechanism_of(options.settings);
  require_mechanism_fits(*find_controller(options.settings.controller), *options.settings.mechanism);
  if (options.out) create_output_directory(*options.out);
  options.settings.sumo_arguments = {"--end", std::to_string(60 * options.minutes)};
  // This forks, so it comes before any thread.
  const double run_delay_s = delay_in_a_run(sites, options);

  Testbed bed(sites, options.settings);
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
                    {"by_class", delays_by_class(trips)}};
    keep_records(deployment, options.out);
    return summary;
  } catch (const std::exception&) {
    keep_records(deployment, options.out);
    throw;
  }
}

void print_summary(const Json& summary, const Options& options) {
  const auto seconds = [&](const char* key) { return fmt::format("{:.1f} s", summary[key].get<double>()); };
  Rows rows = {{"Controller", summary["controller"]},
               {"Mechanism", summary["mechanism"]},
               {"Vehicles", summary["vehicles"].dump()},
               {"Delay, through the broker and the cabinet", seconds("delay_s")},
               {"Delay, in greenveil run", seconds("delay_in_run_s")},
               {"Rounds released", summary["rounds_released"].dump()},
               {"Rounds aborted", summary["rounds_aborted"].dump()},
               {"Writes to the cabinet", summary["cabinet_writes"].dump()}};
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
  const auto options = std::make_shared<Options>();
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
  command.flag("json", "Print the summary as JSON instead of a table", options->json);
  command.flag("no-priority", "As for run", options->no_priority);
  for (const char* name : {"controller", "penetration", "seed", "epsilon", "conditions"}) {
    const Setting& setting = *std::ranges::find(all_settings(), name, &Setting::name);
    command.option(
        name, "VALUE", "As for run",
        [&setting, &settings = options->settings](const std::string& text) { setting.set(settings, text); });
  }
  command.on_run([options] {
    const Json summary = run_demo(*options);
    if (options->json) return fmt::print("{}\n", to_text(summary));
    print_summary(summary, *options);
  });
}

}  // namespace greenveil
