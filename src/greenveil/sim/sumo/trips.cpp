#include "greenveil/sim/sumo/trips.hpp"

#include <algorithm>
#include <unordered_map>

namespace greenveil {
namespace {

/// A vehicle that some of SUMO's own persons rode in.
struct Carrier {
  double riders = 0;
  double delay_s = 0;
};
using Carriers = std::unordered_map<std::string, Carrier>;

Carriers carriers_in(const TripFile& trips) {
  Carriers carriers;
  for (const PersonTrip& person : trips.persons) {
    for (const PersonStage& stage : person.stages) {
      if (!stage.vehicle.empty()) ++carriers[stage.vehicle].riders;
    }
  }
  for (const VehicleTrip& trip : trips.vehicles) {
    if (const auto found = carriers.find(trip.id); found != carriers.end())
      found->second.delay_s = trip.delay_s;
  }
  return carriers;
}

RoadUser kind_of(const std::string& type, const TripSightings& seen) {
  auto found = seen.kinds.find(type);
  // A vehicle's private copy of a type is named type@vehicle, and goes when the vehicle does.
  if (found == seen.kinds.end()) found = seen.kinds.find(type.substr(0, type.find('@')));
  return found == seen.kinds.end() ? RoadUser::kCar : found->second;
}

/// What SUMO would have written, had the walk ended where the person had got to.
double walk_loss_s(const PersonTrip& person, const PersonStage& walk, const TripSightings& seen) {
  if (walk.finished) return walk.time_loss_s;
  const auto walked = seen.walked_m.find(person.id);
  if (walked == seen.walked_m.end() || walk.top_speed_mps <= 0) return walk.duration_s;
  return std::max(0.0, walk.duration_s - walked->second / walk.top_speed_mps);
}

/// Holds totals until `means` divides them.
class TripTotals {
 public:
  TripTotals(const TripFile& trips, const TripSightings& seen, const Occupancies& occupancies)
      : seen_(seen), occupancies_(occupancies), carriers_(carriers_in(trips)) {}

  void add(const VehicleTrip& trip) {
    ++totals_.vehicles;
    const bool removed = trip.ended_in_collision || (trip.ended_in_teleport && seen_.removes_the_stuck);
    totals_.unfinished += static_cast<size_t>(!trip.finished || removed);
    totals_.removed += static_cast<size_t>(removed);
    totals_.delay_s += trip.delay_s;
    totals_.stops += trip.stops;
    const RoadUser kind = kind_of(trip.type, seen_);
    add_to_class(kind, trip.delay_s);
    // Its riders are among the people that it is taken to hold, and are counted as persons.
    const auto carrier = carriers_.find(trip.id);
    const double riders = carrier == carriers_.end() ? 0 : carrier->second.riders;
    add_people(std::max(0.0, occupancies_[kind] - riders), trip.delay_s);
  }

  void add(const PersonTrip& person) {
    totals_.unfinished += static_cast<size_t>(!person.finished);
    if (person.stages.empty()) return;
    size_t walks = 0;
    double on_foot_s = 0;
    double aboard_s = 0;
    for (const PersonStage& stage : person.stages) {
      if (stage.vehicle.empty()) {
        ++walks;
        on_foot_s += walk_loss_s(person, stage, seen_);
      } else {
        aboard_s += stage.finished ? stage.time_loss_s
                                   : std::min(stage.duration_s, carriers_.at(stage.vehicle).delay_s);
      }
    }
    if (walks > 0) add_to_class(RoadUser::kPedestrian, on_foot_s);
    add_people(walks == person.stages.size() ? occupancies_[RoadUser::kPedestrian] : 1, on_foot_s + aboard_s);
  }

  [[nodiscard]] TripFigures means() const {
    const auto divide = [](double& total, double count) { total = count > 0 ? total / count : 0; };
    TripFigures figures = totals_;
    divide(figures.delay_s, static_cast<double>(figures.vehicles));
    divide(figures.stops, static_cast<double>(figures.vehicles));
    divide(figures.person_delay_s, figures.people);
    for (size_t kind = 0; kind < figures.by_class.size(); ++kind) {
      divide(figures.by_class[kind].delay_s, static_cast<double>(figures.by_class[kind].count));
      figures.by_class[kind].longest_wait_s = seen_.longest_wait_s[kind];
    }
    return figures;
  }

 private:
  void add_to_class(RoadUser kind, double delay_s) {
    ClassFigures& figures = totals_.by_class[static_cast<size_t>(kind)];
    ++figures.count;
    figures.delay_s += delay_s;
  }

  void add_people(double people, double delay_s) {
    totals_.people += people;
    totals_.person_delay_s += people * delay_s;
  }

  const TripSightings& seen_;
  const Occupancies& occupancies_;
  Carriers carriers_;
  TripFigures totals_;
};

}  // namespace

TripFigures read_trips(const std::filesystem::path& file, const ScoredPeriod& period, double end_s,
                       const TripSightings& seen, const Occupancies& occupancies) {
  const TripFile trips = read_trip_file(file, end_s);
  TripTotals totals(trips, seen, occupancies);
  const auto add_scored = [&](const std::vector<VehicleTrip>& vehicles) {
    size_t scored = 0;
    for (const VehicleTrip& trip : vehicles) {
      if (!period.contains(trip.due_s)) continue;
      totals.add(trip);
      ++scored;
    }
    return scored;
  };
  add_scored(trips.vehicles);
  const size_t discarded = add_scored(seen.discarded);
  for (const PersonTrip& person : trips.persons) {
    if (period.contains(person.depart_s)) totals.add(person);
  }
  TripFigures figures = totals.means();
  figures.discarded = discarded;
  return figures;
}

}  // namespace greenveil
