#include "greenveil/sim/simulation.hpp"

#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include <algorithm>
#include <deque>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/sim/reference_junction.hpp"
#include "greenveil/sim/road_signal.hpp"
#include "greenveil/sim/site/scenario.hpp"
#include "greenveil/sim/sumo/blame.hpp"
#include "greenveil/sim/sumo/census.hpp"
#include "greenveil/sim/sumo/command.hpp"
#include "greenveil/sim/sumo/event_counter.hpp"
#include "greenveil/sim/sumo/gui.hpp"
#include "greenveil/sim/sumo/signal_reader.hpp"
#include "greenveil/sim/survey/head_start.hpp"
#include "greenveil/sim/trip_summary.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;
using Sumo = libsumo::Simulation;

/// With no end time, a run ends once no vehicle has moved for this long.
constexpr double kGridlockS = 3600;
constexpr int kStepsBetweenReports = 50;
constexpr int kDecisionFormatVersion = 1;

void require_signals(const std::vector<std::string>& named) {
  const std::vector<std::string> ids = libsumo::TrafficLight::getIDList();
  for (const std::string& id : named) {
    if (std::ranges::count(ids, id) == 0)
      reject("leave-alone names '{}', but the network has no such signal", id);
  }
}

class World {
 public:
  World(const RunSettings& settings, const ScoredPeriod& period, const HeadStart& head_start)
      : settings_(settings),
        period_(period),
        head_start_(head_start),
        fleet_(adopt_signals(), settings),
        aggregator_(settings),
        census_(period) {}

  void run(const std::function<void(double)>& progress, Watcher* watcher) {
    if (watcher != nullptr) watcher->start();
    const double begin_s = Sumo::getTime();
    const double end_s = Sumo::getEndTime();
    if (settings_.trace != Trace::kNone) {
      // The trace starts once traffic has built up, if the run is long enough for that.
      const double settled_s = std::max(begin_s + kTracedS, period_.begin_s);
      const double start_s = end_s < 0 ? begin_s : std::max(begin_s, std::min(settled_s, end_s - kTracedS));
      for (size_t signal = 0; signal < std::min(kTracedSignals, signals_.size()); ++signal)
        signals_[signal].start_trace(start_s);
    }
    double now_s = begin_s;
    for (int step = 0; end_s >= 0 ? now_s < end_s - kInstantS : traffic_remains(now_s); ++step) {
      for (RoadSignal& signal : signals_) signal.tick(now_s, period_.contains(now_s), fleet_, aggregator_);
      blaming_the_scenario(settings_.scenario, [] { Sumo::step(); });
      now_s = Sumo::getTime();
      fleet_.update(now_s, period_.contains(now_s));
      events_.update();
      pass_on_requests(now_s);
      census_.update(now_s);
      if (watcher != nullptr) watcher->step(now_s);
      if (step % kStepsBetweenReports == 0)
        progress(end_s >= 0 ? (now_s - begin_s) / (end_s - begin_s) : share_arrived());
    }
  }

  [[nodiscard]] const std::string& decisions() const { return decisions_; }

  [[nodiscard]] const Census& census() const { return census_; }

  [[nodiscard]] Json trace() const {
    Json trace = aggregator_.trace();
    trace["signals"] = Json::array();
    for (const RoadSignal& signal : signals_) {
      if (signal.trace()) trace["signals"].push_back(signal.trace()->to_json());
    }
    return trace;
  }

  /// All of the summary that does not come from the trip file.
  [[nodiscard]] Json findings() const {
    Json signals = Json::array();
    Json notes = notes_;
    size_t residual_vehicles = 0;
    size_t cycles = 0;
    for (const RoadSignal& signal : signals_) {
      const Junction& junction = signal.junction();
      const ResidualMeter& meter = signal.meter();
      const Fleet::Delay approach = fleet_.delay_at(signals.size());
      residual_vehicles += meter.residual_vehicles();
      cycles += meter.cycles();
      signals.push_back(
          {{"id", junction.id},
           {"rings", junction.ring_count()},
           {"phases", junction.phases.size()},
           {"vehicles", approach.vehicles},
           {"delay_s", approach.total_s / std::max(1.0, static_cast<double>(approach.vehicles))},
           {"cycles", meter.cycles()},
           {"residual_vehicles", per_cycle(meter.residual_vehicles(), meter.cycles())}});
      for (const std::string& note : junction.notes)
        notes.push_back(fmt::format("signal '{}': {}", junction.id, note));
    }
    Json left_alone = Json::array();
    for (const LeftAlone& signal : left_alone_)
      left_alone.push_back({{"id", signal.id}, {"reason", signal.reason}});
    return {{"residual_vehicles", per_cycle(residual_vehicles, cycles)},
            {"teleports", events_.teleports()},
            {"collisions", events_.collisions()},
            {"signals_controlled", settings_.controller == kAsIs ? 0 : signals_.size()},
            {"signals_left_alone", left_alone},
            {"privacy", aggregator_.account()},
            {"priority", public_vehicles_.findings()},
            {"signals", signals},
            {"notes", notes}};
  }

 private:
  static double per_cycle(size_t vehicles, size_t cycles) {
    return static_cast<double>(vehicles) / static_cast<double>(std::max<size_t>(1, cycles));
  }

  void pass_on_requests(double now_s) {
    for (const PublicVehicles::Message& message : public_vehicles_.update(now_s, period_.contains(now_s))) {
      const auto asked = [&](const RoadSignal& signal) { return signal.junction().id == message.signal; };
      const auto signal = std::ranges::find_if(signals_, asked);
      if (settings_.priority && signal != signals_.end()) signal->hear(message, now_s);
    }
  }

  [[nodiscard]] double share_arrived() const {
    const auto arrived = static_cast<double>(events_.arrivals());
    return arrived / std::max(1.0, arrived + Sumo::getMinExpectedNumber());
  }

  DecisionLog log_for(const std::string& signal) {
    if (!settings_.decisions) return {};
    return [this, signal](const Decision& decision) {
      decisions_ += to_text({{"format_version", kDecisionFormatVersion},
                             {"time_s", decision.time_s},
                             {"signal", signal},
                             {"subject", decision.subject},
                             {"action", decision.action},
                             {"reason", decision.reason}},
                            -1) +
                    "\n";
    };
  }

  std::vector<std::string> adopt_signals() {
    NetworkSignals network = read_signals(settings_.zone_m);
    left_alone_ = std::move(network.others);
    require_signals(settings_.leave_alone);
    const LaneFeeders feeders = read_lane_feeders();
    std::vector<std::string> ids;
    for (const Program& program : network.programs) {
      try {
        if (std::ranges::count(settings_.leave_alone, program.id) > 0)
          throw Uncontrollable("--leave-alone names it");
        const auto surveyed = head_start_.traffic.find(program.id);
        signals_.emplace_back(
            program, ids.size(), settings_, neighbourhood_, feeders, log_for(program.id),
            surveyed == head_start_.traffic.end() ? std::nullopt : std::optional(surveyed->second));
        ids.push_back(program.id);
        if (settings_.controller == kAsIs)
          left_alone_.push_back({program.id, "as-is runs the network's own programs"});
      } catch (const Uncontrollable& reason) {
        left_alone_.push_back({program.id, reason.what()});
      }
    }
    return ids;
  }

  bool traffic_remains(double now_s) {
    if (Sumo::getMinExpectedNumber() == 0) return false;
    if (now_s < next_gridlock_check_s_) return true;
    next_gridlock_check_s_ = now_s + kGridlockS / 10;
    const std::vector<std::string> ids = libsumo::Vehicle::getIDList();
    const auto stuck = [](const std::string& id) {
      return libsumo::Vehicle::getWaitingTime(id) >= kGridlockS;
    };
    if (ids.empty() || !std::ranges::all_of(ids, stuck)) return true;
    notes_.push_back(fmt::format("the run ended in gridlock at {:g} s: no vehicle had moved for {:g} s",
                                 now_s, kGridlockS));
    return false;
  }

  const RunSettings& settings_;
  ScoredPeriod period_;
  const HeadStart& head_start_;
  std::string decisions_;
  Neighbourhood neighbourhood_;
  std::deque<RoadSignal> signals_;
  std::vector<LeftAlone> left_alone_;
  std::vector<std::string> notes_;
  Fleet fleet_;
  Aggregator aggregator_;
  EventCounter events_;
  PublicVehicles public_vehicles_;
  Census census_;
  double next_gridlock_check_s_ = 0;
};

/// SUMO puts the output prefix, which may hold the time or a folder, before every file's name.
void collect_trip_file(const fs::path& folder, const SumoCommand& command, const fs::path& destination) {
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder.parent_path())) {
    const std::string name = entry.path().lexically_relative(folder);
    if (!name.ends_with(kTripFileName)) continue;
    if (const std::optional<fs::path>& wanted = command.user_trip_file) {
      const std::string prefix = name.substr(0, name.size() - std::string_view(kTripFileName).size());
      const bool discarded =
          wanted->filename() == "NUL" || wanted->filename() == "nul" || fs::is_other(*wanted);
      if (!discarded)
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

  blaming_the_scenario(settings.scenario, [&] { Sumo::start(command.words); });
  if (!Sumo::isLoaded()) reject("{}: SUMO loaded no simulation with these options", settings.scenario);
  if (settings.gui) listen_for_events_under_gui();
  const double begin_s = Sumo::getTime();
  World world(settings, period, head_start);
  world.run(progress, watcher);
  if (settings.decisions) write_atomically(*settings.decisions, world.decisions());
  const Json findings = world.findings();
  const Json trace = world.trace();
  const double end_s = Sumo::getTime();
  const TripSightings seen = world.census().sightings(end_s);
  if (settings.gui) {
    finish_outputs_under_gui(begin_s);
  } else {
    Sumo::close();
  }

  collect_trip_file(trip_folder, command, scratch / kTripFileName);
  const TripFigures trips =
      read_trips(scratch / kTripFileName, period, end_s, seen, settings.control.occupancies);
  Json summary = {{"format_version", kSummaryFormatVersion},
                  {"greenveil_version", GREENVEIL_VERSION},
                  {"settings", to_json(settings)}};
  summary.update(to_json(trips));
  summary.update(findings);
  for (const std::string& note : notes_on(trips)) summary["notes"].push_back(note);
  return {{"summary", summary}, {"trace", trace}};
}

}  // namespace greenveil
