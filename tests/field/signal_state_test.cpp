#include "greenveil/field/control/signal_state.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstdlib>
#include <deque>

#include "greenveil/base/error.hpp"
#include "greenveil/field/control/observer.hpp"
#include "greenveil/field/control/plan_commands.hpp"
#include "greenveil/field/ntcip/signal_heads.hpp"
#include "greenveil/signal/safety_rules.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "support/phasings.hpp"

namespace greenveil::test {
namespace {

using enum HeadState;

/// Five minutes before a whole hour.
constexpr double kStartS = 1'800'000'000 - 300;

class TeeBroadcast : public testing::Test {
 protected:
  /// After a poll at each tenth of a second until then.
  Json message_at(int seconds) {
    for (; ticks < 10 * seconds; ++ticks)
      broadcast.observe(status, kStartS + ticks / 10.0, kStartS + ticks / 10.0);
    broadcast.observe(status, kStartS + seconds, kStartS + seconds);
    text = broadcast.message_due(kStartS + seconds, "shadow", nullptr, nullptr, kDefaultMaxWaitS)
               .value_or("null");
    return Json::parse(text);
  }

  Site site = tee_site();
  Junction junction = junction_of(site);
  SignalBroadcast broadcast{site, junction};
  CabinetStatus status{.greens = bit_of(2) | bit_of(6), .ons = bit_of(2) | bit_of(6), .backup_time_s = 10};
  int ticks = 0;
  std::string text;
};

TEST_F(TeeBroadcast, RightOnRedIsRedAndTheGeometryStatesTheRight) {
  const Json message = message_at(1);
  EXPECT_EQ(message["format_version"], 1);
  EXPECT_EQ(message["movements"], Json::parse(R"({"WBL":5,"WBT":6,"NBL":3,"NBR":3,"EBT":6,"EBR":5})"));
  EXPECT_EQ(message["crossings"], Json::parse(R"({"8":3})"));

  Json geometry = to_json(map_of(site));
  EXPECT_EQ(geometry["format_version"], 1);
  const SiteMap::Approach south = site_map_from(geometry).approaches.at(1);
  EXPECT_THAT(south.turns_on_red, testing::ElementsAre(Turn::kRight));
  const SignalMessage heard = signal_message_from(text);
  EXPECT_EQ(head_for(heard, south, Turn::kRight), &heard.movements.at(3));
  EXPECT_EQ(head_for(heard, south, Turn::kThrough), nullptr);
  for (const char* added : {"movements", "turns_on_red"}) geometry["approaches"][1].erase(added);
  EXPECT_EQ(site_map_from(geometry).approaches.at(1).links, south.links);
}

TEST_F(TeeBroadcast, EndsAreTenthsIntoThisHourOrTheNext) {
  (void)message_at(297);
  status.yellows = std::exchange(status.greens, 0);
  status.nexts = bit_of(8);
  Json ends = message_at(298)["ends"];
  // The yellow of 4.4 s began at 59:57, and 1.6 s of red follow it.
  EXPECT_EQ(ends["movements"]["EBT"], Json::parse(R"({"earliest":13,"likely":15,"latest":16})"));
  EXPECT_EQ(ends["movements"]["NBL"], Json::parse(R"({"earliest":28,"likely":31,"latest":34})"));
  EXPECT_EQ(ends["crossings"]["8"]["latest"], 36001);
  EXPECT_DOUBLE_EQ(signal_message_from(text).movements.at(4).latest_s.value_or(0), kStartS + 301.6);
}

TEST_F(TeeBroadcast, NothingIsPromisedOfARestingGreenOrUnderAnOverride) {
  EXPECT_EQ(message_at(1)["ends"]["movements"]["EBT"]["latest"], 36001);
  status.calls = bit_of(8);
  EXPECT_NE(message_at(2)["ends"]["movements"]["EBT"]["latest"], 36001);
  EXPECT_TRUE(message_at(2).is_null());
  const CabinetStatus usual = status;
  int seconds = 2;
  for (const auto& [member, value] : {std::pair(&CabinetStatus::preempt, 1L),
                                      {&CabinetStatus::alarms, kStopTimeAlarm},
                                      {&CabinetStatus::control, kPolicePanelControl}}) {
    status = usual;
    status.*member = value;
    const Json message = message_at(++seconds);
    EXPECT_EQ(message["movements"]["EBT"], 6);
    for (const Json& end : message["ends"]["movements"]["EBT"]) EXPECT_EQ(end, 36001);
  }
  const std::optional<std::string> stale =
      broadcast.message_due(kStartS + seconds + 1, "", nullptr, nullptr, 0);
  EXPECT_EQ(signal_message_from(stale.value_or("")).movements.at(0).state, kUnavailable);
}

TEST(SignalMessage, ReadsAReleasedOneAndRefusesWhatIsMalformed) {
  const Json released = Json::parse(
      R"({"format_version":1,"junction":"a","time_s":5.5,"mode":"shadow","movements":{"EBR":2}})");
  const SignalMessage message = signal_message_from(to_text(released));
  EXPECT_EQ(message.movements.at(0).state, kFlashingRed);
  EXPECT_FALSE(message.movements.at(0).earliest_s);
  for (const char* patch :
       {R"({"format_version":2})", R"({"time_s":1e300})", R"({"time_s":"5"})", R"({"movements":[3]})",
        R"({"movements":{"EBR":10}})", R"({"crossings":3})", R"({"ends":{"movements":{}}})",
        R"({"ends":{"movements":{"EBR":{"earliest":36002,"likely":1,"latest":1}}}})"}) {
    Json changed = released;
    changed.merge_patch(Json::parse(patch));
    EXPECT_THROW((void)signal_message_from(to_text(changed)), InputError) << patch;
  }
}

enum class Regime { kFixed, kActuated, kCoordinated, kSteadyPlan, kOnCall, kAnything };

/// Messages, against what the lights went on to do. Figures are by the state shown.
struct EndsTally {
  size_t ends = 0;
  size_t early = 0;
  size_t late = 0;
  std::string first_miss;
  std::map<HeadState, size_t> counts;
  std::map<HeadState, std::vector<double>> widths_s;
  std::vector<double> errors_s;  ///< Of the likely end of a red or a green.
};

double quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values.at(static_cast<size_t>(share * static_cast<double>(values.size() - 1)));
}

/// A control centre, its line and its cabinet. With `kAnything`, the line is poor, the plan and the mode
/// change at random, and the centre crashes.
class Trial {
 public:
  Trial(Site site, Site programmed, Regime regime, Random& random)
      : site_(std::move(site)), programmed_(std::move(programmed)), regime_(regime), random_(random) {
    const std::vector<SiteLink> links = links_of(site_);
    for (size_t link = 0; link < links.size(); ++link)
      heads_.try_emplace(site_.movements[links[link].movement].name, site_, junction_,
                         site_.movements[links[link].movement], link);
    for (PhasePlan& phase : plan_) phase.green_s += static_cast<double>(random.below(10));
  }

  void run(int seconds, EndsTally& tally) {
    for (; tick_ < 10 * seconds; ++tick_) {
      drive_over_detectors(unit_, random_);
      unit_.advance(time_of(tick_));
      note_changes();
      if (regime_ == Regime::kAnything) upset();
      if (regime_ == Regime::kOnCall && tick_ % 10 == 0) follow_the_loops();
      if (tick_ >= down_until_) poll();
      if (!writes_.empty() && tick_ >= writes_.front().first) {
        unit_.command(writes_.front().second);
        writes_.pop_front();
      }
    }
    for (const auto& [tick, message] : messages_) {
      for (const SignalMessage::Head& head : message.movements) judge(head, tick, message.time_s, tally);
      for (const SignalMessage::Head& head : message.crossings) judge(head, tick, message.time_s, tally);
    }
  }

 private:
  struct Poll {
    int asked = 0;
    int read = 0;
    int heard = 0;
    bool lost = false;
    CabinetStatus status;
  };

  static double time_of(int tick) { return kStartS + tick / 10.0; }
  int ticks_below(uint64_t count) { return static_cast<int>(random_.below(count)); }
  int lateness() {
    return regime_ != Regime::kAnything ? 0 : random_.below(200) == 0 ? ticks_below(25) : ticks_below(3);
  }
  bool is_lost() { return regime_ == Regime::kAnything && random_.below(5) == 0; }

  void note_changes() {
    const CabinetStatus status = unit_.status();
    const std::string letters = state_under(status, site_, junction_);
    const auto note = [&](const std::string& name, HeadState state) {
      std::map<int, HeadState>& changes = changes_[name];
      if (changes.empty() || changes.rbegin()->second != state) changes[tick_] = state;
    };
    const auto shown =
        std::tuple(letters, status.greens, status.yellows, status.ons, status.walks, status.ped_clears);
    if (std::exchange(shown_, shown) == shown) return;
    for (const auto& [name, head] : heads_) note(name, head.state(status, letters));
    for (const PhaseTiming& phase : site_.phases) {
      const PhaseMask bit = bit_of(phase.number);
      note(std::to_string(phase.number), (status.walks & bit) != 0        ? kProtectedGreen
                                         : (status.ped_clears & bit) != 0 ? kProtectedClearance
                                                                          : kRed);
    }
  }

  void follow_the_loops() {
    for (size_t phase = 0; phase < plan_.size(); ++phase) {
      const bool occupied = (unit_.wires.loops & detector_bit(site_.phases[phase].number)) != 0;
      const bool wanted = occupied || site_.phases[phase].recall != Recall::kNone;
      plan_[phase] = {occupied ? site_.phases[phase].max_green_s : 0, !wanted, true};
    }
  }

  void upset() {
    if (random_.below(300) == 0) plan_ = random_plan(site_, random_);
    if (random_.below(1000) == 0) commanding_ = !commanding_;
    if (random_.below(4000) != 0) return;
    down_until_ = tick_ + ticks_below(300);
    broadcast_.forget();
    observer_.reset();
    poll_.reset();
    // Whatever it had written is cleared when it starts again.
    written_.pattern = kFreePattern;
    just_started_ = true;
  }

  void poll() {
    if (!poll_) {
      const int read = tick_ + lateness();
      poll_ = {tick_, read, read + lateness(), is_lost()};
    }
    if (tick_ == poll_->read) poll_->status = unit_.status();
    if (tick_ == poll_->heard) hear(*std::exchange(poll_, std::nullopt));
    const bool commands = commanding_ && observer_;
    if (const std::optional<std::string> text =
            broadcast_.message_due(time_of(tick_), "", commands ? &plan_ : nullptr,
                                   commands ? &written_ : nullptr, kDefaultMaxWaitS))
      messages_.emplace_back(read_, signal_message_from(*text));
  }

  void hear(const Poll& poll) {
    if (poll.lost) return;
    read_ = poll.read;
    broadcast_.observe(poll.status, time_of(poll.asked), time_of(tick_));
    if (!observer_) observer_.emplace(site_, junction_, poll.status, time_of(tick_));
    observer_->set_clock(time_of(tick_));
    observer_->observe(poll.status, time_of(poll.asked));
    Commands commands;
    if (commanding_ && !std::exchange(just_started_, false)) {
      commands = follower_.commands_for(plan_, observer_->lights(), poll.status.ped_calls, kDefaultMaxWaitS);
      commands.pattern = kFreePattern;
    }
    if ((std::exchange(written_, commands) != commands || commanding_) && !is_lost())
      writes_.emplace_back(tick_ + lateness(), commands);
  }

  void judge(const SignalMessage::Head& head, int read, double time_s, EndsTally& tally) {
    if (head.state == kUnavailable) return;
    const std::map<int, HeadState>& changes = changes_.at(head.name);
    const auto change = changes.upper_bound(read);
    EXPECT_EQ(head.state, std::prev(change)->second);
    const bool ended = change != changes.end();
    const double end_s = time_of(ended ? change->first : tick_);
    const bool early = ended && end_s < head.earliest_s.value_or(kUnbounded) - 0.01;
    const bool late = end_s > head.latest_s.value_or(kUnbounded) + 0.01;
    ++tally.ends;
    tally.early += early ? 1 : 0;
    tally.late += late ? 1 : 0;
    if ((early || late) && tally.first_miss.empty())
      tally.first_miss =
          fmt::format("{} of {} showed {} at {:.1f} s until {:.1f} s, not {:.1f} to {:.1f}", head.name,
                      site_.id, static_cast<int>(head.state), time_s - kStartS, end_s - kStartS,
                      head.earliest_s.value_or(0) - kStartS, head.latest_s.value_or(kUnbounded) - kStartS);
    if (!heads_.contains(head.name)) return;
    const HeadState kind = head.state == kPermissiveGreen       ? kProtectedGreen
                           : head.state == kPermissiveClearance ? kProtectedClearance
                                                                : head.state;
    ++tally.counts[kind];
    if (head.latest_s) tally.widths_s[kind].push_back(*head.latest_s - head.earliest_s.value_or(0));
    // The first cycles give no history.
    if (ended && kind != kProtectedClearance && time_s > kStartS + 300)
      tally.errors_s.push_back(std::abs(head.likely_s.value_or(kUnbounded) - end_s));
  }

  Site site_;
  Site programmed_;
  Regime regime_;
  Random& random_;
  Junction junction_ = junction_of(site_);
  PlanFollower follower_{site_, junction_};
  RingBarrier unit_{programmed_, kStartS, [](CabinetEvent, int, double) {}};
  SignalBroadcast broadcast_{site_, junction_};
  std::optional<Observer> observer_;
  Plan plan_ = own_plan(junction_);
  Commands written_;
  bool commanding_ = regime_ >= Regime::kSteadyPlan;
  bool just_started_ = false;
  int tick_ = 0;
  int down_until_ = 0;
  int read_ = 0;
  std::optional<Poll> poll_;
  std::deque<std::pair<int, Commands>> writes_;

  std::map<std::string, MovementHead> heads_;
  std::tuple<std::string, PhaseMask, PhaseMask, PhaseMask, PhaseMask, PhaseMask> shown_;
  std::map<std::string, std::map<int, HeadState>> changes_;
  std::vector<std::pair<int, SignalMessage>> messages_;  ///< Each with the tick of its status.
};

void coordinate(Site& site) {
  for (const int ring : {1, 2}) {
    const auto main = std::ranges::max_element(site.phases, {}, [&](const PhaseTiming& phase) {
      return phase.ring == ring && phase.barrier == 1 ? phase.green_s : 0;
    });
    main->coordinated |= main->ring == ring;
  }
}

EndsTally tally_of(Regime regime, const char* name, uint64_t junctions) {
  // For a longer look than every run of the tests has time for.
  if (const char* more = std::getenv("END_TIME_JUNCTIONS")) junctions = std::stoull(more);
  EndsTally tally;
  for (uint64_t seed = 1; seed <= junctions; ++seed) {
    Random random(seed, name);
    Site site = random_site(random);
    if (regime <= Regime::kActuated) site.actuated = regime == Regime::kActuated;
    if (regime == Regime::kCoordinated || (regime == Regime::kAnything && seed % 3 == 0)) coordinate(site);
    Trial(site, site, regime, random).run(600, tally);
    EXPECT_EQ(std::exchange(tally.first_miss, ""), "") << name << ", seed " << seed;
  }
  fmt::print(
      "{}: {} ends, {} early, {} late; the likely end is out by {:.1f} s at the median, {:.1f} s at 90%\n",
      name, tally.ends, tally.early, tally.late, quantile(tally.errors_s, 0.5),
      quantile(tally.errors_s, 0.9));
  for (const auto& [state, widths_s] : tally.widths_s)
    fmt::print("  state {}: {}% have a latest end, {:.1f} s after the earliest at the median\n",
               static_cast<int>(state), 100 * widths_s.size() / tally.counts[state], quantile(widths_s, 0.5));
  return tally;
}

double bounded_share(EndsTally& tally, HeadState state) {
  return static_cast<double>(tally.widths_s[state].size()) / static_cast<double>(tally.counts[state]);
}

TEST(EndTimes, HoldUnderTheCabinetsOwnTiming) {
  EndsTally fixed = tally_of(Regime::kFixed, "fixed", 2);
  EXPECT_LE(quantile(fixed.errors_s, 0.9), 0.2);
  EXPECT_EQ(bounded_share(fixed, kProtectedClearance), 1);
  EXPECT_LE(quantile(fixed.widths_s[kProtectedClearance], 0.9), 0.5);
  EXPECT_GT(bounded_share(fixed, kProtectedGreen), 0.95);
  EXPECT_GT(bounded_share(fixed, kRed), 0.95);
  EXPECT_LE(quantile(fixed.widths_s[kRed], 0.03), 1);
  EXPECT_LT(quantile(fixed.widths_s[kProtectedGreen], 0.5), 600);
  EXPECT_LT(quantile(tally_of(Regime::kActuated, "actuated", 2).errors_s, 0.5), 8);
  EXPECT_LT(quantile(tally_of(Regime::kCoordinated, "coordinated", 2).errors_s, 0.5), 5);
}

TEST(EndTimes, AreLikelyToBeThoseOfASteadyPlanOrOfRecentCycles) {
  EXPECT_LT(quantile(tally_of(Regime::kOnCall, "on call", 2).errors_s, 0.5), 8);
  EXPECT_LT(quantile(tally_of(Regime::kSteadyPlan, "steady plan", 2).errors_s, 0.5), 2);
}

TEST(EndTimes, HoldThroughAnyPlanPoorLineChangeOfModeOrCrash) {
  EndsTally tally = tally_of(Regime::kAnything, "anything", 9);
  EXPECT_GT(bounded_share(tally, kProtectedClearance), 0.99);
  EXPECT_LT(quantile(tally.widths_s[kProtectedClearance], 0.5), 1.2);
  EXPECT_GT(bounded_share(tally, kProtectedGreen), 0.7);
  EXPECT_GT(bounded_share(tally, kRed), 0.4);
}

TEST(EndTimes, AreMissedByACabinetThatIsNotTimedAsItsFileSays) {
  Site programmed = reference_site();
  programmed.phases[0].yellow_s += 0.5;
  programmed.phases[1].yellow_s -= 0.5;
  Random random(1, "misses");
  EndsTally tally;
  Trial(reference_site(), programmed, Regime::kFixed, random).run(100, tally);
  EXPECT_GT(tally.early, 0);
  EXPECT_GT(tally.late, 0);
}

}  // namespace
}  // namespace greenveil::test
