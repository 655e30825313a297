#include "greenveil/sim/site/walk_program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "greenveil/base/text.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/sim/site/corridor.hpp"
#include "greenveil/sim/site/gap_loops.hpp"
#include "greenveil/sim/site/program_xml.hpp"
#include "greenveil/sim/site/walk_lines.hpp"

// In SUMO's expressions, a:NAME is whether a detector sees anyone, r:LINK how long a link has been red, and
// c: the time in the cycle. A difference is written as a + -b, since some releases add where a - b is
// written.

namespace greenveil {
namespace {

/// The most that a green gives up in one cycle to get back in step: a cabinet's usual short-way limit.
constexpr double kShortWayShare = 0.2;
/// What rounding to whole steps can put a plan out by.
constexpr double kRoundingS = 2;

constexpr const char* kArithmetic =
    R"(<function id="max" nArgs="2"><assignment id="$0" check="1" value="$1"/>)"
    R"(<assignment id="$0" check="$2 &gt; $1" value="$2"/></function>)"
    R"(<function id="min" nArgs="2"><assignment id="$0" check="1" value="$1"/>)"
    R"(<assignment id="$0" check="$1 &gt; $2" value="$2"/></function>)"
    R"(<condition id="running" value="0"/><assignment id="running" check="!running" value="1"/>)";

std::string seconds(double value) { return fmt::format("{:.1f}", value); }
std::string longer(const std::string& first, const std::string& second) {
  return fmt::format("max:({}),({})", first, second);
}

std::string condition_xml(const std::string& id, const std::string& value) {
  return fmt::format("<condition id=\"{}\" value=\"{}\"/>\n", id, value);
}

/// The stage that keeps the plan in step. A fixed plan's neighbours count on its offset even if no phase is
/// marked as coordinated.
std::optional<size_t> anchor_of(const Site& site, const std::vector<PlanStage>& stages) {
  const auto marked = std::ranges::find(stages, true, &PlanStage::anchor);
  if (marked != stages.end()) return marked - stages.begin();
  if (site.actuated || std::ranges::all_of(site.legs, &std::string::empty, &Leg::neighbour))
    return std::nullopt;
  const size_t vehicle_links = links_of(site).size();
  const auto vehicles_green_s = [&](const PlanStage& stage) {
    return stage.state.find_first_of("Gg") < vehicle_links ? stage.duration_s : 0;
  };
  return std::ranges::max_element(stages, {}, vehicles_green_s) - stages.begin();
}

bool is_pretimed(const Site& site, const Junction& junction) {
  return !site.actuated && std::ranges::none_of(junction.phases, [](const Phase& phase) {
    return phase.walk && phase.walk->on_call;
  });
}

class ProgramWriter {
 public:
  explicit ProgramWriter(const Site& site)
      : site_(site),
        junction_(junction_of(site)),
        stages_(present_plan(site)),
        pretimed_(is_pretimed(site, junction_)),
        anchor_(pretimed_ ? std::nullopt : anchor_of(site, stages_)),
        plan_(walk_lines_of(junction_, stages_, anchor_, pretimed_)) {
    for (const PlanStage& stage : stages_) ends_s_.push_back(cycle_s_ += stage.duration_s);
    const std::vector<std::string> gaps = gap_conditions(site);
    for (const WalkLine& line : plan_.lines) {
      if (line.next.size() > 1) choices_.insert(line.next.begin(), line.next.end());
      if (follows_detectors(line)) after_a_gap_[line.next.front()] = gaps[line.stage];
    }
  }

  [[nodiscard]] std::string xml() const {
    std::string xml = fmt::format("<tlLogic id=\"{}\" type=\"{}\" programID=\"present\" offset=\"{:.1f}\">\n",
                                  site_.id, pretimed_ ? "static" : "actuated", offset_s());
    std::string conditions = kArithmetic + buttons_xml();
    for (size_t number = 0; number < plan_.lines.size(); ++number) xml += line_xml(number, conditions);
    return xml + (pretimed_ ? "" : conditions) + parameters_xml() + "</tlLogic>";
  }

 private:
  /// SUMO starts where a negative offset falls among the lines, which must be in the cycle with no call.
  [[nodiscard]] double offset_s() const {
    double uncalled_s = 0;
    for (size_t number = 0; number < plan_.uncalled; ++number) uncalled_s += listed_s(plan_.lines[number]);
    return -std::fmod(cycle_s_ - std::fmod(site_.offset_s, cycle_s_),
                      anchor_ ? cycle_s_ : std::min(cycle_s_, uncalled_s));
  }

  /// With no call, the anchor takes up the phases that are skipped.
  [[nodiscard]] double listed_s(const WalkLine& line) const {
    if (line.stage != anchor_ || line.fixed) return line.duration_s;
    const bool rests = std::ranges::any_of(plan_.lines, &WalkLine::ends_a_rest);
    return rests ? cycle_s_ - 1 : line.duration_s + plan_.skipped_s;
  }

  [[nodiscard]] std::string buttons_xml() const {
    std::string xml;
    for (size_t link = links_of(site_).size(); link < junction_.links.size(); ++link) {
      std::vector<std::string> seen;
      for (size_t detector = 0; detector < kDetectorsACrossing; ++detector)
        seen.push_back("a:" + button_name(site_, link, detector));
      xml += condition_xml(fmt::format("called{}", link), join(seen, " or "));
    }
    return xml;
  }

  /// Until the stage is next due to end.
  [[nodiscard]] std::string until_due(size_t stage) const {
    return fmt::format("({:.1f} + -c:) % {:.1f}", ends_s_[stage] + cycle_s_, cycle_s_);
  }

  /// How long the line would have to last to end on time, or 0 if that time has passed.
  [[nodiscard]] std::string time_to_keep_step(const WalkLine& line) const {
    double gained_s = plan_.skipped_s + kRoundingS;
    for (size_t stage = 0; stage < stages_.size(); ++stage) {
      if (site_.actuated && stage != anchor_) gained_s += stages_[stage].duration_s - stages_[stage].least_s;
    }
    // Any earlier than this, it is nearer to being late.
    const double own_s = stages_[line.stage].duration_s;
    const double earliest_s = own_s + std::max(gained_s, (cycle_s_ - own_s) / 2);
    const std::string time = fmt::format("({0}) * ({1:.1f} &gt; ({0}))", until_due(line.stage), earliest_s);
    return line.stage == anchor_ ? time : fmt::format("min:({}),{:.1f}", time, line.duration_s);
  }

  [[nodiscard]] bool is_flexible(const WalkLine& line) const {
    return !line.fixed && stages_[line.stage].least_s < stages_[line.stage].duration_s - kInstantS;
  }

  [[nodiscard]] bool keeps_step(const WalkLine& line) const {
    return anchor_ && !line.fixed && (line.stage == anchor_ || (!site_.actuated && is_flexible(line)));
  }

  [[nodiscard]] bool follows_detectors(const WalkLine& line) const {
    return site_.actuated && is_flexible(line) && !keeps_step(line);
  }

  /// An expression, which SUMO works out as the line starts.
  [[nodiscard]] std::string least_time(const WalkLine& line) const {
    const PlanStage& stage = stages_[line.stage];
    std::string least = seconds(follows_detectors(line) ? stage.least_s - line.spent_s : line.duration_s);
    if (keeps_step(line)) {
      const double shortest_s = std::max(stage.least_s, (1 - kShortWayShare) * stage.duration_s);
      least = longer(seconds(shortest_s - line.spent_s), time_to_keep_step(line));
    }
    for (const WalkLine::Clearance& clearance : line.clearances)
      least = longer(least, fmt::format("{:.1f} + -r:{}", clearance.red_s, clearance.link));
    // Before it runs, SUMO lays the loops that a controller may read by the minimum greens. They belong where
    // they are with no walks.
    return fmt::format("(running * ({})) + (!running * {:.1f})", least, stage.least_s);
  }

  [[nodiscard]] std::string entry_condition(const WalkLine& line) const {
    std::vector<std::string> calls;
    for (size_t link = links_of(site_).size(); link < junction_.links.size(); ++link) {
      if (line.ends_a_rest || std::ranges::count(line.called, link) > 0)
        calls.push_back(fmt::format("called{}", link));
    }
    if (!line.ends_a_rest) return calls.empty() ? "1" : join(calls, " and ");
    if (!anchor_) return join(calls, " or ");
    // A coordinated green yields only just after its time.
    return fmt::format("({}) and (({}) &gt; {:.1f})", join(calls, " or "), until_due(*anchor_),
                       cycle_s_ - 1 - kRoundingS);
  }

  [[nodiscard]] std::string line_xml(size_t number, std::string& conditions) const {
    const WalkLine& line = plan_.lines[number];
    std::string xml = fmt::format(R"(<phase duration="{:.1f}" state="{}")", listed_s(line), line.state);
    if (pretimed_) return xml + "/>\n";
    const bool varies = follows_detectors(line);
    if (keeps_step(line) || !line.clearances.empty() || (varies && line.spent_s > 0)) {
      // A limit of -1 is given by a condition. A green that is past its maximum ends at its minimum.
      xml += fmt::format(R"( minDur="-1" maxDur="{:.1f}")", varies           ? line.duration_s
                                                            : site_.actuated ? 1
                                                                             : -1);
      conditions += condition_xml(fmt::format("minDur:{}", number), least_time(line));
      if (!site_.actuated) conditions += condition_xml(fmt::format("maxDur:{}", number), "1");
    } else if (varies) {
      xml += fmt::format(R"( minDur="{:.1f}" maxDur="{:.1f}")", stages_[line.stage].least_s, line.duration_s);
    }
    if (after_a_gap_.contains(number)) {
      xml += fmt::format(R"( earlyTarget="{}")", after_a_gap_.at(number));
    } else if (choices_.contains(number)) {
      xml += fmt::format(R"( earlyTarget="{0}" finalTarget="{0}")", entry_condition(line));
    }
    return xml + fmt::format(" next=\"{}\"/>\n", fmt::join(line.next, " "));
  }

  /// Where a timetable may switch programs. It must come in every cycle, so it is in the first green unless a
  /// call can replace that, and then in the red before it. SUMO may end the line that it switches into at the
  /// next step, so it is the last second of that line's minimum.
  [[nodiscard]] double switching_point_s() const {
    const auto replaces_the_first = [&](const WalkLine& line) {
      return line.stage == plan_.lines.front().stage && !line.called.empty();
    };
    const size_t last = plan_.uncalled - 1;
    const bool in_red = std::ranges::any_of(plan_.lines, replaces_the_first) &&
                        plan_.lines[last].state.find('y') == std::string::npos;
    double start_s = 0;
    for (size_t number = 0; in_red && number < last; ++number) start_s += listed_s(plan_.lines[number]);
    const WalkLine& line = plan_.lines[in_red ? last : 0];
    return start_s + std::max(0.0, std::ceil(line.fixed ? line.duration_s : stages_[line.stage].least_s) - 1);
  }

  [[nodiscard]] std::string parameters_xml() const {
    std::string xml = parameter_xml(kRingsParameter, to_parameter(ring_phases_of(site_)));
    if (site_.actuated) xml += parameter_xml("max-gap", fmt::format("{}", max_gap_s(site_)));
    if (anchor_) xml += parameter_xml("coordinated", "true") + parameter_xml("cycleTime", seconds(cycle_s_));
    if (!pretimed_) xml += parameter_xml("GSP", seconds(switching_point_s()));
    if (pretimed_ || site_.actuated) return xml;
    if (anchor_) xml += parameter_xml(kFixedOffsetParameter, seconds(site_.offset_s));
    // A fixed plan has no loops, which a controller could otherwise read.
    std::vector alone = {site_};
    for (Leg& leg : alone.front().legs) leg.neighbour.clear();
    for (size_t leg = 0; leg < site_.legs.size(); ++leg) {
      for (size_t lane = 1; lane <= site_.entry_lanes(leg); ++lane) {
        const Stretch entry = Corridor(alone).approach({0, leg}).back();
        xml += parameter_xml(fmt::format("{}_{}", entry.edge, entry.index_of(lane)), "NO_DETECTOR");
      }
    }
    return xml;
  }

  const Site& site_;
  Junction junction_;
  std::vector<PlanStage> stages_;
  bool pretimed_;
  std::optional<size_t> anchor_;
  WalkLines plan_;
  double cycle_s_ = 0;
  std::vector<double> ends_s_;  ///< Of each stage, in the cycle.
  std::set<size_t> choices_;    ///< Lines that are one of several to follow another.
  std::map<size_t, std::string>
      after_a_gap_;  ///< Lines that follow an actuated green, with what ends that early.
};

}  // namespace

std::string present_program_xml(const Site& site) {
  return crosswalks_of(site).empty() ? program_xml(site.id, ring_program_of(site))
                                     : ProgramWriter(site).xml();
}

std::string button_name(const Site& site, size_t link, size_t detector) {
  return fmt::format("button~{}~{}~{}", site.id, link, detector);
}

}  // namespace greenveil
