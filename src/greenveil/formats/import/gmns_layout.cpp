#include "greenveil/formats/import/gmns_layout.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <set>

#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/gmns_units.hpp"
#include "greenveil/formats/import/gmns_unused.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/site/sides.hpp"

namespace greenveil {
namespace {

constexpr double kBayM = 60;
constexpr int kMostLanesAside = 20;

/// A way that bends more than this is a turn.
constexpr double kGmnsTurnDeg = 35;

bool admits_cars(const std::string& uses) {
  static const std::set<std::string> kOthers = {"walk",       "bike",    "parking", "ped",
                                                "pedestrian", "bicycle", "none",    "shoulder"};
  const std::vector<std::string> words = split(lower_case(uses), ",; ");
  return words.empty() ||
         std::ranges::any_of(words, [](const std::string& word) { return !kOthers.contains(word); });
}

/// The rows of movement.csv between one pair of links.
struct Way {
  const Row* entry = nullptr;
  const Row* exit = nullptr;
  std::vector<const Row*> rows;
};

class GmnsLayoutReader {
 public:
  GmnsLayoutReader(const GmnsFolder& folder, const ImportOptions& options, Imported& imported)
      : folder_(folder),
        moves_(folder.movements),
        links_(folder.links),
        imported_(imported),
        site_(imported.site),
        ways_(ways_for_cars()),
        geometry_(folder, folder.nodes.target_of(moves_, *moves_.with(site_.id).front(), "nodeid"),
                  links_in_use()),
        units_(gmns_units_of(folder, geometry_, links_in_use(), options, imported.remarks)) {}

  std::map<std::string, size_t> read() {
    site_.coordinates = geometry_.coordinates();
    if (!site_.coordinates) site_.centre = geometry_.centre();
    for (const Way& way : ways_) (void)leg_of(*way.entry, true);
    std::map<std::string, size_t> places;
    for (const Way& way : ways_) {
      for (const Row* row : way.rows) places[moves_.id(*row, "mvmtid")] = site_.movements.size();
      add_movement(way);
    }
    const bool from_the_right = lanes_count_from_the_right();
    for (const auto& [entry, leg] : legs_) {
      if (entry.second) number_lanes(leg, *entry.first, from_the_right);
    }
    if (from_the_right) {
      reverse_lanes(site_);
      imported_.remarks.assume(
          "right turns have the lowest lane numbers, so lanes are counted from the right");
    }
    name_movements();
    name_wrong_lines();
    return places;
  }

 private:
  [[nodiscard]] std::vector<const Row*> links_in_use() const {
    std::set<const Row*> links;
    for (const Way& way : ways_) links.insert({way.entry, way.exit});
    return {links.begin(), links.end()};
  }

  void name_wrong_lines() {
    std::vector<std::string> ids;
    for (const Row* link : links_in_use()) {
      if (geometry_.course_of(*link).line_is_wrong) ids.push_back(links_.id(*link, "linkid"));
    }
    if (!ids.empty()) {
      imported_.remarks.assume(
          "the geometry of these links is no line between their nodes, so the nodes give their bearings: {}",
          gmns_brief_list(ids));
    }
  }

  /// Earlier versions of GMNS give one cell, such as 1:2.
  [[nodiscard]] std::pair<int, int> lane_range(const Row& row, const std::string& end) const {
    if (moves_.has("start" + end + "lane")) {
      const int first = moves_.whole(row, "start" + end + "lane", -kMostLanesAside, kMostLanesAside, 0);
      return {first, moves_.whole(row, "end" + end + "lane", -kMostLanesAside, kMostLanesAside, first)};
    }
    std::set<int> named;
    for (const std::string& word : split(moves_.text(row, end + "lane"), ":;,|[] ")) {
      const double lane = parse_number(word).value_or(HUGE_VAL);
      if (std::abs(lane) > kMostLanesAside || lane != std::floor(lane))
        moves_.refuse(row, end + "lane", "must be a lane's number, or two such as 1:2");
      if (lane != 0) named.insert(static_cast<int>(lane));
    }
    return named.empty() ? std::pair(0, 0) : std::pair(*named.begin(), *named.rbegin());
  }

  [[nodiscard]] std::set<int> lanes_in(const Row& row, const std::string& end) const {
    std::set<int> lanes;
    const auto [first, last] = lane_range(row, end);
    for (int lane = std::min(first, last); first != 0 && lane <= std::max(first, last); ++lane)
      lanes.insert(lane);
    lanes.erase(0);
    return lanes;
  }

  /// Whether it uses no lane that lane.csv keeps cars out of.
  [[nodiscard]] bool on_car_lanes(const Row& row) const {
    return std::ranges::all_of(std::array{"ib", "ob"}, [&](const std::string& end) {
      return std::ranges::all_of(folder_.lanes.with(moves_.id(row, end + "linkid")), [&](const Row* lane) {
        return admits_cars(folder_.lanes.text(*lane, "alloweduses")) ||
               !lanes_in(row, end).contains(
                   folder_.lanes.whole(*lane, "lanenum", -kMostLanesAside, kMostLanesAside));
      });
    });
  }

  [[nodiscard]] std::vector<Way> ways_for_cars() const {
    constexpr size_t kMostWays = kMaxLegs * kMaxLegs;
    std::vector<Way> ways;
    std::set<const Row*> others;
    const auto is_road = [&](const Row& link) {
      return admits_cars(links_.text(link, "alloweduses")) &&
             links_.whole(link, "lanes", 0, kMostLanesAside, 1) > 0;
    };
    for (const Row* row : moves_.with(site_.id)) {
      const Row* entry = &links_.target_of(moves_, *row, "iblinkid");
      const Row* exit = &links_.target_of(moves_, *row, "oblinkid");
      others.insert(row);
      if (!is_road(*entry) || !is_road(*exit) || !admits_cars(moves_.text(*row, "alloweduses"))) continue;
      const auto known =
          std::ranges::find_if(ways, [&](const Way& way) { return way.entry == entry && way.exit == exit; });
      (known == ways.end() ? ways.emplace_back(Way{entry, exit}) : *known).rows.push_back(row);
      if (ways.size() > kMostWays)
        moves_.refuse(*row, "nodeid", fmt::format("a node may have at most {} movements", kMostWays));
    }
    for (Way& way : ways) {
      // A pocket renumbers the lanes at the stop line, so lane.csv only decides between rows that go the same
      // way.
      const auto for_cars = [&](const Row* row) { return on_car_lanes(*row); };
      if (std::ranges::any_of(way.rows, for_cars)) std::erase_if(way.rows, std::not_fn(for_cars));
      for (const Row* row : way.rows) others.erase(row);
    }
    std::vector<std::string> ids;
    ids.reserve(others.size());
    for (const Row* row : others) ids.push_back(moves_.id(*row, "mvmtid"));
    if (!ids.empty()) {
      imported_.remarks.assume("{} movements for bicycles or pedestrians are left out: mvmt_id {}",
                               ids.size(), gmns_brief_list(ids));
    }
    return ways;
  }

  size_t leg_of(const Row& link, bool entry) {
    if (legs_.contains({&link, entry})) return legs_.at({&link, entry});
    const Row& far_node = geometry_.far_node(link);
    const double bearing = geometry_.course_of(link).bearing_deg;
    const auto same_road = std::ranges::find(far_nodes_, &far_node);
    // The two carriageways of a divided road may end at different nodes.
    std::optional<size_t> leg = entry                           ? std::nullopt
                                : same_road != far_nodes_.end() ? same_road - far_nodes_.begin()
                                                                : leg_near(site_, bearing, 25);
    if (!leg) {
      leg = add_leg(site_, bearing);
      far_nodes_.push_back(&far_node);
      describe(site_.legs.back(), link);
    }
    if (!entry) site_.legs[*leg].exit_lanes = links_.whole(link, "lanes", 0, kMostLanesAside, 0);
    return legs_[{&link, entry}] = *leg;
  }

  void describe(Leg& leg, const Row& link) {
    leg.road = links_.text(link, "name");
    const std::optional<double> length = links_.unless_zero(link, "length", 0, 50'000 / units_.metres);
    const std::optional<double> speed =
        links_.unless_zero(link, "freespeed", 5 / units_.kmh, 200 / units_.kmh);
    if (length) leg.length_m = std::max(10.0, to_tenths(*length * units_.metres));
    if (!length && geometry_.in_metres())
      leg.length_m = std::clamp(to_tenths(geometry_.course_of(link).distance), 10.0, 50'000.0);
    if (speed) leg.speed_kmh = to_tenths(*speed * units_.kmh);
    if (!length) imported_.remarks.assume("the {} leg is {:g} m long", leg.name, leg.length_m);
    if (!speed) imported_.remarks.assume("the {} leg's speed is {:g} km/h", leg.name, leg.speed_kmh);
  }

  [[nodiscard]] double turn_deg(const Movement& movement) const {
    return movement.from == movement.to
               ? -180
               : std::remainder(
                     site_.legs[movement.to].bearing_deg - site_.legs[movement.from].bearing_deg - 180, 360);
  }

  void add_movement(const Way& way) {
    Movement movement{"", leg_of(*way.entry, true), leg_of(*way.exit, false)};
    const double degrees = turn_deg(movement);
    const Turn by_angle = degrees == -180           ? Turn::kBack
                          : degrees < -kGmnsTurnDeg ? Turn::kLeft
                          : degrees > kGmnsTurnDeg  ? Turn::kRight
                                                    : Turn::kThrough;
    movement.turn = turn_from(moves_.text(*way.rows.front(), "type")).value_or(by_angle);
    if (movement.turn != Turn::kBack && by_angle != Turn::kBack &&
        place_from_the_left(site_, movement.turn) * place_from_the_left(site_, by_angle) < 0) {
      imported_.remarks.warn(
          "movement {:.40} is of type {}, but by the nodes it turns {}: check x_coord and y_coord",
          moves_.id(*way.rows.front(), "mvmtid"), turn_names()[static_cast<size_t>(movement.turn)],
          turn_names()[static_cast<size_t>(by_angle)]);
    }
    for (const Row* row : way.rows) {
      const std::optional<double> volume = moves_.number(*row, "volume", 0, kMaxVolumeVph);
      if (volume)
        movement.volumes_vph = {std::min(
            kMaxVolumeVph, *volume + (movement.volumes_vph.empty() ? 0 : movement.volumes_vph.front()))};
    }
    site_.movements.push_back(std::move(movement));
  }

  /// GMNS says both that lanes count from the left and that they count from the middle of the road. Where
  /// traffic keeps left, only the turns tell which a file follows.
  [[nodiscard]] bool lanes_count_from_the_right() const {
    int votes = 0;
    for (size_t first = 0; site_.keeps_left && first < ways_.size(); ++first) {
      for (size_t second = 0; second < ways_.size(); ++second) {
        const int lane = lane_range(*ways_[first].rows.front(), "ib").first;
        const int other = lane_range(*ways_[second].rows.front(), "ib").first;
        if (ways_[first].entry != ways_[second].entry || lane == 0 || other == 0 || lane >= other) continue;
        votes += place_from_the_left(site_, site_.movements[first].turn) -
                 place_from_the_left(site_, site_.movements[second].turn);
      }
    }
    return votes > 0;
  }

  /// GMNS counts a link's own lanes from 1, the pockets on that side down from -1, and the others on up.
  void number_lanes(size_t leg, const Row& link, bool from_the_right) {
    const int own = links_.whole(link, "lanes", 1, kMostLanesAside, 0);
    std::map<size_t, std::set<int>> given;
    std::set<int> used;
    for (size_t index = 0; index < ways_.size(); ++index) {
      if (ways_[index].entry != &link) continue;
      std::set<int>& lanes = given[index];
      for (const Row* row : ways_[index].rows) lanes.merge(lanes_in(*row, "ib"));
      const Turn turn = site_.movements[index].turn;
      if (lanes.empty()) {
        const int side = place_from_the_left(site_, turn) * (from_the_right ? -1 : 1);
        for (int lane = side > 0 ? std::max(1, own) : 1; lane <= (side < 0 ? 1 : std::max(1, own)); ++lane)
          lanes.insert(lane);
        imported_.remarks.assume("the {} movement from the {} names no lanes, so it has the usual ones",
                                 turn_names()[static_cast<size_t>(turn)], site_.legs[leg].name);
      }
      used.insert(lanes.begin(), lanes.end());
    }
    for (const auto& [index, lanes] : given) {
      for (const int lane : lanes)
        site_.movements[index].lanes.push_back(1 + std::distance(used.begin(), used.find(lane)));
    }
    const auto bay = [&](auto is_pocket) {
      const auto lanes = static_cast<size_t>(std::ranges::count_if(used, is_pocket));
      return Bay{lanes, lanes > 0 ? kBayM : 0};
    };
    site_.legs[leg].left_bay = bay([](int lane) { return lane < 0; });
    site_.legs[leg].right_bay = bay([&](int lane) { return own > 0 && lane > own; });
  }

  void name_movements() {
    for (Movement& movement : site_.movements) {
      for (Movement& other : site_.movements) {
        // Of two turns to one side, the sharper is the hard one.
        if (other.from != movement.from || other.turn != movement.turn ||
            std::abs(turn_deg(other)) >= std::abs(turn_deg(movement)))
          continue;
        const Turn seen = as_if_keeping_right(movement.turn, site_.keeps_left);
        const int step = (turn_deg(movement) < 0) != site_.keeps_left ? -1 : 1;
        movement.turn = as_if_keeping_right(
            static_cast<Turn>(std::clamp(static_cast<int>(seen) + step, 0, 5)), site_.keeps_left);
      }
    }
    std::set<std::string> names;
    for (size_t index = 0; index < ways_.size(); ++index) {
      Movement& movement = site_.movements[index];
      const std::optional<Label> code = label_from(moves_.text(*ways_[index].rows.front(), "mvmtcode"));
      movement.name = Label{code ? code->heading : (eighth_of(site_.legs[movement.from].bearing_deg) + 4) % 8,
                            movement.turn}
                          .name();
      if (!names.insert(movement.name).second) movement.name += "_" + std::to_string(index);
      const std::string control = key_of(moves_.text(*ways_[index].rows.front(), "ctrltype"));
      if (control == "nocontrol" || control == "yield") imported_.free_movements.push_back(movement.name);
      movement.right_on_red = control == "signalwithrtor" && turns_by_the_kerb(site_, movement.turn);
    }
    if (std::ranges::any_of(site_.legs,
                            [](const Leg& leg) { return leg.left_bay.lanes + leg.right_bay.lanes > 0; }))
      imported_.remarks.assume("turn bays are {:g} m long", kBayM);
  }

  const GmnsFolder& folder_;
  const GmnsTable& moves_;
  const GmnsTable& links_;
  Imported& imported_;
  Site& site_;
  std::vector<Way> ways_;
  GmnsGeometry geometry_;
  GmnsUnits units_;
  std::map<std::pair<const Row*, bool>, size_t> legs_;  ///< By link, and whether that is an entry.
  std::vector<const Row*> far_nodes_;                   ///< By leg.
};

}  // namespace

std::map<std::string, size_t> read_gmns_layout(const GmnsFolder& folder, const ImportOptions& options,
                                               Imported& imported) {
  return GmnsLayoutReader(folder, options, imported).read();
}

}  // namespace greenveil
