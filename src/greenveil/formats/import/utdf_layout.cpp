#include "greenveil/formats/import/utdf_layout.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/site/sides.hpp"

namespace greenveil {
namespace {

constexpr int kSharesLeft = 1;
constexpr int kSharesRight = 2;

/// One column of [Lanes].
struct LaneGroup {
  Label label;
  std::string column;
  size_t own_lanes = 0;
  int shared = 0;
  std::optional<double> volume_vph;
  size_t first_lane = 0;
};

class UtdfLayoutReader {
 public:
  UtdfLayoutReader(const UtdfFile& file, UtdfUnits units, const std::map<Label, double>& counted_vph,
                   Imported& imported)
      : file_(file),
        units_(units),
        counted_vph_(counted_vph),
        imported_(imported),
        site_(imported.site),
        lanes_(file.of("lanes", site_.id)),
        links_(file.of("links", site_.id)),
        centre_(position_of(file, site_.id, units)) {}

  void read() {
    if (!lanes_.has("lanes")) reject("{}: junction {} has no Lanes record", file_.name(), site_.id);
    site_.centre = centre_.value_or(Point{});
    if (!centre_) imported_.remarks.assume("the node has no position, so its legs follow the compass");
    const std::map<int, std::vector<LaneGroup>> approaches = approaches_in_use();
    for (const auto& [heading, groups] : approaches) add_approach(groups);
    size_t leg = 0;
    for (const auto& [heading, groups] : approaches) add_movements(leg++, groups);
    for (Leg& each : site_.legs) read_exit(each);
  }

 private:
  [[nodiscard]] std::map<int, std::vector<LaneGroup>> approaches_in_use() const {
    std::map<int, std::vector<LaneGroup>> approaches;
    for (const std::string& column : lanes_.columns()) {
      const std::optional<Label> label = label_from(column);
      const std::optional<int> own = label ? lanes_.whole("lanes", column, 0, kMaxLanes) : std::nullopt;
      std::optional<double> volume = label ? lanes_.number("volume", column, 0, kMaxVolumeVph) : std::nullopt;
      if (label && counted_vph_.contains(*label)) volume = counted_vph_.at(*label);
      if (!own && !(volume > 0)) continue;
      approaches[label->heading].push_back({*label, column, static_cast<size_t>(own.value_or(0)),
                                            lanes_.whole("shared", column, 0, 3).value_or(0), volume});
    }
    for (auto entry = approaches.begin(); entry != approaches.end();) {
      std::vector<LaneGroup>& groups = entry->second;
      std::ranges::sort(groups, {},
                        [&](const LaneGroup& group) { return place_from_the_left(site_, group.label.turn); });
      size_t lanes = 0;
      for (LaneGroup& group : groups) group.first_lane = 1 + std::exchange(lanes, lanes + group.own_lanes);
      const LaneGroup& busiest = *std::ranges::max_element(groups, {}, &LaneGroup::volume_vph);
      // Counts with no lanes are warned of where they are laid over the site.
      if (lanes == 0 && busiest.volume_vph > 0 && !counted_vph_.contains(busiest.label))
        lanes_.refuse("volume", busiest.column, "its approach has no lanes");
      entry = lanes == 0 ? approaches.erase(entry) : std::next(entry);
    }
    return approaches;
  }

  [[nodiscard]] std::optional<double> bearing_to(const std::optional<Point>& point) const {
    return centre_ && point && *point != *centre_ ? std::optional(bearing_deg(*centre_, *point))
                                                  : std::nullopt;
  }

  /// From [Links], or else from any of the approach's columns in [Lanes].
  [[nodiscard]] std::optional<double> approach_value(const std::vector<LaneGroup>& groups,
                                                     const std::string& record, double low,
                                                     double high) const {
    std::optional<double> value = links_.number(record, groups.front().column.substr(0, 2), low, high);
    for (auto group = groups.begin(); !value && group != groups.end(); ++group)
      value = lanes_.number(record, group->column, low, high);
    return value;
  }

  void add_approach(const std::vector<LaneGroup>& groups) {
    const std::string bound = groups.front().column.substr(0, 2);
    const std::string& given = links_.text("upid", bound);
    const std::string upstream = id_of(given.empty() ? lanes_.text("upnode", groups.front().column) : given);
    const std::optional<double> curve_x =
        links_.number("curveptx", bound, -kFarthestCoordinate, kFarthestCoordinate);
    const std::optional<double> curve_y =
        links_.number("curvepty", bound, -kFarthestCoordinate, kFarthestCoordinate);
    const std::optional<Point> towards = curve_x && curve_y
                                             ? Point{*curve_x * units_.metres, *curve_y * units_.metres}
                                             : position_of(file_, upstream, units_);

    // It is named by its label, whatever its true bearing.
    Leg& leg = site_.legs[add_leg(site_, groups.front().label.entry_deg())];
    leg.bearing_deg = to_tenths(bearing_to(towards).value_or(leg.bearing_deg));
    leg.road = links_.text("name", bound);
    leg.neighbour = upstream;
    std::optional<double> length = approach_value(groups, "distance", 0, 50'000 / units_.metres);
    if (const std::optional<Point> far = position_of(file_, upstream, units_); !length && bearing_to(far))
      length = std::min(50'000.0, distance_m(site_.centre, far.value_or(Point{}))) / units_.metres;
    const std::optional<double> speed = approach_value(groups, "speed", 5 / units_.kmh, 200 / units_.kmh);
    if (length) leg.length_m = std::max(10.0, to_tenths(*length * units_.metres));
    if (speed) leg.speed_kmh = to_tenths(*speed * units_.kmh);
    if (!length) imported_.remarks.assume("the {} leg is {:g} m long", leg.name, leg.length_m);
    if (!speed) imported_.remarks.assume("the {} leg's speed is {:g} km/h", leg.name, leg.speed_kmh);
    if (leg.speed_kmh < 15 || leg.speed_kmh > 120)
      imported_.remarks.warn("the {} leg's speed is {:g} km/h", leg.name, leg.speed_kmh);
    leg.left_bay = bay_among(groups, true);
    leg.right_bay = bay_among(groups, false);
  }

  [[nodiscard]] Bay bay_among(const std::vector<LaneGroup>& groups, bool left) const {
    Bay bay;
    for (const LaneGroup& group : groups) {
      if (group.label.turn == Turn::kThrough || (place_from_the_left(site_, group.label.turn) < 0) != left)
        continue;
      const double length_m = to_tenths(
          lanes_.number("storage", group.column, 0, 2000 / units_.metres).value_or(0) * units_.metres);
      const size_t lanes = std::min<size_t>(
          group.own_lanes, lanes_.whole("stlanes", group.column, 0, kMaxLanes).value_or(kMaxLanes));
      if (length_m >= 1 && lanes > 0) bay = {bay.lanes + lanes, std::max(bay.length_m, length_m)};
    }
    return bay;
  }

  [[nodiscard]] std::vector<size_t> lanes_of(const std::vector<LaneGroup>& groups,
                                             const LaneGroup& group) const {
    const LaneGroup* left = nullptr;
    const LaneGroup* right = nullptr;
    for (const LaneGroup& other : groups) {
      if (other.own_lanes > 0 && &other < &group) left = &other;
      if (other.own_lanes > 0 && &other > &group && right == nullptr) right = &other;
    }
    std::vector<size_t> lanes;
    if (left != nullptr && (left->shared & kSharesRight) != 0) lanes.push_back(group.first_lane - 1);
    for (size_t lane = 0; lane < group.own_lanes; ++lane) lanes.push_back(group.first_lane + lane);
    if (right != nullptr && (right->shared & kSharesLeft) != 0) lanes.push_back(right->first_lane);
    if (!lanes.empty() || !(group.volume_vph > 0)) return lanes;
    imported_.remarks.warn("{} has traffic but no lane, so it shares the nearest", group.label.name());
    const bool to_the_left =
        right == nullptr || (left != nullptr && place_from_the_left(site_, group.label.turn) > 0);
    return {to_the_left ? group.first_lane - 1 : right->first_lane};
  }

  /// Separate files name no destinations, but LAYOUT names the node on every side that has a road.
  [[nodiscard]] bool infers_destinations() const {
    return file_.is_separate() && !lanes_.has("destnode") && !links_.empty();
  }

  /// Empty if the file gives none.
  [[nodiscard]] std::string destination_of(const LaneGroup& group) const {
    if (!infers_destinations()) return id_of(lanes_.text("destnode", group.column));
    std::map<std::pair<double, bool>, std::string> by_miss;
    for (const std::string& column : links_.columns()) {
      const std::optional<int> heading = heading_from(column);
      if (!heading || links_.text("upid", column).empty()) continue;
      const double side_deg = Label{*heading}.entry_deg();
      const double miss_deg = degrees_apart(side_deg, group.label.exit_deg());
      // Of two roads that are equally near, the sharper belongs to the hard turn.
      const bool sharp = degrees_apart(side_deg, group.label.entry_deg()) < 90;
      if (miss_deg <= 45 && (*heading != group.label.heading || group.label.turn == Turn::kBack))
        by_miss[{miss_deg, sharp}] = id_of(links_.text("upid", column));
    }
    return by_miss.empty() ? "" : by_miss.begin()->second;
  }

  size_t exit_of(size_t from, const LaneGroup& group) {
    if (group.label.turn == Turn::kBack) return from;
    const std::string node = destination_of(group);
    const auto known = std::ranges::find(site_.legs, node, &Leg::neighbour);
    if (!node.empty() && known != site_.legs.end()) return known - site_.legs.begin();
    const std::optional<double> true_deg = bearing_to(position_of(file_, node, units_));
    const double bearing = true_deg.value_or(std::fmod(
        site_.legs[from].bearing_deg + group.label.exit_deg() - group.label.entry_deg() + 360, 360));
    if (const std::optional<size_t> near = leg_near(site_, bearing, true_deg ? 10 : 40)) return *near;
    Leg& leg = site_.legs[add_leg(site_, bearing)];
    leg.neighbour = node;
    leg.speed_kmh = site_.legs[from].speed_kmh;
    return site_.legs.size() - 1;
  }

  void add_movements(size_t leg, const std::vector<LaneGroup>& groups) {
    for (const LaneGroup& group : groups) {
      Movement movement{group.label.name(), leg, 0, group.label.turn, lanes_of(groups, group)};
      // A shared lane's mark can reach a turn that leads nowhere.
      const bool leads_nowhere =
          (lanes_.has("destnode") || infers_destinations()) && destination_of(group).empty();
      if (movement.lanes.empty() || (group.own_lanes == 0 && !(group.volume_vph > 0) && leads_nowhere))
        continue;
      movement.to = exit_of(leg, group);
      double growth = lanes_.number("growth", group.column, 0, 1000).value_or(100) / 100;
      if (growth != 1 && counted_vph_.contains(group.label))
        imported_.remarks.warn("{} has its counted volume, without its growth factor of {:g}", movement.name,
                               std::exchange(growth, 1));
      if (group.volume_vph)
        movement.volumes_vph = {std::min(kMaxVolumeVph, std::round(*group.volume_vph * growth))};
      if (growth != 1)
        imported_.remarks.assume("{}'s volume includes its growth factor of {:g}", movement.name, growth);
      read_control(group.column, movement);
      site_.movements.push_back(std::move(movement));
    }
  }

  void read_control(const std::string& column, Movement& movement) {
    bool free = false;
    for (const char* number : {"1", "2", "3", "4"}) {
      for (const auto& [record, phases] :
           {std::pair("phase", &movement.phases), std::pair("permphase", &movement.permitted_phases)}) {
        const int phase = lanes_.whole(std::string(record) + number, column, -1, kMaxPhases).value_or(0);
        if (phase > 0) phases->push_back(phase);
        free |= phase < 0;
      }
    }
    if (free) imported_.free_movements.push_back(movement.name);
    if (!turns_by_the_kerb(site_, movement.turn)) return;
    // 1 to 3 are an island with a yield sign, no control and a stop sign.
    const int channel = lanes_.whole("rightchanneled", column, 0, 4).value_or(0);
    const bool island = channel >= 1 && channel <= 3 && !free;
    movement.right_on_red = island || lanes_.whole("allowrtor", column, 0, 1) == 1;
    if (island)
      imported_.remarks.assume("{} turns past an island, which is run as a turn on red", movement.name);
  }

  /// The far node's link from here has the exit's lanes, unless that node adds bays of its own.
  void read_exit(Leg& leg) const {
    const UtdfFile::Records far = file_.of("links", leg.neighbour);
    for (const std::string& column : far.columns()) {
      if (!heading_from(column) || id_of(far.text("upid", column)) != site_.id) continue;
      if (file_.of("lanes", leg.neighbour).empty())
        leg.exit_lanes = far.whole("lanes", column, 0, kMaxLanes).value_or(0);
      if (leg.road.empty()) leg.road = far.text("name", column);
    }
  }

  const UtdfFile& file_;
  UtdfUnits units_;
  const std::map<Label, double>& counted_vph_;
  Imported& imported_;
  Site& site_;
  UtdfFile::Records lanes_;
  UtdfFile::Records links_;
  std::optional<Point> centre_;
};

}  // namespace

std::optional<Point> position_of(const UtdfFile& file, const std::string& node, UtdfUnits units) {
  const UtdfFile::Records row = file.of("nodes", node);
  const std::optional<double> x = row.number("", "x", -kFarthestCoordinate, kFarthestCoordinate);
  const std::optional<double> y = row.number("", "y", -kFarthestCoordinate, kFarthestCoordinate);
  return x && y ? std::optional(Point{to_tenths(*x * units.metres), to_tenths(*y * units.metres)})
                : std::nullopt;
}

void read_utdf_layout(const UtdfFile& file, UtdfUnits units, const std::map<Label, double>& counted_vph,
                      Imported& imported) {
  UtdfLayoutReader(file, units, counted_vph, imported).read();
}

}  // namespace greenveil
