#include "greenveil/control/predictive/when_to_ask.hpp"

#include <algorithm>

#include "greenveil/control/controller.hpp"

namespace greenveil {
namespace {

constexpr int kLookAheadS = 8;
/// A red group is watched for its first vehicle only while it is this likely to be empty.
constexpr double kLikelyEmpty = 0.85;
/// Past this noise variance, the few who answer at the end of a green are drowned.
constexpr double kNoisy = 0.6;

struct Greens {
  bool one_may_end = false;
  bool one_ends = false;  ///< As planned, by the time a release could arrive.
  bool own_shows = false;
  bool own_ends = false;
};

Greens greens_for(const LaneGroup& group, const Moment& moment) {
  Greens greens;
  for (size_t phase = 0; phase < moment.plan.size(); ++phase) {
    if (!moment.lights.phases[phase].green) continue;
    const double lasted_s =
        moment.lights.now_s + kRoundS + kInstantS - moment.lights.phases[phase].green_start_s;
    const bool may_end = lasted_s >= moment.junction.phases[phase].min_green_s;
    const bool ends = may_end && lasted_s >= moment.plan[phase].green_s;
    greens.one_may_end |= may_end;
    greens.one_ends |= ends;
    greens.own_shows |= group.ranks[phase] > 0;
    greens.own_ends |= ends && group.ranks[phase] > 0;
  }
  return greens;
}

bool worth_asking(const GroupModel& model, const Moment& moment, const Greens& greens) {
  const double unheard = model.unheard(kLookAheadS);
  const double noise = moment.noise_variance;
  const bool could_tell =
      unheard >= 0.2 * std::min(noise, 1.0) || model.seconds_since_heard() > kEvidenceLastsS;
  if (greens.own_shows) return greens.own_ends && could_tell;
  // Between decisions a false alarm would cause one, so a poll needs more vehicles to expect.
  if (model.queue().chance_empty() >= kLikelyEmpty)
    return (greens.one_ends && could_tell) || unheard >= 2 * noise + 0.02;
  // A queue that is probably there keeps its answers for the end of its green, when they tell how far it has
  // cleared. Only under noise or doubt is the whole of it counted first.
  return (noise > kNoisy || !moment.confident) && greens.one_ends && unheard >= std::max(1.0, noise / 2);
}

}  // namespace

std::optional<GroupModel::Question> question_for(const GroupModel& model, const Moment& moment) {
  const Greens greens = greens_for(model.group(), moment);
  const bool survey = greens.one_ends && model.suits_a_survey();
  if (!greens.one_may_end || !(survey || worth_asking(model, moment, greens))) return std::nullopt;
  return GroupModel::Question{kLookAheadS, moment.noise_variance, survey};
}

}  // namespace greenveil
