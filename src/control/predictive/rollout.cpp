#include "greenveil/control/predictive/rollout.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/control/predictive/hindrance.hpp"
#include "greenveil/signal/shortcut.hpp"

namespace greenveil {
namespace {

/// Delay this far ahead, or a shortest cycle if that is longer, counts for 1 / e.
constexpr double kDiscountS = 60;
/// In units of that time.
constexpr double kHorizon = 2.5;
/// What a stop costs, in seconds of delay.
constexpr double kStopS = 6;
/// Each vehicle a lane makes waiting in a queue this much dearer, since long queues block others.
constexpr double kCrowding = 0.1;
/// The rule serves a phase for this many vehicles, and holds it for this many.
constexpr double kWorthServing = 0.7;
constexpr double kWorthHolding = 0.3;

using Service = Choice::Service;

/// How long a full exit is expected to stay full.
constexpr int kBlockedS = 15;
constexpr int kRestS = 4;

int whole_seconds(double seconds) { return static_cast<int>(std::ceil(seconds - kInstantS)); }

}  // namespace

Rollout::Rollout(const Junction& junction, const std::vector<GroupModel>& models)
    : junction_(junction),
      groups_(models.size()),
      start_queues_(groups_),
      arrival_rates_(groups_),
      openness_(groups_),
      arrived_by_(kForecastS + 1, Values(groups_)),
      queue_if_green_(kForecastS + 1, Values(groups_)),
      start_rates_(groups_),
      rates_(groups_) {
  describe_phases(junction, models);
  for (const GroupModel& model : models)
    crowding_.push_back(static_cast<float>(kCrowding / static_cast<double>(model.group().lanes)));
  const double memory_s = std::max(kDiscountS, cycle_s(junction, &Phase::min_green_s));
  for (int second = 0; second <= kHorizon * memory_s; ++second)
    weight_until_.push_back(memory_s * -std::expm1(-second / memory_s));
  weight_until_.push_back(memory_s);
}

void Rollout::describe_phases(const Junction& junction, const std::vector<GroupModel>& models) {
  phases_.resize(junction.phases.size());
  const SafetyRules rules = rules_for(junction, 1);
  for (size_t group = 0; group < junction.groups.size(); ++group) {
    for (size_t ring = 0; ring < junction.ring_count(); ++ring) {
      const std::vector<size_t>& order = junction.groups[group].rings[ring];
      for (size_t place = 0; place < order.size(); ++place) {
        const size_t number = order[place];
        const Phase& phase = junction.phases[number];
        PhaseFacts& facts = phases_[number];
        facts = {whole_seconds(phase.min_green_s),
                 whole_seconds(phase.max_green_s),
                 whole_seconds(duration_s(phase.change)),
                 group,
                 ring,
                 place + 1 < order.size() ? static_cast<int>(order[place + 1]) : kNone,
                 may_skip(junction, number)};
        facts.rates.resize(groups_);
        for (size_t to = 0; to < phases_.size() && junction.ring_count() == 1; ++to)
          facts.shortcut_s.push_back(
              whole_seconds(duration_s(shortcut(junction, rules, phase, &junction.phases[to]))));
        for (size_t index = 0; index < groups_; ++index) {
          if (serves_best(models, index, number)) facts.serves_best.push_back(index);
        }
      }
    }
  }
}

void Rollout::start_from(const Lights& lights, std::vector<GroupModel>& models,
                         const std::vector<double>& openness) {
  for (size_t group = 0; group < groups_; ++group) {
    start_rates_[group] = static_cast<float>(models[group].discharge_rate(models[group].rank()) *
                                             unhindered_share(models, group, &GroupModel::rank));
    forecast(group, models[group], openness[group]);
    for (size_t phase = 0; phase < phases_.size(); ++phase) {
      phases_[phase].rates[group] =
          static_cast<float>(models[group].discharge_rate(models[group].group().ranks[phase]) *
                             unhindered_share(models, group, [&](const GroupModel& model) {
                               return model.group().ranks[phase];
                             }));
    }
  }
  start_group_ = lights.group;
  for (size_t ring = 0; ring < junction_.ring_count(); ++ring) start_rings_[ring] = ring_in(lights, ring);
}

void Rollout::forecast(size_t group, GroupModel& model, double openness) {
  start_queues_[group] = static_cast<float>(model.queue().mean());
  arrival_rates_[group] = static_cast<float>(model.arrival_rate());
  openness_[group] = static_cast<float>(openness);

  for (int second = 0; second < kForecastS; ++second) {
    arrived_by_[second + 1][group] =
        arrived_by_[second][group] + static_cast<float>(model.arrivals_in(second));
  }
  if (model.rank() == 0) return;

  // A green's worth depends on the chance that its queue is still there, which a mean would hide.
  thread_local std::vector<QueueBelief::State> states;
  model.queue().list(states);
  std::array<float, size_t{2} * QueueBelief::kSize + 1> beyond{};  // The expected queue past each place.
  size_t longest = 0;
  for (const auto& state : states) {
    beyond[state.covered + state.fresh] += static_cast<float>(state.chance);
    longest = std::max<size_t>(longest, state.covered + state.fresh);
  }
  float longer = std::exchange(beyond[longest], 0.0F);
  for (size_t place = longest; place-- > 0;)
    longer += std::exchange(beyond[place], beyond[place + 1] + longer);

  float newcomers = 0;
  float spare = 0;
  for (int second = 0; second <= kForecastS; ++second) {
    const auto place = std::min(longest, static_cast<size_t>(spare));
    const float part = std::min(1.0F, spare - static_cast<float>(place));
    queue_if_green_[second][group] = newcomers + beyond[place] + part * (beyond[place + 1] - beyond[place]);
    if (second == kForecastS) break;
    newcomers += arrived_by_[second + 1][group] - arrived_by_[second][group] -
                 start_rates_[group] * (second < kBlockedS ? openness_[group] : 1);
    spare -= std::min(0.0F, newcomers);
    newcomers = std::max(0.0F, newcomers);
  }
}

Rollout::Ring Rollout::ring_in(const Lights& lights, size_t number) const {
  Ring ring;
  double ended_s = lights.group_start_s - 1;
  for (const size_t phase : junction_.groups[lights.group].rings[number]) {
    const PhaseLight& light = lights.phases[phase];
    if (light.green) {
      const int elapsed_s = static_cast<int>(lights.now_s - light.green_start_s + kInstantS);
      return {Ring::Mode::kGreen,
              static_cast<int>(phase),
              kNone,
              phases_[phase].min_s - elapsed_s,
              phases_[phase].max_s - elapsed_s,
              true};
    }
    if (light.next) ring.next = static_cast<int>(phase);
    if (light.green_end_s <= ended_s) continue;
    ended_s = light.green_end_s;
    ring.mode = Ring::Mode::kChanging;
    ring.phase = static_cast<int>(phase);
    ring.until_s = whole_seconds(ended_s - lights.now_s) + phases_[phase].change_s + kStartUpS;
  }
  return ring;
}

double Rollout::cost_of(const Choice& choice, Outlook* outlook) {
  rings_ = start_rings_;
  for (size_t number = 0; number < kMaxRings; ++number) {
    Ring& ring = rings_[number];
    if (ring.first) ring.until_s = std::max(ring.until_s, std::min(choice.hold_s[number], ring.limit_s));
  }
  group_ = start_group_;
  now_s_ = 0;
  queues_ = start_queues_;
  next_time_ = choice.next_time;
  outlook_ = outlook;
  rates_stale_ = true;
  still_green_.clear();
  for (size_t group = 0; group < groups_; ++group) {
    if (start_rates_[group] > 0) still_green_.push_back(group);
  }
  if (outlook != nullptr)
    *outlook = {{}, std::vector<bool>(phases_.size()), decltype(Outlook::departures)(groups_)};

  const int horizon_s = static_cast<int>(weight_until_.size()) - 2;
  cost_ = 0;
  rates_ = start_rates_;
  while (now_s_ < horizon_s) {
    settle_rings();
    int step_s = std::min(horizon_s - now_s_, now_s_ < kForecastS ? std::min(4, kForecastS - now_s_) : 20);
    for (const Ring& ring : rings_) {
      if (ring.mode == Ring::Mode::kGreen || ring.mode == Ring::Mode::kChanging)
        step_s = std::min(step_s, ring.until_s - now_s_);
    }
    cost_ += flow(std::max(1, step_s));
  }
  for (const float queue : queues_) cost_ += queue * (weight_until_.back() - weight_until_[horizon_s]) * 0.5;
  return cost_;
}

void Rollout::settle_rings() {
  for (size_t number = 0; number < kMaxRings; ++number) {
    if (rings_[number].mode == Ring::Mode::kGreen && rings_[number].until_s <= now_s_)
      end_or_extend(rings_[number], number);
  }
  cross_barrier_if_ready();
  for (Ring& ring : rings_) {
    if (ring.mode != Ring::Mode::kChanging || ring.until_s > now_s_) continue;
    rates_stale_ = true;
    if (ring.next == kNone) {
      ring.mode = Ring::Mode::kAtBarrier;
    } else {
      start_green(ring, ring.next);
    }
  }
  if (rates_stale_) update_rates();
}

void Rollout::end_or_extend(Ring& ring, size_t number) {
  const int more_s = ring.first ? 0 : std::min(clearing_s(phases_[ring.phase]), ring.limit_s - now_s_);
  if (more_s > 0) {
    ring.until_s = now_s_ + more_s;
    return;
  }
  const int next = first_wanted(phases_[ring.phase].next_in_ring);
  if (next == kNone) {
    ring.mode = Ring::Mode::kReady;
  } else {
    start_change(ring, number, next);
  }
}

int Rollout::clearing_s(const PhaseFacts& phase) const {
  float longest_s = 0;
  for (const size_t group : phase.serves_best) {
    if (queues_[group] > kWorthHolding)
      longest_s =
          std::max(longest_s, queues_[group] / std::max(0.05F, phase.rates[group] - arrival_rates_[group]));
  }
  return static_cast<int>(std::lround(longest_s));
}

/// The first phase from `phase` on, in its ring and group, that is not skipped.
int Rollout::first_wanted(int phase) {
  for (; phase != kNone; phase = phases_[phase].next_in_ring) {
    const Service chosen = std::exchange(next_time_[phase], Service::kByRule);
    float waiting = 0;
    for (const size_t group : phases_[phase].serves_best) waiting += queues_[group];
    const bool wanted = chosen == Service::kByRule ? !phases_[phase].skippable || waiting >= kWorthServing
                                                   : chosen == Service::kServe;
    if (outlook_ != nullptr && std::ranges::any_of(rings_, &Ring::first)) outlook_->skipped[phase] = !wanted;
    if (wanted) break;
  }
  return phase;
}

void Rollout::cross_barrier_if_ready() {
  for (const Ring& ring : rings_) {
    if (ring.mode == Ring::Mode::kGreen || (ring.mode == Ring::Mode::kChanging && ring.next != kNone)) return;
  }
  const size_t count = junction_.groups.size();
  std::array<int, kMaxRings> entry = {kNone, kNone};
  size_t group = group_;
  for (size_t ahead = 1; ahead < count && std::ranges::max(entry) == kNone; ++ahead) {
    group = (group_ + ahead) % count;
    for (size_t number = 0; number < junction_.ring_count(); ++number) {
      const std::vector<size_t>& order = junction_.groups[group].rings[number];
      if (!order.empty()) entry[number] = first_wanted(static_cast<int>(order.front()));
    }
  }
  const bool nobody_waits = std::ranges::max(entry) == kNone;
  if (nobody_waits) {
    const auto may_rest = [&](const Ring& ring) {
      return ring.mode == Ring::Mode::kReady && !ring.first && ring.limit_s > now_s_;
    };
    if (const auto ring = std::ranges::find_if(rings_, may_rest); ring != rings_.end()) {
      ring->mode = Ring::Mode::kGreen;
      ring->until_s = std::min(now_s_ + kRestS, ring->limit_s);
      return;
    }
    group = (group_ + 1) % count;
  }

  int change_s = 0;
  for (const Ring& ring : rings_) {
    if (ring.mode == Ring::Mode::kReady) change_s = std::max(change_s, phases_[ring.phase].change_s);
  }
  if (group != (group_ + 1) % count && junction_.ring_count() == 1)
    change_s = phases_[group_].shortcut_s[group];
  group_ = group;
  for (size_t number = 0; number < junction_.ring_count(); ++number) {
    const std::vector<size_t>& order = junction_.groups[group].rings[number];
    if (entry[number] == kNone && !order.empty()) {
      entry[number] = static_cast<int>(*std::ranges::max_element(
          order, {}, [&](size_t phase) { return junction_.phases[phase].own_green_s; }));
      if (outlook_ != nullptr && std::ranges::any_of(rings_, &Ring::first))
        outlook_->skipped[entry[number]] = false;
    }
  }
  for (size_t number = 0; number < junction_.ring_count(); ++number) {
    start_change(rings_[number], number, entry[number]);
    rings_[number].until_s = now_s_ + change_s + kStartUpS;
  }
}

void Rollout::start_change(Ring& ring, size_t number, int next) {
  if (std::exchange(ring.first, false) && outlook_ != nullptr) outlook_->green_ends_in_s[number] = now_s_;
  if (ring.mode == Ring::Mode::kAtBarrier || ring.mode == Ring::Mode::kChanging) ring.phase = kNone;
  ring.mode = Ring::Mode::kChanging;
  ring.next = next;
  if (ring.phase != kNone) ring.until_s = now_s_ + phases_[ring.phase].change_s + kStartUpS;
  rates_stale_ = true;
}

void Rollout::start_green(Ring& ring, int phase) const {
  ring = {Ring::Mode::kGreen, phase, kNone, now_s_ + std::max(1, phases_[phase].min_s - kStartUpS),
          now_s_ + phases_[phase].max_s - kStartUpS};
}

void Rollout::update_rates() {
  rates_stale_ = false;
  previous_rates_.swap(rates_);
  rates_.assign(groups_, 0.0F);
  for (const Ring& ring : rings_) {
    const bool changing = ring.mode == Ring::Mode::kChanging;
    if (ring.mode == Ring::Mode::kAtBarrier || ring.phase == kNone || (changing && ring.next == kNone))
      continue;
    // Through a change, only what both phases serve keeps moving.
    const Values& from = phases_[ring.phase].rates;
    const Values& to = changing ? phases_[ring.next].rates : from;
    for (size_t group = 0; group < groups_; ++group)
      rates_[group] = std::max(rates_[group], std::min(from[group], to[group]));
  }
  // Those left behind stop once more.
  for (size_t group = 0; group < groups_; ++group) {
    if (rates_[group] == 0 && previous_rates_[group] > 0)
      cost_ += kStopS * queues_[group] * (weight_until_[now_s_ + 1] - weight_until_[now_s_]);
  }
  std::erase_if(still_green_, [&](size_t group) {
    return std::abs(rates_[group] - start_rates_[group]) > 0.1F * start_rates_[group];
  });
}

double Rollout::flow(int seconds) {
  const int end_s = now_s_ + seconds;
  const auto span_s = static_cast<float>(seconds);
  const bool foreseen = end_s <= kForecastS;
  const auto stop_s = static_cast<float>(kStopS);
  auto green = still_green_.begin();
  float waiting = 0;
  for (size_t group = 0; group < groups_; ++group) {
    const float before = queues_[group];
    const float arrivals =
        foreseen ? arrived_by_[end_s][group] - arrived_by_[now_s_][group] : arrival_rates_[group] * span_s;
    const float drain = rates_[group] * span_s * (now_s_ < kBlockedS ? openness_[group] : 1) - arrivals;
    float after = std::max(0.0F, before - drain);
    float mean = after > 0 || before <= 0 ? (before + after) / 2 : before * before / (2 * drain);
    if (foreseen && green != still_green_.end() && *green == group) {
      after = queue_if_green_[end_s][*green++];
      mean = (before + after) / 2;
    }
    queues_[group] = after;
    waiting += mean * (1 + mean * crowding_[group]) +
               stop_s * arrivals / span_s * (rates_[group] > 0 ? std::min(1.0F, mean) : 1);
    if (outlook_ != nullptr && foreseen) {
      std::fill_n(&outlook_->departures[group][now_s_], seconds,
                  std::max(0.0F, before + arrivals - after) / span_s);
    }
  }
  const double weight = weight_until_[end_s] - weight_until_[now_s_];
  now_s_ = end_s;
  return waiting * weight;
}

}  // namespace greenveil
