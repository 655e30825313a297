#include "greenveil/sim/site/walk_lines.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/sequencer.hpp"

namespace greenveil {
namespace {

/// Times here are whole tenths of a second, so that equal moments compare equal.
constexpr int kSecond = 10;
int tenths(double seconds) { return static_cast<int>(std::lround(kSecond * seconds)); }
double seconds_of(int time) { return static_cast<double>(time) / kSecond; }

/// One crossing's place in the cycle.
struct Service {
  size_t link = 0;
  Walk walk;
  size_t first = 0;                    ///< The stage that starts its phase's green.
  size_t holding = 0;                  ///< The stage that is lengthened for its clearance.
  double tail_s = 0;                   ///< The least green after that stage.
  std::optional<size_t> skip_to = {};  ///< Where the plan goes on, if its phase serves nobody else.
};

bool is_alone_between_barriers(const Junction& junction, size_t phase) {
  return std::ranges::any_of(junction.groups, [&](const Group& group) {
    std::vector<size_t> phases;
    for (const std::vector<size_t>& ring : group.rings) phases.insert(phases.end(), ring.begin(), ring.end());
    return phases == std::vector{phase};
  });
}

Service service_of(const Junction& junction, const std::vector<PlanStage>& stages, size_t number,
                   size_t link) {
  const Phase& phase = junction.phases[number];
  Service service{link, phase.walk.value()};
  while (!is_green(stages[service.first].state[link])) ++service.first;
  size_t end = service.first;
  while (is_green(stages[end].state[link])) ++end;
  // Rather than lengthen the other ring's yellow.
  service.holding = end - 1;
  for (size_t stage = service.first; stage < end; ++stage) {
    if (Sequencer::can_start_from(junction, stages[stage].state)) service.holding = stage;
  }
  for (size_t stage = service.holding + 1; stage < end; ++stage) service.tail_s += stages[stage].least_s;
  if (service.walk.on_call && std::ranges::count_if(phase.state, is_green) == 1 &&
      is_alone_between_barriers(junction, number))
    service.skip_to = (end + phase.change.size()) % stages.size();
  return service;
}

/// All that decides what comes next.
struct Moment {
  size_t stage = 0;
  int spent = 0;
  std::map<size_t, int> walks = {};  ///< What is left of each, by service. At 0 its clearance is running.
  std::vector<size_t> called = {};
  bool resting = false;

  bool operator<(const Moment& other) const {
    return std::tie(stage, spent, walks, called, resting) <
           std::tie(other.stage, other.spent, other.walks, other.called, other.resting);
  }
};

class Unroller {
 public:
  Unroller(const Junction& junction, const std::vector<PlanStage>& stages, std::optional<size_t> anchor,
           bool pretimed)
      : stages_(stages), anchor_(anchor), pretimed_(pretimed) {
    for (size_t phase = 0; phase < junction.phases.size(); ++phase) {
      for (size_t link = 0; link < junction.links.size(); ++link) {
        if (junction.links[link].crossing && is_green(junction.phases[phase].state[link]))
          services_.push_back(service_of(junction, stages, phase, link));
      }
    }
    find_resting_stage(junction);
  }

  WalkLines unrolled() {
    (void)line_at(ways_into(0, {}).back());
    for (const Service& service : services_) {
      if (!service.skip_to) continue;
      for (size_t stage = service.first; stage != *service.skip_to; stage = (stage + 1) % stages_.size())
        result_.skipped_s += stages_[stage].duration_s;
    }
    return result_;
  }

 private:
  /// Where all that could end the vehicles' one green is a call, that green rests until there is one.
  void find_resting_stage(const Junction& junction) {
    if (!std::ranges::all_of(services_, [](const Service& service) { return service.skip_to.has_value(); }))
      return;
    std::vector<size_t> greens;
    for (size_t stage = 0; stage < stages_.size(); ++stage) {
      if (Sequencer::can_start_from(junction, stages_[stage].state) &&
          std::ranges::count(services_, stage, &Service::first) == 0)
        greens.push_back(stage);
    }
    if (greens.size() == 1) resting_stage_ = greens.front();
  }

  /// Those that answer the most calls come first.
  [[nodiscard]] std::vector<Moment> ways_into(size_t stage, std::map<size_t, int> walks) const {
    std::erase_if(walks, [&](const auto& walk) {
      const Service& service = services_[walk.first];
      return !is_green(stages_[stage].state[service.link]) || (walk.second == 0 && stage > service.holding);
    });
    std::vector<Moment> ways = {{stage, 0, walks}};
    for (size_t number = 0; number < services_.size(); ++number) {
      const Service& service = services_[number];
      if (service.first != stage) continue;
      std::vector<Moment> served = ways;
      for (Moment& way : served) {
        way.walks[number] =
            std::max(1, tenths(pretimed_ ? service.walk.walk_s : std::ceil(service.walk.walk_s)));
        if (service.walk.on_call) way.called.push_back(service.link);
      }
      if (service.skip_to) ways = ways_into(*service.skip_to, {});
      if (service.walk.on_call) served.insert(served.end(), ways.begin(), ways.end());
      ways = std::move(served);
    }
    return ways;
  }

  [[nodiscard]] bool is_held(const Moment& moment) const {
    const auto holds = [&](const auto& walk) { return services_[walk.first].holding == moment.stage; };
    return !pretimed_ && (moment.stage == anchor_ || std::ranges::any_of(moment.walks, holds));
  }

  /// Until the next walk ends, or the stage does. None if no walk is shown.
  [[nodiscard]] std::optional<int> walking_time(const Moment& moment) const {
    const int shortest = pretimed_ ? 1 : kSecond;
    std::optional<int> time;
    for (const auto& [service, left] : moment.walks) {
      if (left > 0) time = std::min(time.value_or(left), left);
    }
    if (!time) return time;
    const int wanted = std::max(*time, shortest);
    const int in_stage = tenths(stages_[moment.stage].duration_s) - moment.spent;
    return is_held(moment) || in_stage - wanted >= shortest ? wanted : in_stage;
  }

  [[nodiscard]] WalkLine line_for(const Moment& moment) const {
    const PlanStage& stage = stages_[moment.stage];
    WalkLine line{moment.stage, stage.state, seconds_of(moment.spent), stage.duration_s};
    line.called = moment.called;
    line.ends_a_rest = resting_stage_ && moment.stage == *resting_stage_ + 1;
    for (const Service& service : services_) line.state[service.link] = 'r';
    const std::optional<int> walking = walking_time(moment);
    for (const auto& [number, left] : moment.walks) {
      const Service& service = services_[number];
      if (left > 0) line.state[service.link] = 'G';
      if (!walking && !pretimed_ && service.holding == moment.stage)
        line.clearances.push_back(
            {service.link, std::ceil(service.walk.clearance_s) - std::floor(service.tail_s)});
    }
    line.fixed = walking || moment.resting;
    if (line.fixed) {
      line.duration_s = seconds_of(walking.value_or(kSecond));
    } else if (moment.spent > 0) {
      line.duration_s =
          seconds_of(std::max(pretimed_ ? 1 : kSecond, tenths(stage.duration_s) - moment.spent));
    }
    return line;
  }

  [[nodiscard]] std::vector<Moment> ways_on_from(Moment moment) const {
    const size_t following = (moment.stage + 1) % stages_.size();
    if (moment.stage == resting_stage_) {
      const Moment rest{.stage = moment.stage, .resting = true};
      return moment.resting ? std::vector{Moment{following}, rest} : std::vector{rest};
    }
    if (const std::optional<int> walking = walking_time(moment)) {
      moment.called.clear();
      moment.spent += *walking;
      for (auto& walk : moment.walks) walk.second = std::max(0, walk.second - *walking);
      if (is_held(moment) || moment.spent < tenths(stages_[moment.stage].duration_s)) return {moment};
    }
    return ways_into(following, moment.walks);
  }

  size_t line_at(const Moment& moment) {
    const auto [entry, is_new] = numbers_.emplace(moment, result_.lines.size());
    const size_t number = entry->second;
    if (!is_new) {
      if (result_.uncalled == 0) result_.uncalled = result_.lines.size();
      return number;
    }
    result_.lines.push_back(line_for(moment));
    const std::vector<Moment> ways = ways_on_from(moment);
    std::vector<size_t> next(ways.size());
    for (size_t way = ways.size(); way-- > 0;) next[way] = line_at(ways[way]);
    result_.lines[number].next = std::move(next);
    return number;
  }

  const std::vector<PlanStage>& stages_;
  std::optional<size_t> anchor_;
  bool pretimed_;
  std::vector<Service> services_;
  std::optional<size_t> resting_stage_;
  std::map<Moment, size_t> numbers_;
  WalkLines result_;
};

}  // namespace

WalkLines walk_lines_of(const Junction& junction, const std::vector<PlanStage>& stages,
                        std::optional<size_t> anchor, bool pretimed) {
  return Unroller(junction, stages, anchor, pretimed).unrolled();
}

}  // namespace greenveil
