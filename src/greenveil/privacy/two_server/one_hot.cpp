#include "greenveil/privacy/two_server/one_hot.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "greenveil/base/error.hpp"
#include "greenveil/privacy/secure/round_shape.hpp"

namespace greenveil {
namespace {

constexpr double kServers = 2;
/// Over epsilon, what both servers' noise exceeds less than once in 10^20 cells.
constexpr double kNoiseReach = 52;

[[noreturn]] void refuse(const std::string& cause) {
  reject("two-server takes only one-hot queries, but {}; use the mechanism secure", cause);
}

void refuse_overlaps(const Query& query) {
  std::vector<std::tuple<uint16_t, double, size_t>> starts;
  for (size_t cell = 0; cell < query.cells.size(); ++cell) {
    if (query.cells[cell].from_s >= query.cells[cell].to_s) continue;
    for (const uint16_t link : query.cells[cell].links)
      starts.emplace_back(link, query.cells[cell].from_s, cell);
  }
  std::ranges::sort(starts);
  for (size_t index = 1; index < starts.size(); ++index) {
    const auto [earlier_link, earlier_s, earlier] = starts[index - 1];
    const auto [link, from_s, cell] = starts[index];
    if (link == earlier_link && cell != earlier && from_s < query.cells[earlier].to_s)
      refuse(fmt::format("one vehicle could count in cells {} and {}", earlier + 1, cell + 1));
  }
}

}  // namespace

void validate_two_server(const Query& query) {
  if (query.sensitivity != 1) refuse(fmt::format("this one has sensitivity {}", query.sensitivity));
  for (size_t index = 0; index < query.cells.size(); ++index) {
    const Cell& cell = query.cells[index];
    if (cell.measure != Measure::kCount || cell.unit != 1 || !(cell.bound >= 1))
      refuse(fmt::format("cell {} is not a plain count", index + 1));
  }
  validate_secure(query);
  refuse_overlaps(query);
}

std::vector<int64_t> draw_server_noise(const Query& query, Random& random) {
  const NoiseShare whole(to_micro(query.epsilon), 1, 1);
  std::vector<int64_t> noise(query.cells.size());
  for (int64_t& value : noise) value = whole.draw(random);
  return noise;
}

prio3::Vector noisy_cells(prio3::Vector buckets, const std::vector<int64_t>& noise) {
  if (buckets.size() != noise.size() + 1) throw std::logic_error("every cell needs its noise");
  buckets.pop_back();
  for (size_t cell = 0; cell < noise.size(); ++cell) buckets[cell] += prio3::Field::of_signed(noise[cell]);
  return buckets;
}

bool honest_servers_could_reach(int64_t sum, double epsilon, size_t vehicles) {
  const double reach = kNoiseReach / epsilon;
  const auto value = static_cast<double>(sum);
  return value >= -reach && value <= static_cast<double>(vehicles) + reach;
}

std::optional<Release> two_server_release(const std::vector<int64_t>& sums, const Query& query,
                                          size_t vehicles) {
  const NoiseLaw law{0, kServers, std::exp(-from_micro(to_micro(query.epsilon)))};
  Release release{{}, vehicles};
  for (const int64_t sum : sums) {
    if (!honest_servers_could_reach(sum, query.epsilon, vehicles)) return std::nullopt;
    release.sums.push_back({static_cast<double>(sum), law});
  }
  return release;
}

}  // namespace greenveil
