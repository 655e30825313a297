#include "greenveil/control/predictive/search.hpp"

#include <algorithm>

namespace greenveil {
namespace {

using Service = Choice::Service;

constexpr std::array kHoldsS = {2, 4, 7, 11, 17, 26};
/// Longer holds are given up once this many in a row have been no better.
constexpr int kPatience = 3;

class Search {
 public:
  Search(Rollout& rollout, Choice start)
      : rollout_(rollout), best_(std::move(start)), best_cost_(rollout.cost_of(best_)) {}

  bool consider(const Choice& choice) {
    const double cost = rollout_.cost_of(choice);
    if (cost >= best_cost_) return false;
    best_ = choice;
    best_cost_ = cost;
    return true;
  }

  void vary_holds(Choice choice, const std::vector<size_t>& rings) {
    int failures = 0;
    for (const int hold_s : kHoldsS) {
      for (const size_t ring : rings) choice.hold_s[ring] = hold_s;
      failures = consider(choice) ? 0 : failures + 1;
      if (failures == kPatience) break;
    }
  }

  [[nodiscard]] const Choice& best() const { return best_; }

 private:
  Rollout& rollout_;
  Choice best_;
  double best_cost_;
};

/// With one ring, tries going straight to each later stage.
void vary_next_stage(Search& search, size_t stage, const std::vector<bool>& optional) {
  Choice choice = search.best();
  for (size_t ahead = 1; ahead < optional.size(); ++ahead) {
    const size_t next = (stage + ahead) % optional.size();
    choice.next_time[next] = Service::kServe;
    search.consider(choice);
    if (!optional[next]) break;
    choice.next_time[next] = Service::kSkip;
  }
}

void vary_each_phase(Search& search, const std::vector<bool>& optional) {
  for (size_t phase = 0; phase < optional.size(); ++phase) {
    if (!optional[phase]) continue;
    Choice choice = search.best();
    for (const Service service : {Service::kServe, Service::kSkip}) {
      choice.next_time[phase] = service;
      if (search.consider(choice)) break;
    }
  }
}

}  // namespace

Choice best_choice(Rollout& rollout, const Junction& junction, size_t group,
                   const std::vector<size_t>& open_rings, const std::vector<bool>& optional) {
  Choice start;
  for (const bool skippable : optional)
    start.next_time.push_back(skippable ? Service::kByRule : Service::kServe);
  Search search(rollout, start);
  if (junction.ring_count() == 1) {
    if (optional.size() > 2) vary_next_stage(search, group, optional);
  } else {
    vary_each_phase(search, optional);
  }
  const Choice ending_now = search.best();
  search.vary_holds(ending_now, open_rings);
  if (open_rings.size() > 1) {
    for (const size_t ring : open_rings) {
      Choice choice = search.best();
      choice.hold_s[ring] = 0;
      search.consider(choice);
      search.vary_holds(choice, {ring});
    }
  }
  // Waiting may also save serving a phase at all.
  if (ending_now.next_time != start.next_time && search.best().hold_s == start.hold_s)
    search.vary_holds(start, open_rings);
  return search.best();
}

}  // namespace greenveil
