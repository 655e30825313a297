#include "greenveil/formats/import/gmns_layout.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <set>

#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/gmns_geometry.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/junction_file.hpp"

namespace greenveil {
namespace {

constexpr double kBayM = 60;
constexpr int kMostLanesAside = 20;

using Units = std::map<std::string, double>;
const Units kMetres = {{"mile", 1609.344}, {"mi", 1609.344}, {"kilometer", 1000}, {"kilometre", 1000},
                       {"km", 1000},       {"meter", 1},     {"metre", 1},        {"m", 1},
                       {"foot", 0.3048},   {"feet", 0.3048}, {"ft", 0.3048}};
const Units kKmh = {{"mph", 1.609344}, {"kph", 1}, {"kmh", 1}, {"kmph", 1}, {"ms", 3.6}, {"mps", 3.6}};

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
  GmnsLayoutReader(const GmnsFolder& folder, Imported& imported)
      : folder_(folder),
        moves_(folder.movements),
        links_(folder.links),
        imported_(imported),
        site_(imported.site),
        metres_(unit("longlength", kMetres, "mile")),
        kmh_(unit("speed", kKmh, "mph")) {}

  std::map<std::string, size_t> read() {
    site_.coordinates = geometry_.coordinates();
    if (!site_.coordinates) site_.centre = geometry_.centre();
    const std::vector<Way> ways = ways_for_cars();
    for (const Way& way : ways) (void)leg_of(*way.entry, true);
    std::map<std::string, size_t> places;
    for (const Way& way : ways) {
      for (const Row* row : way.rows) places[moves_.id(*row, "mvmtid")] = site_.movements.size();
      add_movement(way);
    }
    for (const auto& [entry, leg] : legs_) {
      if (entry.second) number_lanes(leg, *entry.first, ways);
    }
    name_movements(ways);
    return places;
  }

 private:
  double unit(const std::string& column, const Units& units, const std::string& standard) {
    const Row* row = folder_.config.rows().empty() ? nullptr : folder_.config.rows().front();
    std::string word = row != nullptr ? key_of(folder_.config.text(*row, column)) : "";
    if (word.empty())
      imported_.remarks.assume("config.csv names no unit for {}, so it is {}",
                               column == "speed" ? "speeds" : "lengths", word = standard);
    if (!units.contains(word) && word.ends_with('s')) word.pop_back();
    if (!units.contains(word)) folder_.config.refuse(*row, column, "that is not a known unit");
    return units.at(word);
  }

  [[nodiscard]] std::set<int> lanes_in(const Row& row, const std::string& end) const {
    std::set<int> lanes;
    const int first = moves_.whole(row, "start" + end + "lane", -kMostLanesAside, kMostLanesAside, 0);
    const int last = moves_.whole(row, "end" + end + "lane", -kMostLanesAside, kMostLanesAside, first);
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
    size_t others = 0;
    const auto is_road = [&](const Row& link) {
      return admits_cars(links_.text(link, "alloweduses")) &&
             links_.whole(link, "lanes", 0, kMostLanesAside, 1) > 0;
    };
    for (const Row* row : moves_.with(site_.id)) {
      const Row* entry = &links_.target_of(moves_, *row, "iblinkid");
      const Row* exit = &links_.target_of(moves_, *row, "oblinkid");
      ++others;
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
      others -= way.rows.size();
    }
    if (others > 0) imported_.remarks.assume("{} movements for bicycles or pedestrians are left out", others);
    return ways;
  }

  size_t leg_of(const Row& link, bool entry) {
    if (legs_.contains({&link, entry})) return legs_.at({&link, entry});
    const bool leaves = links_.id(link, "fromnodeid") == site_.id;
    const Row& far_node = folder_.nodes.target_of(links_, link, leaves ? "tonodeid" : "fromnodeid");
    const double bearing = geometry_.bearing_of(link, far_node);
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
    const std::optional<double> length = links_.number(link, "length", 0, 50'000 / metres_);
    const std::optional<double> speed = links_.number(link, "freespeed", 5 / kmh_, 200 / kmh_);
    if (length) leg.length_m = std::max(10.0, to_tenths(*length * metres_));
    if (speed) leg.speed_kmh = to_tenths(*speed * kmh_);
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
    const Turn by_angle = degrees == -180 ? Turn::kBack
                          : degrees < -35 ? Turn::kLeft
                          : degrees > 35  ? Turn::kRight
                                          : Turn::kThrough;
    movement.turn = turn_from(moves_.text(*way.rows.front(), "type")).value_or(by_angle);
    for (const Row* row : way.rows) {
      const std::optional<double> volume = moves_.number(*row, "volume", 0, kMaxVolumeVph);
      if (volume)
        movement.volumes_vph = {std::min(
            kMaxVolumeVph, *volume + (movement.volumes_vph.empty() ? 0 : movement.volumes_vph.front()))};
    }
    site_.movements.push_back(std::move(movement));
  }

  /// GMNS counts a link's own lanes from 1, left pockets down from -1, and right pockets on up.
  void number_lanes(size_t leg, const Row& link, const std::vector<Way>& ways) {
    const int own = links_.whole(link, "lanes", 1, kMostLanesAside, 0);
    std::map<size_t, std::set<int>> given;
    std::set<int> used;
    for (size_t index = 0; index < ways.size(); ++index) {
      if (ways[index].entry != &link) continue;
      std::set<int>& lanes = given[index];
      for (const Row* row : ways[index].rows) lanes.merge(lanes_in(*row, "ib"));
      const Turn turn = site_.movements[index].turn;
      if (lanes.empty()) {
        for (int lane = turn > Turn::kThrough ? std::max(1, own) : 1;
             lane <= (turn < Turn::kThrough ? 1 : std::max(1, own)); ++lane)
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

  void name_movements(const std::vector<Way>& ways) {
    for (Movement& movement : site_.movements) {
      for (Movement& other : site_.movements) {
        // Of two turns to one side, the sharper is the hard one.
        if (other.from != movement.from || other.turn != movement.turn ||
            std::abs(turn_deg(other)) >= std::abs(turn_deg(movement)))
          continue;
        movement.turn = static_cast<Turn>(
            std::clamp(static_cast<int>(movement.turn) + (turn_deg(movement) < 0 ? -1 : 1), 0, 5));
      }
    }
    std::set<std::string> names;
    for (size_t index = 0; index < ways.size(); ++index) {
      Movement& movement = site_.movements[index];
      const std::optional<Label> code = label_from(moves_.text(*ways[index].rows.front(), "mvmtcode"));
      movement.name = Label{code ? code->heading : (eighth_of(site_.legs[movement.from].bearing_deg) + 4) % 8,
                            movement.turn}
                          .name();
      if (!names.insert(movement.name).second) movement.name += "_" + std::to_string(index);
      const std::string control = key_of(moves_.text(*ways[index].rows.front(), "ctrltype"));
      if (control == "nocontrol" || control == "yield") imported_.free_movements.push_back(movement.name);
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
  double metres_;
  double kmh_;
  GmnsGeometry geometry_{folder_, folder_.nodes.target_of(moves_, *moves_.with(site_.id).front(), "nodeid")};
  std::map<std::pair<const Row*, bool>, size_t> legs_;  ///< By link, and whether that is an entry.
  std::vector<const Row*> far_nodes_;                   ///< By leg.
};

}  // namespace

std::map<std::string, size_t> read_gmns_layout(const GmnsFolder& folder, Imported& imported) {
  return GmnsLayoutReader(folder, imported).read();
}

}  // namespace greenveil
