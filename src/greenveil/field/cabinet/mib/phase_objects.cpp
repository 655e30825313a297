#include <algorithm>

#include "greenveil/field/cabinet/mib/tree_builder.hpp"

namespace greenveil::emulator {
namespace {

/// Each of Econolite's columns, with the standard one that it stands for.
constexpr std::array<std::pair<unsigned long, PhaseColumn>, 6> kEconoliteColumns = {
    {{3, kWalk}, {6, kPedClear}, {9, kMinGreen}, {15, kMaximum1}, {18, kYellowChange}, {19, kRedClear}}};

std::map<unsigned long, SnmpValue> row_of(const Site& site, int number, bool active) {
  std::map<unsigned long, SnmpValue> row = phase_row(site, number);
  const PhaseTiming* phase = site.phase(number);
  if (phase == nullptr) return row;
  const long green_s = (ticks_in(phase->green_s) + kTicksASecond - 1) / kTicksASecond;
  row[kMaximum2] = std::min(green_s, std::get<long>(row[kMaximum1]));
  if (!site.actuated) std::get<long>(row[kOptions]) |= kNonActuatedOption;
  if (active) return row;
  // An idle timing plan differs, so that a manager who reads the wrong one can tell.
  for (const PhaseColumn column : {kMinGreen, kMaximum1, kYellowChange}) {
    long& value = std::get<long>(row[column]);
    value += value < 255 ? 1 : -1;
  }
  return row;
}

void add_econolite_plans(TreeBuilder& tree, int phases) {
  tree.constant({1, 3, 6, 1, 4, 1, 1206, 3, 5, 2, 1, 22, 0}, static_cast<long>(tree.make.econolite_plan));
  for (unsigned long plan = 1; plan <= kEconolitePlans; ++plan) {
    for (int phase = 1; phase <= phases; ++phase) {
      const auto row = row_of(tree.unit.site(), phase, plan == tree.make.econolite_plan);
      for (const auto& [column, standard] : kEconoliteColumns)
        tree.constant(
            {1, 3, 6, 1, 4, 1, 1206, 3, 5, 2, 1, 2, 1, column, plan, static_cast<unsigned long>(phase)},
            row.at(standard));
    }
  }
}

void add_phase_group(TreeBuilder& tree, unsigned long group) {
  RingBarrier& unit = tree.unit;
  tree.constant(ntcip::status(1, group), static_cast<long>(group));
  tree.constant(ntcip::control(1, group), static_cast<long>(group));
  unsigned long column = 1;
  for (const auto mask : kStatusColumns)
    tree.status(ntcip::status(++column, group),
                [&unit, mask, group] { return octet_of(unit.status().*mask, group); });
  column = 1;
  for (const auto mask : kControlColumns) {
    tree.control(
        ntcip::control(++column, group),
        [&unit, mask, group] { return octet_of(unit.commands().*mask, group); },
        [&unit, mask, group](long value) {
          unit.set_mask(mask, with_octet(unit.commands().*mask, group, value));
        });
  }
}

}  // namespace

void add_phase_objects(TreeBuilder& tree) {
  const Site& site = tree.unit.site();
  const unsigned long groups = phase_groups(site);
  const int phases = 8 * static_cast<int>(groups);
  tree.constant(ntcip::max_phases(), long{phases});
  tree.constant(ntcip::object({1, 3, 0}), static_cast<long>(groups));
  for (int phase = 1; phase <= phases; ++phase) {
    for (const auto& [column, value] : row_of(site, phase, tree.make.econolite_plan <= 1))
      tree.constant(ntcip::phase(column, phase), value);
  }
  for (unsigned long group = 1; group <= groups; ++group) add_phase_group(tree, group);
  if (tree.make.econolite_plan != 0) add_econolite_plans(tree, phases);
}

void add_overlap_objects(TreeBuilder& tree) {
  const Overlaps& overlaps = tree.unit.overlaps();
  const size_t groups = std::max<size_t>(1, (overlaps.parents().size() + 7) / 8);
  tree.constant(ntcip::object({9, 1, 0}), static_cast<long>(8 * groups));
  tree.constant(ntcip::object({9, 3, 0}), static_cast<long>(groups));
  for (unsigned long number = 1; number <= 8 * groups; ++number) {
    std::string parents;
    for (const int phase :
         phases_in(number <= overlaps.parents().size() ? overlaps.parents()[number - 1] : 0))
      parents += static_cast<char>(phase);
    tree.constant(ntcip::object({9, 2, 1, 1, number}), static_cast<long>(number));
    tree.constant(ntcip::object({9, 2, 1, 2, number}), kNormalOverlap);
    tree.constant(ntcip::object({9, 2, 1, 3, number}), parents);
  }
  for (unsigned long group = 1; group <= groups; ++group) {
    tree.constant(ntcip::object({9, 4, 1, 1, group}), static_cast<long>(group));
    unsigned long column = 1;
    for (const auto mask : {&Overlaps::reds, &Overlaps::yellows, &Overlaps::greens})
      tree.status(ntcip::object({9, 4, 1, ++column, group}),
                  [&overlaps, mask, group] { return octet_of((overlaps.*mask)(), group); });
  }
}

}  // namespace greenveil::emulator
