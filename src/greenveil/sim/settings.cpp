#include "greenveil/sim/settings.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/control/registry.hpp"
#include "greenveil/sim/occupancy_text.hpp"

namespace greenveil {
namespace {

// In the order of the enumerators.
const std::vector<std::string> kShareRules = {"per-red-time", "literal"};
const std::vector<std::string> kDetectors = {"own", "stop-line", "none"};
const std::vector<std::string> kConditions = {"ideal", "field"};

template <typename Value>
Json json_of(const Value& value) {
  return value;
}
Json json_of(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

/// Builds the table one section at a time.
class Table {
 public:
  void section(std::string title) { section_ = std::move(title); }

  void add(std::string name, std::string help, decltype(Setting::set) set, decltype(Setting::get) get) {
    settings.push_back({std::move(name), section_, std::move(help), std::move(set), std::move(get)});
  }

  /// The value is reached from RunSettings through the members in `path`.
  template <auto... path>
  void number(const std::string& name, double low, double high, const std::string& help) {
    const auto set = [=](RunSettings& run, const std::string& text) {
      auto& field = (run.*....*path);
      if constexpr (std::is_same_v<decltype(field), int&>) {
        field = static_cast<int>(
            count_in_range(name, text, static_cast<uint64_t>(low), static_cast<uint64_t>(high)));
      } else {
        field = number_in_range(name, text, low, high);
      }
    };
    add(name, help, set, [](const RunSettings& run) { return json_of((run.*....*path)); });
  }

  /// An enumeration, whose `names` must outlive the table.
  template <auto... path>
  void choice(const std::string& name, const std::vector<std::string>& names, const std::string& help) {
    const auto set = [name, &names](RunSettings& run, const std::string& text) {
      auto& field = (run.*....*path);
      field = static_cast<std::remove_reference_t<decltype(field)>>(choice_among(name, text, names));
    };
    add(name, help, set,
        [&names](const RunSettings& run) { return Json(names[static_cast<size_t>((run.*....*path))]); });
  }

  template <auto member>
  void control(const std::string& name, double low, double high, const std::string& help) {
    number<&RunSettings::control, member>(name, low, high, help);
  }

  template <auto member>
  void timing(const std::string& name, double low, double high, const std::string& help) {
    number<&RunSettings::timing, member>(name, low, high, help);
  }

  std::vector<Setting> settings;

 private:
  std::string section_;
};

void add_run_settings(Table& table) {
  table.section("Run");
  table.add(
      "controller", "One of " + join(controller_names(), ", "),
      [](RunSettings& run, const std::string& text) {
        run.controller = controller_names()[choice_among("controller", text, controller_names())];
      },
      [](const RunSettings& run) { return Json(run.controller); });
  table.number<&RunSettings::penetration>("penetration", 0, 1, "Share of vehicles that are connected");
  table.add(
      "seed", "Seeds SUMO and everything else. Without it, run takes the configuration's own, if any",
      [](RunSettings& run, const std::string& text) {
        run.seed = count_in_range("seed", text, 0, INT32_MAX);
      },
      [](const RunSettings& run) { return Json(run.seed); });
  table.number<&RunSettings::zone_m>("zone", 10, 5000,
                                     "Metres from the stop line within which vehicles take part");
  table.number<&RunSettings::max_gap_s>("max-gap", 0.1, 60, "Seconds of gap that end an actuated green");
  table.choice<&RunSettings::detectors>(
      "detectors", kDetectors,
      "The loops that predictive may read: own (its actuated program's), stop-line (on every lane) or none");
  table.choice<&RunSettings::conditions>(
      "conditions", kConditions, "ideal, or field: what a real on-board unit knows and a real radio loses");
  table.add(
      "survey",
      "A survey.json of the scenario. predictive starts from its penetration, its rates and the plans "
      "retimed from it",
      [](RunSettings& run, const std::string& text) { run.survey = text; },
      [](const RunSettings& run) { return run.survey ? Json(run.survey->string()) : Json(); });
  table.add(
      "leave-alone", "Signals that keep their own programs, with commas between their ids",
      [](RunSettings& run, const std::string& text) {
        run.leave_alone = split(text, ", ");
        std::ranges::sort(run.leave_alone);
      },
      [](const RunSettings& run) { return Json(run.leave_alone); });
}

void add_road_user_settings(Table& table) {
  table.section("Road users");
  table.add(
      "priority", "on, or off: whether buses, trams and emergency vehicles ask for it",
      [](RunSettings& run, const std::string& text) {
        run.priority = choice_among("priority", text, {"on", "off", "true", "false"}) % 2 == 0;
      },
      [](const RunSettings& run) { return Json(run.priority ? "on" : "off"); });
  table.add(
      "occupancy", "People in each kind of road user; those not named keep their number",
      [](RunSettings& run, const std::string& text) { run.control.occupancies = occupancies_from(text); },
      [](const RunSettings& run) { return Json(text_of(run.control.occupancies)); });
}

void add_privacy_settings(Table& table) {
  table.section("Privacy");
  table.add(
      "mechanism", "One of " + join(mechanism_names(), ", ") + "; each controller has its own default",
      [](RunSettings& run, const std::string& text) {
        run.mechanism = static_cast<Mechanism>(choice_among("mechanism", text, mechanism_names()));
      },
      [](const RunSettings& run) { return Json(mechanism_name(mechanism_of(run))); });
  table.control<&ControlSettings::epsilon>(
      "epsilon", 0.01, kMostEpsilon,
      "two-server and secure: all that a vehicle spends on one visit to one signal");
  table.number<&RunSettings::trip_epsilon>(
      "trip-epsilon", 0, 1e6, "two-server and secure: all that it spends on a trip (default: no bound)");
  table.number<&RunSettings::tolerance, &Tolerance::colluding>(
      "colluding", 0, 1, "secure: share of a roster that may collude with the data centre");
  table.number<&RunSettings::tolerance, &Tolerance::dropping>("dropping", 0, 0.5,
                                                              "secure: share of a roster that may drop out");
  table.control<&ControlSettings::answers>(
      "answers", 1, 10, "secure: answers that the paper's controllers divide a visit's epsilon into");
  table.number<&RunSettings::loss>("loss", 0, 1,
                                   "Chance that a vehicle, or one of its messages, is lost in a round");
  table.control<&ControlSettings::identification_risk>(
      "p-dire", 1e-6, 0.5, "paper: allowed risk of being placed in one direction");
  table.control<&ControlSettings::directions>("directions", 1, 64, "paper: directions that share that risk");
  table.control<&ControlSettings::epsilon_floor>("epsilon-floor", 0.01, 20,
                                                 "paper: least epsilon, for few vehicles");
  table.control<&ControlSettings::position_bound>("qe", 0.1, 1000,
                                                  "Sensitivity of queue positions, in vehicles");
  table.control<&ControlSettings::time_bound>("phi", 0.01, 100, "Sensitivity of arrival times, in red times");
}

void add_signal_settings(Table& table) {
  table.section("Signal limits, in seconds (default: the network's own)");
  table.timing<&TimingOverrides::min_green_s>("min-green", 1, 600, "Least green");
  table.timing<&TimingOverrides::max_green_s>("max-green", 1, 600, "Longest green");
  table.timing<&TimingOverrides::yellow_s>("yellow", 1, 30, "Length of every yellow");
  table.timing<&TimingOverrides::red_clearance_s>("red-clearance", 0, 30, "Least red after every yellow");
  table.number<&RunSettings::max_wait_s>("max-wait", 10, 3600, "Wait after which a movement is hurried to");
}

void add_model_settings(Table& table) {
  table.section("The paper's model");
  table.control<&ControlSettings::scenarios>("scenarios", 1, 20000, "Rates that privacy-tsp samples");
  table.control<&ControlSettings::min_cycle_s>("min-cycle", 0, 3600, "Shortest planned cycle, in seconds");
  table.control<&ControlSettings::max_cycle_s>(
      "max-cycle", 1, 3600, "Longest planned cycle (default: 180 s, or the signal's own if longer)");
  table.control<&ControlSettings::startup_lost_s>("startup-lost", 0, 30, "Seconds lost as a queue starts");
  table.control<&ControlSettings::yellow_lost_s>("yellow-lost", 0, 30, "Seconds of yellow that go unused");
  table.control<&ControlSettings::headway_s>("headway", 0.1, 30, "Seconds between vehicles leaving a queue");
  table.control<&ControlSettings::jam_spacing_m>("jam-spacing", 1, 100,
                                                 "Metres from one queued vehicle to the next");
  table.control<&ControlSettings::queued_below_kmh>("queue-speed", 0.1, 100,
                                                    "km/h below which a vehicle is queued");
  table.control<&ControlSettings::history>("history", 1, 1000,
                                           "Decisions behind stream shares and the head count");
  table.control<&ControlSettings::rate_history>("rate-history", 1, 100,
                                                "Decisions behind the total arrival rate");
  table.control<&ControlSettings::max_lane_rate>("max-rate", 0.01, 10,
                                                 "Highest estimate, in vehicles a second a lane");
  table.choice<&RunSettings::control, &ControlSettings::share_rule>(
      "shares", kShareRules, "per-red-time, or literal for Eq. 6 as printed");
}

}  // namespace

const std::vector<Setting>& all_settings() {
  static const std::vector<Setting> settings = [] {
    Table table;
    add_run_settings(table);
    add_road_user_settings(table);
    add_privacy_settings(table);
    add_signal_settings(table);
    add_model_settings(table);
    return table.settings;
  }();
  return settings;
}

std::vector<std::string> controller_names() {
  std::vector<std::string> names = {std::string(kAsIs), std::string(kActuated)};
  for (const ControllerKind& kind : controller_kinds()) names.push_back(kind.name);
  // A program may have registered a controller of its own under this name.
  if (find_controller(std::string(kLoops)) == nullptr) names.emplace_back(kLoops);
  return names;
}

std::optional<Mechanism> mechanism_of(const RunSettings& settings) {
  const ControllerKind* kind = find_controller(settings.controller);
  if (kind == nullptr) return std::nullopt;
  return settings.mechanism.value_or(kind->default_mechanism);
}

void validate(const RunSettings& settings) {
  RunSettings copy = settings;
  for (const Setting& setting : all_settings()) {
    const Json value = setting.get(settings);
    if (value.is_number())
      setting.set(copy, value.is_number_float() ? fmt::format("{}", value.get<double>()) : value.dump());
  }
  choice_among("controller", settings.controller, controller_names());
  if (const ControllerKind* kind = find_controller(settings.controller))
    require_mechanism_fits(*kind, mechanism_of(settings).value());

  const ControlSettings& control = settings.control;
  if (control.identification_risk * control.directions >= 1) {
    reject("p-dire is {}, but must be below 1 / {} directions", control.identification_risk,
           control.directions);
  }
  if (control.max_cycle_s && control.min_cycle_s > *control.max_cycle_s) {
    reject("limits cannot all hold: min-cycle {} is above max-cycle {}", control.min_cycle_s,
           *control.max_cycle_s);
  }
  validate(settings.timing);
  (void)occupancies_from(text_of(control.occupancies));
}

RunSettings without_idle_settings(RunSettings settings) {
  const RunSettings standard;
  const ControllerKind* kind = find_controller(settings.controller);
  if (kind == nullptr) {
    settings.penetration = standard.penetration;
    settings.loss = standard.loss;
    settings.detectors = standard.detectors;
    settings.conditions = standard.conditions;
    settings.survey = standard.survey;
    // Occupancies weigh the delay for each person under any controller.
    settings.control = {.occupancies = settings.control.occupancies};
    if (settings.controller != kLoops) settings.priority = standard.priority;
  }
  if (kind == nullptr ||
      (!has_a_budget(kind->default_mechanism) && mechanism_of(settings) == kind->default_mechanism)) {
    settings.control.epsilon = standard.control.epsilon;
    settings.trip_epsilon = standard.trip_epsilon;
    settings.tolerance = standard.tolerance;
  }
  if (mechanism_of(settings) == Mechanism::kTwoServer) settings.tolerance = standard.tolerance;
  return settings;
}

Json to_json(const RunSettings& settings) {
  Json json = {{"scenario", settings.scenario}};
  for (const Setting& setting : all_settings()) {
    std::string key = setting.name;
    std::ranges::replace(key, '-', '_');
    json[key] = setting.get(settings);
  }
  json["skip_crypto"] = settings.skip_crypto;
  json["sumo_arguments"] = settings.sumo_arguments;
  return json;
}

}  // namespace greenveil
