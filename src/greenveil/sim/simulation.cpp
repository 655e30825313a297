#include "greenveil/sim/simulation.hpp"

#include <libsumo/Simulation.h>

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/sim/reference_junction.hpp"
#include "greenveil/sim/signal_roster.hpp"
#include "greenveil/sim/site/scenario.hpp"
#include "greenveil/sim/sumo/blame.hpp"
#include "greenveil/sim/sumo/census.hpp"
#include "greenveil/sim/sumo/command.hpp"
#include "greenveil/sim/sumo/event_counter.hpp"
#include "greenveil/sim/sumo/gui.hpp"
#include "greenveil/sim/sumo/open_end.hpp"
#include "greenveil/sim/sumo/options.hpp"
#include "greenveil/sim/survey/head_start.hpp"
#include "greenveil/sim/trip_summary.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;
using libsumo::Simulation;

constexpr int kStepsBetweenReports = 50;

/// A mesoscopic vehicle has no lane and no place in a queue, so it has nothing to report.
void refuse_or_note_mesoscopic(const RunSettings& settings, bool watched, std::vector<std::string>& notes) {
  if (!is_switched_on(Simulation::getOption("mesosim"))) return;
  if (settings.controller != kAsIs || watched) {
    reject(
        "{}: mesosim is on, and mesoscopic vehicles have no lane or place in a queue to report; add -- "
        "--mesosim false",
        settings.scenario);
  }
  notes.emplace_back(
      "mesosim is on: only the figures of whole trips mean anything, and no controller can run");
}

class World {
 public:
  World(const RunSettings& settings, const ScoredPeriod& period, const HeadStart& head_start)
      : settings_(settings),
        period_(period),
        signals_(settings, head_start),
        fleet_(signals_.ids(), settings),
        aggregator_(settings),
        census_(period) {}

  void run(const std::function<void(double)>& progress, Watcher* watcher) {
    if (watcher != nullptr) watcher->start();
    const double begin_s = Simulation::getTime();
    const double end_s = Simulation::getEndTime();
    if (settings_.trace != Trace::kNone) {
      // The trace starts once traffic has built up, if the run is long enough for that.
      const double settled_s = std::max(begin_s + kTracedS, period_.begin_s);
      const double start_s = end_s < 0 ? begin_s : std::max(begin_s, std::min(settled_s, end_s - kTracedS));
      signals_.start_traces(start_s);
    }
    double now_s = begin_s;
    for (int step = 0; end_s >= 0 ? now_s < end_s - kInstantS : open_end_.goes_on(now_s); ++step) {
      for (RoadSignal* signal : signals_.advance(now_s))
        signal->tick(now_s, period_.contains(now_s), fleet_, aggregator_);
      blaming_the_scenario(settings_.scenario, [] { Simulation::step(); });
      now_s = Simulation::getTime();
      fleet_.update(now_s, period_.contains(now_s));
      events_.update();
      pass_on_requests(now_s);
      census_.update(now_s);
      if (watcher != nullptr) watcher->step(now_s);
      if (step % kStepsBetweenReports == 0)
        progress(end_s >= 0 ? (now_s - begin_s) / (end_s - begin_s) : share_arrived());
    }
  }

  [[nodiscard]] const std::string& decisions() const { return signals_.decisions(); }

  [[nodiscard]] const Census& census() const { return census_; }

  [[nodiscard]] Json trace() const {
    Json trace = aggregator_.trace();
    trace["signals"] = signals_.traces();
    return trace;
  }

  /// All of the summary that does not come from the trip file.
  [[nodiscard]] Json findings() const {
    const SignalRoster::Findings signals = signals_.findings(fleet_);
    std::vector<std::string> notes = signals.notes;
    if (const std::optional<std::string>& note = open_end_.note()) notes.insert(notes.begin(), *note);
    return {{"residual_vehicles", signals.residual_vehicles},
            {"teleports", events_.teleports()},
            {"collisions", events_.collisions()},
            {"signals_controlled", signals.controlled},
            {"signals_left_alone", signals.left_alone},
            {"privacy", aggregator_.account()},
            {"priority", public_vehicles_.findings()},
            {"signals", signals.figures},
            {"notes", notes}};
  }

 private:
  void pass_on_requests(double now_s) {
    for (const PublicVehicles::Message& message : public_vehicles_.update(now_s, period_.contains(now_s))) {
      RoadSignal* signal = signals_.find(message.signal);
      if (settings_.priority && signal != nullptr) signal->hear(message, now_s);
    }
  }

  [[nodiscard]] double share_arrived() const {
    const auto arrived = static_cast<double>(events_.arrivals());
    return arrived / std::max(1.0, arrived + Simulation::getMinExpectedNumber());
  }

  const RunSettings& settings_;
  ScoredPeriod period_;
  SignalRoster signals_;
  Fleet fleet_;
  Aggregator aggregator_;
  EventCounter events_;
  PublicVehicles public_vehicles_;
  Census census_;
  OpenEnd open_end_;
};

/// SUMO puts the output prefix, which may hold the time or a folder, before every file's name.
void collect_trip_file(const fs::path& folder, const SumoCommand& command, const fs::path& destination) {
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder.parent_path())) {
    const std::string name = entry.path().lexically_relative(folder);
    if (!name.ends_with(kTripFileName)) continue;
    if (const std::optional<fs::path>& wanted = command.user_trip_file) {
      const std::string prefix = name.substr(0, name.size() - std::string_view(kTripFileName).size());
      if (!fs::is_other(*wanted))
        copy_atomically(entry.path(), wanted->parent_path() / (prefix + wanted->filename().string()));
    }
    fs::rename(entry.path(), destination);
    return;
  }
  throw std::runtime_error("SUMO wrote no trip file");
}

fs::path configuration_for(const RunSettings& settings, const fs::path& folder) {
  if (is_built_in(settings.scenario)) return write_reference_scenario(settings, folder);
  if (is_junction_file(settings.scenario))
    return write_scenario(read_sites(settings.scenario), folder, settings.seed);
  return settings.scenario;
}

}  // namespace

Json simulate(const RunSettings& settings, const fs::path& scratch,
              const std::function<void(double)>& progress) {
  return simulate(settings, scratch, progress, nullptr);
}

Json simulate(const RunSettings& settings, const fs::path& scratch,
              const std::function<void(double)>& progress, Watcher* watcher) {
  const ScoredPeriod period = is_built_in(settings.scenario) ? kReferenceScoredPeriod : ScoredPeriod{};
  const fs::path configuration = configuration_for(settings, scratch / kScenarioFolder);
  const fs::path trip_folder = scratch / "sumo" / "trips";
  RunSettings with_plans = settings;
  HeadStart head_start;
  if (without_idle_settings(settings).survey) {
    head_start = head_start_for(settings, scratch / "survey");
    with_plans.sumo_arguments.insert(with_plans.sumo_arguments.end(), {"-a", head_start.plans});
  }
  const SumoCommand command = sumo_command(configuration, with_plans, trip_folder / kTripFileName);
  fs::create_directories(trip_folder);
  fs::create_directories((trip_folder / fs::path(command.output_prefix).relative_path()).parent_path());

  blaming_the_scenario(settings.scenario, [&] { Simulation::start(command.words); });
  if (!Simulation::isLoaded()) reject("{}: SUMO loaded no simulation with these options", settings.scenario);
  std::vector<std::string> notes = command.notes;
  refuse_or_note_mesoscopic(settings, watcher != nullptr, notes);
  if (settings.gui) listen_for_events_under_gui();
  const double begin_s = Simulation::getTime();
  World world(settings, period, head_start);
  world.run(progress, watcher);
  if (settings.decisions) write_atomically(*settings.decisions, world.decisions());
  const Json findings = world.findings();
  const Json trace = world.trace();
  const double end_s = Simulation::getTime();
  const TripSightings seen = world.census().sightings(end_s);
  if (settings.gui) {
    finish_outputs_under_gui(begin_s);
  } else {
    Simulation::close();
  }

  collect_trip_file(trip_folder, command, scratch / kTripFileName);
  const TripFigures trips =
      read_trips(scratch / kTripFileName, period, end_s, seen, settings.control.occupancies);
  Json summary = {{"format_version", kSummaryFormatVersion},
                  {"greenveil_version", GREENVEIL_VERSION},
                  {"settings", to_json(settings)}};
  summary.update(to_json(trips));
  summary.update(findings);
  std::ranges::copy(notes_on(trips), std::back_inserter(notes));
  std::ranges::copy(notes_on_sites(settings.scenario), std::back_inserter(notes));
  for (const std::string& note : notes) summary["notes"].push_back(note);
  return {{"summary", summary}, {"trace", trace}};
}

}  // namespace greenveil
