#include "greenveil/field/datacentre/release_store.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "greenveil/base/error.hpp"
#include "greenveil/field/datacentre/schema.hpp"
#include "greenveil/field/service/store_upkeep.hpp"

namespace greenveil {
namespace {

Json cells_of(const Query& query, const Release& release) {
  constexpr std::array<const char*, 4> kMeasures = {"presence", "count", "queue_position", "arrival_time"};
  Json cells = Json::array();
  for (const Cell& cell : query.cells) {
    const NoisySum& sum = release.sums[cells.size()];
    cells.push_back({{"measure", kMeasures[static_cast<size_t>(cell.measure)]},
                     {"links", cell.links},
                     {"queued_only", cell.motion == Motion::kQueued},
                     {"from_s", cell.from_s},
                     {"to_s", cell.to_s},
                     {"sum", sum.value},
                     {"noise_variance", sum.noise.variance()}});
  }
  return cells;
}

struct StreamTally {
  void add(double value, double noise_variance = 0) {
    const double step = value - mean;
    mean += step / ++count;
    squares += step * (value - mean);
    least = std::min(least, value);
    most = std::max(most, value);
    noise += noise_variance;
  }

  [[nodiscard]] Json to_json() const {
    return {{"releases", std::llround(count)},
            {"mean", mean},
            {"standard_deviation", count > 1 ? Json(std::sqrt(squares / (count - 1))) : Json()},
            {"min", least},
            {"max", most},
            {"noise_in_mean", std::sqrt(noise) / count}};
  }

  double count = 0;
  double mean = 0;
  double squares = 0;
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  double noise = 0;
};

struct JunctionTally {
  void add(const Json& release) {
    vehicles.add(release["vehicles"]);
    // A query may cut a stream into several cells, by the time to the line.
    std::map<Json, std::pair<double, double>> totals;
    for (const Json& cell : release["cells"]) {
      auto& [sum, variance] = totals[{
          {"measure", cell["measure"]}, {"links", cell["links"]}, {"queued_only", cell["queued_only"]}}];
      sum += cell["sum"].get<double>();
      variance += cell["noise_variance"].get<double>();
    }
    for (const auto& [stream, total] : totals) streams[stream].add(total.first, total.second);
  }

  StreamTally vehicles;
  std::map<Json, StreamTally> streams;
};

}  // namespace

ReleaseStore::ReleaseStore(const std::filesystem::path& file, Database::Access access)
    : database_(file, kDatacentreSchema, access) {}

void ReleaseStore::add(std::vector<EndedRound>& rounds) {
  database_.transaction([&] {
    for (EndedRound& round : rounds) {
      if (!round.release) continue;
      const size_t added = database_.run(
          "INSERT OR IGNORE INTO releases VALUES (?, ?, ?, ?, ?, ?)",
          {round.junction, int64_t{round.order.round}, static_cast<int64_t>(round.release->vehicles),
           round.order.query.epsilon, to_text(cells_of(round.order.query, *round.release), -1),
           mechanism_name(round.mechanism)});
      if (added == 0) round.fail("the store has a release of that round already");
    }
  });
}

bool ReleaseStore::remove_before(int64_t time_s) {
  return database_.run(
             "DELETE FROM releases WHERE rowid IN (SELECT rowid FROM releases WHERE round < ? LIMIT ?)",
             {time_s, Retention::kMostRemovedAtOnce}) == Retention::kMostRemovedAtOnce;
}

void ReleaseStore::each_release(const ReleaseFilter& filter, int64_t limit,
                                const std::function<void(Json)>& take) {
  const std::string statement = fmt::format(
      "SELECT junction, round, vehicles, epsilon, cells, {} FROM releases WHERE round >= ?1 AND round < ?2 {}"
      " ORDER BY round DESC LIMIT ?3",
      database_.version() == 1 ? "'secure'" : "mechanism", filter.junction ? "AND junction = ?4" : "");
  Database::Values values = {filter.from_s, filter.to_s, limit};
  if (filter.junction) values.emplace_back(*filter.junction);
  database_.run(statement.c_str(), values, [&](const Database::Values& row) {
    take({{"junction", std::get<std::string>(row[0])},
          {"round", std::get<int64_t>(row[1])},
          {"vehicles", std::get<int64_t>(row[2])},
          {"epsilon", std::get<double>(row[3])},
          {"mechanism", std::get<std::string>(row[5])},
          {"cells", Json::parse(std::get<std::string>(row[4]))}});
  });
}

Json ReleaseStore::releases(const ReleaseFilter& filter) {
  Json releases = Json::array();
  each_release(filter, static_cast<int64_t>(filter.limit),
               [&](Json release) { releases.push_back(std::move(release)); });
  std::reverse(releases.begin(), releases.end());
  return releases;
}

Json ReleaseStore::statistics(const ReleaseFilter& filter) {
  std::map<std::string, JunctionTally> tallies;
  each_release(filter, INT64_MAX, [&](const Json& release) { tallies[release["junction"]].add(release); });
  Json junctions = Json::array();
  for (const auto& [id, tally] : tallies) {
    Json streams = Json::array();
    for (const auto& [stream, values] : tally.streams) streams.emplace_back(stream).update(values.to_json());
    junctions.push_back({{"junction", id}, {"vehicles", tally.vehicles.to_json()}, {"streams", streams}});
  }
  return junctions;
}

}  // namespace greenveil
