#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// A junction as an engineer describes it: the content of a junction.toml. Left and right are always
// as a driver sees them, whichever side traffic keeps.

namespace greenveil {

constexpr size_t kMaxLegs = 8;
constexpr size_t kMaxLanes = 12;
constexpr int kMaxPhases = 16;
constexpr size_t kMaxRings = 2;
constexpr size_t kLongestName = 48;
constexpr double kLaneWidthM = 3.2;

/// Metres east and north.
struct Point {
  double x_m = 0;
  double y_m = 0;

  bool operator==(const Point&) const = default;
};

struct Coordinates {
  double latitude = 0;
  double longitude = 0;

  bool operator==(const Coordinates&) const = default;
};

[[nodiscard]] inline double distance_m(Point from, Point to) {
  return std::hypot(to.x_m - from.x_m, to.y_m - from.y_m);
}

/// Bearings are degrees clockwise from north, from 0 to 360.
[[nodiscard]] double bearing_deg(Point from, Point to);
[[nodiscard]] inline double degrees_apart(double first, double second) {
  return std::abs(std::remainder(first - second, 360));
}
[[nodiscard]] Point moved(Point from, double bearing_deg, double distance_m);

/// Where `place` lies from `origin`. Good over a few kilometres.
[[nodiscard]] Point offset_from(Coordinates origin, Coordinates place);

/// Lanes at one side of an approach that begin only near the stop line.
struct Bay {
  size_t lanes = 0;
  double length_m = 0;

  bool operator==(const Bay&) const = default;
};

/// One road out of the junction, taken to be straight.
struct Leg {
  std::string name;
  std::string road;
  double bearing_deg = 0;  ///< Looking out from the centre.
  double length_m = 500;
  double speed_kmh = 50;
  size_t exit_lanes = 0;
  Bay left_bay;
  Bay right_bay;
  std::optional<double> stop_line_m;  ///< From the centre.
  std::string neighbour;              ///< The junction at its far end, in a corridor.

  bool operator==(const Leg&) const = default;
};

/// From left to right.
enum class Turn { kBack, kHardLeft, kLeft, kThrough, kRight, kHardRight };

[[nodiscard]] const std::vector<std::string>& turn_names();

struct Movement {
  std::string name;
  size_t from = 0;  ///< Places among the legs.
  size_t to = 0;
  Turn turn = Turn::kThrough;
  std::vector<size_t> lanes;  ///< At the stop line, counted from 1 at the left.
  std::vector<int> phases;
  std::vector<int> permitted_phases;
  bool right_on_red = false;        ///< Where traffic keeps left, it is a left on red.
  std::vector<double> volumes_vph;  ///< One for each period.

  [[nodiscard]] bool signalled() const { return !phases.empty() || !permitted_phases.empty(); }
  bool operator==(const Movement&) const = default;
};

enum class Recall { kNone, kMinimum, kMaximum };

struct PhaseTiming {
  int number = 0;
  int barrier = 1;
  int ring = 1;
  double min_green_s = 0;
  double max_green_s = 0;
  double green_s = 0;  ///< In the present plan.
  double yellow_s = 0;
  double red_clearance_s = 0;
  double passage_s = 3;
  double walk_s = 0;
  double ped_clearance_s = 0;
  bool ped_recall = false;  ///< The walk is given in every cycle.
  Recall recall = Recall::kMinimum;
  bool coordinated = false;  ///< The present plan ends it at a fixed time in the cycle.
  double ped_calls_per_hour = 0;

  [[nodiscard]] double least_green_s() const {
    return std::max(min_green_s, ped_recall ? walk_s + ped_clearance_s : 0);
  }
  bool operator==(const PhaseTiming&) const = default;
};

/// One direction of a bus line. In a corridor it goes on where the next junction has a line of that name.
struct BusLine {
  std::string name;
  size_t movement = 0;
  double headway_s = 600;
  std::optional<double> stop_m = {};  ///< How far before the stop line its buses stop.
  double dwell_s = 20;

  bool operator==(const BusLine&) const = default;
};

constexpr int kMaxLoops = 64;

/// Where one of the cabinet's vehicle detectors lies.
struct SiteLoop {
  int number = 0;  ///< In the cabinet's detector table.
  size_t leg = 0;
  std::vector<size_t> lanes;
  int phase = 0;         ///< The one that it calls and extends, or 0.
  double setback_m = 0;  ///< From the stop line back to where it ends.
  double length_m = 2;

  bool operator==(const SiteLoop&) const = default;
};

struct CabinetSettings {
  std::string address = "127.0.0.1:1161";
  std::string backup_time_oid = "1.3.6.1.4.1.1206.4.2.1.3.3.0";
  int sequence = 1;  ///< Which of the cabinet's sequences it runs.

  bool operator==(const CabinetSettings&) const = default;
};

struct Site {
  std::string id;
  std::string name;
  Point centre;
  std::optional<Coordinates> coordinates;
  double zone_m = 500;
  std::vector<Leg> legs;
  std::vector<Movement> movements;
  std::vector<PhaseTiming> phases;  ///< Within a ring and barrier, in the order served.
  double offset_s = 0;              ///< When the present plan enters its first barrier.
  bool actuated = false;            ///< Under the present plan, detectors may end a green early.
  double period_s = 3600;           ///< Of each volume.
  CabinetSettings cabinet;
  std::vector<BusLine> bus_lines = {};
  double emergency_per_hour = 0;
  std::vector<SiteLoop> loops = {};
  bool keeps_left = false;  ///< Traffic drives on the left.
  bool joined = false;      ///< It stands for several junctions under one controller.

  /// At the stop line.
  [[nodiscard]] size_t entry_lanes(size_t leg) const;

  /// As given, or else clear of the widest other leg.
  [[nodiscard]] double stop_line_m(size_t leg) const;

  /// Its length, but at least 300 m if no neighbour ends it, so that its queue is in sight.
  [[nodiscard]] double reach_m(size_t leg) const;

  /// Null if there is none of that number.
  [[nodiscard]] const PhaseTiming* phase(int number) const;

  bool operator==(const Site&) const = default;
};

/// Letters, digits, '_', '.' and '-', 1 to 48 of them: safe in topics, certificates, file names and SUMO.
[[nodiscard]] bool is_plain_name(std::string_view name);

/// The paper's junction, with 850 vehicles an hour from each side.
[[nodiscard]] Site reference_site();

}  // namespace greenveil
