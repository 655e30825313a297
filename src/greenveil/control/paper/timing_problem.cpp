#include "greenveil/control/paper/timing_problem.hpp"

#include <algorithm>
#include <limits>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr double kLongestS = 86400;
constexpr size_t kMaxStreams = 256;
constexpr size_t kMaxTerms = 1000000;
constexpr double kSlackS = 1e-9;

void validate_stream(const TimingStream& stream) {
  const auto check = [&](const char* field, double value, double low, double high) {
    if (!(value >= low && value <= high))
      require_range(fmt::format("{} of stream '{}'", field, stream.id), value, low, high);
  };
  check("min_green", stream.min_green_s, 0, kLongestS);
  check("max_green", stream.max_green_s, 0, kLongestS);
  check("yellow", stream.yellow_s, 0, kLongestS);
  check("red_clearance", stream.red_clearance_s, 0, kLongestS);
  check("startup_lost", stream.startup_lost_s, 0, kLongestS);
  check("yellow_lost", stream.yellow_lost_s, 0, kLongestS);
  check("headway", stream.headway_s, 0.01, kLongestS);
  check("red_elapsed", stream.red_elapsed_s, 0, kLongestS);
  check("queued", stream.queued, 0, 1e6);
  check("share", stream.share, 0, 1000);
  if (stream.min_green_s > stream.max_green_s) {
    reject("limits cannot all hold: stream '{}' has min_green {} above its max_green {}", stream.id,
           stream.min_green_s, stream.max_green_s);
  }
}

void validate_order(const TimingProblem& problem) {
  if (problem.groups.empty()) reject("groups is empty");
  std::vector<int> uses(problem.streams.size(), 0);
  for (size_t group = 0; group < problem.groups.size(); ++group) {
    const auto& rings = problem.groups[group].rings;
    if (std::ranges::all_of(rings, &std::vector<size_t>::empty))
      reject("group {} serves no stream", group + 1);
    for (const std::vector<size_t>& ring : rings) {
      for (const size_t stream : ring) ++uses.at(stream);
    }
  }
  for (size_t stream = 0; stream < uses.size(); ++stream) {
    if (uses[stream] != 1) {
      reject("stream '{}' is in groups {} times, but must be there once", problem.streams[stream].id,
             uses[stream]);
    }
  }
}

/// A bound on a group's length, and the streams that set it.
struct Span {
  double seconds = 0;
  std::string streams;
};

Span span_of(const TimingProblem& problem, const std::vector<size_t>& ring, double TimingStream::*green_s) {
  double seconds = 0;
  std::vector<std::string> ids;
  for (const size_t stream : ring) {
    seconds += problem.streams[stream].*green_s + problem.streams[stream].clearance_s();
    ids.push_back(problem.streams[stream].id);
  }
  return {seconds, join(ids, ", ")};
}

void validate_limits(const TimingProblem& problem) {
  double shortest_cycle_s = 0;
  double longest_cycle_s = 0;
  for (const Group& group : problem.groups) {
    Span least;
    Span most{std::numeric_limits<double>::infinity(), ""};
    for (const std::vector<size_t>& ring : group.rings) {
      if (ring.empty()) continue;
      least = std::ranges::max(least, span_of(problem, ring, &TimingStream::min_green_s), {}, &Span::seconds);
      most = std::ranges::min(most, span_of(problem, ring, &TimingStream::max_green_s), {}, &Span::seconds);
    }
    if (least.seconds > most.seconds + kSlackS) {
      reject(
          "limits cannot all hold: before one barrier, min_green and clearances of streams {} need {:g} s, "
          "but "
          "max_green and clearances of streams {} allow {:g} s",
          least.streams, least.seconds, most.streams, most.seconds);
    }
    shortest_cycle_s += least.seconds;
    longest_cycle_s += most.seconds;
  }
  if (problem.min_cycle_s > problem.max_cycle_s) {
    reject("limits cannot all hold: cycle min {} is above cycle max {}", problem.min_cycle_s,
           problem.max_cycle_s);
  }
  if (shortest_cycle_s > problem.max_cycle_s + kSlackS) {
    reject("limits cannot all hold: min_green and clearances need a cycle of {:g} s, but cycle max is {}",
           shortest_cycle_s, problem.max_cycle_s);
  }
  if (longest_cycle_s < problem.min_cycle_s - kSlackS) {
    reject("limits cannot all hold: max_green and clearances allow a cycle of {:g} s, but cycle min is {}",
           longest_cycle_s, problem.min_cycle_s);
  }
}

}  // namespace

void validate(const TimingProblem& problem) {
  if (problem.streams.size() > kMaxStreams)
    reject("there are more streams than the limit of {}", kMaxStreams);
  if (problem.total_rates.empty()) reject("total_rates is empty");
  if (problem.streams.size() * problem.total_rates.size() > kMaxTerms) {
    reject("streams times total_rates is more than the limit of {}", kMaxTerms);
  }
  for (const TimingStream& stream : problem.streams) validate_stream(stream);
  for (const double rate : problem.total_rates) require_range("a rate in total_rates", rate, 0, 1000);
  require_range("cycle min", problem.min_cycle_s, 0, kLongestS);
  require_range("cycle max", problem.max_cycle_s, 0, kLongestS);
  validate_order(problem);
  validate_limits(problem);
}

Timing timing_of(const TimingProblem& problem, const std::vector<double>& greens_s) {
  Timing timing;
  timing.greens.resize(problem.streams.size());
  for (const Group& group : problem.groups) {
    const double barrier_s = timing.cycle_s;
    for (const std::vector<size_t>& ring : group.rings) {
      double now_s = barrier_s;
      for (const size_t stream : ring) {
        timing.greens[stream] = {now_s, now_s + greens_s[stream]};
        now_s += greens_s[stream] + problem.streams[stream].clearance_s();
      }
      timing.cycle_s = std::max(timing.cycle_s, now_s);
    }
  }
  for (size_t index = 0; index < problem.streams.size(); ++index) {
    const TimingStream& stream = problem.streams[index];
    const double start_s = timing.greens[index].start_s;
    const double arrivals_per_rate = stream.share * (start_s + stream.red_elapsed_s);
    const double capacity = stream.capacity(greens_s[index]);
    double residual = 0;
    for (const double rate : problem.total_rates)
      residual += std::max(0.0, rate * arrivals_per_rate - capacity);
    timing.objective += stream.queued * start_s +
                        problem.max_cycle_s * residual / static_cast<double>(problem.total_rates.size());
  }
  return timing;
}

}  // namespace greenveil
