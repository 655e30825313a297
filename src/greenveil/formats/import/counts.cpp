#include "greenveil/formats/import/counts.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/signal/site/sides.hpp"

namespace greenveil {
namespace {

constexpr double kThroughLaneVph = 500;
constexpr double kTurnLaneVph = 300;
constexpr double kUsualBayM = 80;
constexpr size_t kMostLanes = 4;

size_t leg_at(Site& site, double bearing_deg) {
  const std::optional<size_t> leg = leg_near(site, bearing_deg, 1);
  return leg ? *leg : add_leg(site, bearing_deg);
}

/// Within each approach, movements come and lanes are counted from the middle of the road to the kerb.
void add_movement(Site& site, const Counts& counts, Label label) {
  const std::vector<double>& volumes_vph = counts.volumes_vph.at(label);
  const double peak_vph = std::ranges::max(volumes_vph);
  const size_t from = leg_at(site, label.entry_deg());
  Movement movement{label.name(), from, leg_at(site, label.exit_deg()), label.turn};
  movement.volumes_vph = volumes_vph;
  const bool has_through = counts.volumes_vph.contains({label.heading, Turn::kThrough});
  const size_t taken = site.entry_lanes(from);
  const bool beside_a_turn = taken > 0 && turns_across(site, label.turn);
  if (peak_vph < kTurnLaneVph && (beside_a_turn || (turns_by_the_kerb(site, label.turn) && has_through))) {
    movement.lanes = {taken};
  } else {
    const double lane_vph = label.turn == Turn::kThrough ? kThroughLaneVph : kTurnLaneVph;
    const auto lanes = std::clamp<size_t>(static_cast<size_t>(std::ceil(peak_vph / lane_vph)), 1,
                                          label.turn == Turn::kThrough ? kMostLanes : 2);
    for (size_t lane = 1; lane <= lanes; ++lane) movement.lanes.push_back(taken + lane);
    Bay& bay = turns_across(site, label.turn) ? site.legs[from].left_bay : site.legs[from].right_bay;
    if (has_through && label.turn != Turn::kThrough) bay = {bay.lanes + lanes, kUsualBayM};
  }
  site.movements.push_back(std::move(movement));
}

void add_movements(Site& site, const Counts& counts) {
  std::map<Label, Label> outwards;
  for (const auto& [label, volumes_vph] : counts.volumes_vph)
    outwards[{label.heading, as_if_keeping_right(label.turn, site.keeps_left)}] = label;
  for (const auto& entry : outwards) add_movement(site, counts, entry.second);
  if (site.keeps_left) reverse_lanes(site);
}

class CountsAlone : public Source {
 public:
  explicit CountsAlone(std::unique_ptr<CountSheet> sheet) : sheet_(std::move(sheet)) {}

  [[nodiscard]] std::vector<Listed> list() const override { return sheet_->list(); }

  [[nodiscard]] std::vector<Imported> read(const ImportOptions& options) const override {
    if (options.ids.size() > 1)
      reject("{}: counts do not say how junctions join, so give one --id", sheet_->name());
    Imported imported{{options.ids.front()}};
    Counts counts = sheet_->counts(imported.site.id, options, imported.remarks);
    std::erase_if(counts.volumes_vph, [&](const auto& entry) {
      if (std::ranges::max(entry.second) == 0)
        imported.remarks.assume("{} is zero throughout, so there is no such movement", entry.first.name());
      return std::ranges::max(entry.second) == 0;
    });
    if (!is_plain_name(imported.site.id)) {
      imported.site.name = printable(imported.site.id);
      imported.site.id = join(tokens_of(imported.site.name), "-").substr(0, kLongestName);
      if (imported.site.id.empty()) imported.site.id = "1";
    }
    imported.site.period_s = counts.period_s;
    imported.site.keeps_left = options.keeps_left;
    add_movements(imported.site, counts);
    imported.remarks.assume(
        "counts give no layout, so there is a movement for each that was counted, on legs of {:g} m at {:g} "
        "km/h, "
        "with a through lane for each {:g} veh/h, {} bays of {:g} m, shared {} turns below {:g} veh/h, "
        "and no turn on red",
        Leg().length_m, Leg().speed_kmh, kThroughLaneVph, options.keeps_left ? "right" : "left", kUsualBayM,
        options.keeps_left ? "left" : "right", kTurnLaneVph);
    return {imported};
  }

 private:
  std::unique_ptr<CountSheet> sheet_;
};

/// The heading that the counts give each approach: its own name's, or on a skewed junction the nearest that
/// is left.
std::map<size_t, int> headings_by_leg(const Counts& counts, const Site& site, Remarks& remarks) {
  std::set<int> counted;
  for (const auto& entry : counts.volumes_vph) counted.insert(entry.first.heading);
  std::map<size_t, int> headings;
  for (const Movement& movement : site.movements) {
    const std::optional<Label> label = label_from(movement.name);
    if (label && !headings.contains(movement.from) && counted.erase(label->heading) > 0)
      headings[movement.from] = label->heading;
  }
  std::multimap<double, std::pair<size_t, int>> candidates;
  for (const Movement& movement : site.movements) {
    for (const int heading : counted)
      candidates.insert({degrees_apart(site.legs[movement.from].bearing_deg, Label{heading}.entry_deg()),
                         {movement.from, heading}});
  }
  for (const auto& [off_deg, candidate] : candidates) {
    if (off_deg > 60 || headings.contains(candidate.first) || counted.erase(candidate.second) == 0) continue;
    headings.insert(candidate);
    remarks.warn("the counts' {} is taken to come from the {}", Label{candidate.second}.name().substr(0, 2),
                 site.legs[candidate.first].name);
  }
  return headings;
}

}  // namespace

std::unique_ptr<Source> open_counts(std::unique_ptr<CountSheet> sheet) {
  return std::make_unique<CountsAlone>(std::move(sheet));
}

void lay_over(const Counts& counts, Imported& imported) {
  const std::map<size_t, int> headings = headings_by_leg(counts, imported.site, imported.remarks);
  const size_t periods = counts.volumes_vph.begin()->second.size();
  std::map<Label, std::vector<double>> left_over = counts.volumes_vph;
  imported.site.period_s = counts.period_s;
  for (Movement& movement : imported.site.movements) {
    std::vector<double>& volumes_vph = movement.volumes_vph;
    const auto counted = left_over.extract(
        {headings.contains(movement.from) ? headings.at(movement.from) : -1, movement.turn});
    if (counted) {
      volumes_vph = counted.mapped();
    } else if (counts.absent_is_zero) {
      volumes_vph.assign(periods, 0);
      imported.remarks.warn("{} has no row in the counts, so it has no traffic", movement.name);
    } else if (!volumes_vph.empty()) {
      const double mean_vph = std::round(std::accumulate(volumes_vph.begin(), volumes_vph.end(), 0.0) /
                                         static_cast<double>(volumes_vph.size()));
      volumes_vph.assign(periods, mean_vph);
      imported.remarks.warn("{} is missing from the counts, and keeps its {:g} veh/h", movement.name,
                            mean_vph);
    }
  }
  if (left_over.size() == counts.volumes_vph.size()) reject("none of its movements is in the counts");
  for (const auto& [label, volumes_vph] : left_over) {
    if (std::ranges::max(volumes_vph) > 0)
      imported.remarks.warn("{} was counted, but the junction has no such movement, so it is left out",
                            label.name());
  }
}

}  // namespace greenveil
