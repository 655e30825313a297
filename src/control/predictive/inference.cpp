#include "greenveil/control/predictive/inference.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace greenveil {
namespace {

using State = QueueBelief::State;

constexpr size_t kNoiseReach = 96;
constexpr size_t kMostTables = 1024;
/// No release is taken as impossible.
constexpr double kLeastLikelihood = 1e-4;

/// For one bin: the likelihood of its release, and of one less, for each number of fresh vehicles queued in
/// it.
struct Likelihoods {
  std::vector<double> exactly;
  std::vector<double> one_less;

  void fill(const Bin& bin, double arriving, double penetration, int most_fresh) {
    exactly.assign(most_fresh + 1, 1);
    one_less.assign(most_fresh + 1, 1);
    if (bin.noise == nullptr) return;
    const auto released = static_cast<long>(std::clamp(std::round(bin.released), -1e3, 1e3));
    // shortfall[n] is the chance that arrivals and noise come to the release less n.
    thread_local std::vector<double> shortfall;
    shortfall.assign(most_fresh + 2, kLeastLikelihood * bin.noise->front());
    double poisson = std::exp(-arriving);
    for (long count = 0; poisson > 1e-6 || static_cast<double>(count) < arriving;
         poisson *= arriving / static_cast<double>(++count)) {
      for (size_t less = 0; less < shortfall.size(); ++less) {
        const auto noise = static_cast<size_t>(std::abs(released - static_cast<long>(less) - count));
        if (noise < bin.noise->size()) shortfall[less] += poisson * (*bin.noise)[noise];
      }
    }
    for (int fresh = 0; fresh <= most_fresh; ++fresh) {
      exactly[fresh] = shortfall[0];
      one_less[fresh] = shortfall[1];
      for (int less = 0; less <= most_fresh - fresh; ++less)
        shortfall[less] += penetration * (shortfall[less + 1] - shortfall[less]);
    }
  }
};

void add_surprises(std::vector<State>& states, const Doubt& doubt) {
  constexpr double kWorthDoubting = 0.1;
  const double likeliest = std::ranges::max(states, {}, &State::chance).chance;
  const size_t count = states.size();
  for (size_t index = 0; index < count; ++index) {
    const State state = states[index];
    if (state.chance < kWorthDoubting * likeliest) continue;
    if (doubt.lull > 0 && state.covered + state.fresh > doubt.lanes) {
      // Vehicles leave from the front, so the covered go first.
      for (const int left : {0, (state.covered + state.fresh) / 4, (state.covered + state.fresh) / 2}) {
        states.push_back(
            {std::max(0, left - state.fresh), std::min(left, state.fresh), state.chance * doubt.lull / 3});
      }
    }
    double weight = state.chance / 2;
    for (int extra = doubt.lanes; extra <= 16 * doubt.lanes; extra *= 2, weight /= 2) {
      if (doubt.stuck > 0) states.push_back({state.covered + extra, state.fresh, weight * doubt.stuck});
      if (doubt.surge > 0) states.push_back({state.covered, state.fresh + extra, weight * doubt.surge});
    }
  }
}

struct Moments {
  double total = 0;
  double sum = 0;
  double squares = 0;

  void add(double value, double weight) {
    total += weight;
    sum += weight * value;
    squares += weight * value * value;
  }
  [[nodiscard]] double mean() const { return sum / total; }
  [[nodiscard]] double variance() const { return std::max(0.0, squares / total - mean() * mean()); }
};

int fresh_in(const Bin& bin, const State& state) {
  return std::max(
      0, std::min(bin.end_place, state.covered + state.fresh) - std::max(bin.first_place, state.covered));
}

}  // namespace

const std::vector<double>& NoiseTables::of(const NoiseLaw& law) {
  const std::tuple key(law.laplace_scale, law.polya_shape, law.polya_ratio);
  if (const auto known = tables_.find(key); known != tables_.end()) return known->second;
  if (tables_.size() >= kMostTables) tables_.clear();
  std::vector<double>& table = tables_[key];
  // Wide Polya noise is as good as Laplace noise of the same variance, which is far quicker to tabulate.
  if (law.laplace_scale == 0 && law.polya_ratio < 0.9) return table = law.step_probabilities(kNoiseReach);
  const double ratio = std::exp(-1 / std::sqrt(law.variance() / 2));
  table = {(1 - ratio) / (1 + ratio)};
  while (table.size() < 30 * kNoiseReach && table.back() > 1e-9) table.push_back(table.back() * ratio);
  return table;
}

Correction condition(QueueBelief& belief, std::span<Bin> bins, double penetration, const Doubt& doubt) {
  thread_local std::vector<State> states;
  thread_local std::vector<std::array<Likelihoods, 3>>
      tables;  // By bin: full of queue, open to arrivals, or scattered.
  thread_local std::vector<double> arrived;
  belief.list(states);

  const size_t likely_states = states.size();
  add_surprises(states, doubt);
  tables.resize(std::max(tables.size(), bins.size()));
  arrived.resize(bins.size());
  const int most_fresh = std::ranges::max(states, {}, &State::fresh).fresh;
  for (size_t index = 0; index < bins.size(); ++index) {
    Bin& bin = bins[index];
    const int room = std::min(most_fresh, bin.end_place - bin.first_place);
    tables[index][0].fill(bin, 0, penetration, room);
    tables[index][1].fill(bin, bin.arriving, penetration, room);
    tables[index][2].fill(bin, bin.arriving, penetration * bin.stray_share, most_fresh);
    bin.arrived = 0;
  }

  Moments prior;
  Moments posterior;
  double excess = 0;
  double expected_before = 0;
  double expected_after = 0;
  for (State& state : states) {
    const int queue = state.covered + state.fresh;
    prior.add(queue, state.chance);
    const double prior_chance = std::exchange(state.chance, 0);
    int reached = 0;
    for (const bool scattered : {false, true}) {
      double chance = prior_chance * (scattered ? doubt.scatter : 1 - doubt.scatter);
      const double chance_before = chance;
      double state_heard = 0;
      double state_arrived = 0;
      double state_excess = 0;
      for (size_t index = 0; index < bins.size(); ++index) {
        const Bin& bin = bins[index];
        const bool open = scattered || queue < bin.end_place;
        const Likelihoods& table = tables[index][scattered ? 2 : open ? 1 : 0];
        const int fresh = scattered ? state.fresh : fresh_in(bin, state);
        const double likelihood = table.exactly[fresh];
        chance *= likelihood;
        arrived[index] = open ? bin.arriving * table.one_less[fresh] / likelihood : bin.arriving;
        const double heard = fresh * penetration * (scattered ? bin.stray_share : 1);
        state_heard += heard;
        if (open) {
          state_heard += bin.arriving;
          state_arrived += arrived[index] - bin.arriving;
        }
        if (fresh > 0) state_excess += heard * (table.one_less[fresh - 1] / likelihood - 1);
        if (queue > bin.first_place) reached = std::min(queue, bin.end_place);
      }
      state.chance += chance;
      excess += chance * state_excess;
      if (&state < states.data() + likely_states) expected_before += chance_before * state_heard;
      expected_after += chance * (state_heard + state_excess + state_arrived);
      for (size_t index = 0; index < bins.size(); ++index) bins[index].arrived += chance * arrived[index];
    }
    posterior.add(queue, state.chance);
    state.covered = std::max(state.covered, reached);
    state.fresh = queue - state.covered;
  }
  for (Bin& bin : bins) bin.arrived /= posterior.total;
  belief.replace(states);
  return {posterior.mean() - prior.mean(),  prior.variance(),        posterior.variance(), expected_before,
          expected_after / posterior.total, excess / posterior.total};
}

}  // namespace greenveil
