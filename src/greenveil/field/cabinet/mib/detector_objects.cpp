#include <algorithm>

#include "greenveil/field/cabinet/mib/tree_builder.hpp"

namespace greenveil::emulator {
namespace {

using ntcip::object;

constexpr long kOtherFault = 1 << 7;

bool is_reported(const LoopRow& loop) { return (loop.options & (kCountsVolume | kCountsOccupancy)) != 0; }

void add_loop(TreeBuilder& tree, unsigned long number) {
  const RingBarrier& unit = tree.unit;
  tree.constant(object({2, 2, 1, 1, number}), static_cast<long>(number));
  SnmpObject& options = tree.setting(object({2, 2, 1, 2, number}), [number](Database& database) -> long& {
    return database.loops[number - 1].options;
  });
  options.set = [set = options.set](const SnmpValue& value, size_t manager) {
    const long bits = std::get<long>(value);
    set((bits & kYellowLock) != 0 ? bits & ~kRedLock : bits, manager);
  };
  tree.setting(object({2, 2, 1, 4, number}),
               [number](Database& database) -> long& { return database.loops[number - 1].phase; });
  tree.status(object({2, 2, 1, 13, number}), [&unit, number] {
    return (unit.wires.faulty_loops >> (number - 1) & 1) != 0 ? kOtherFault : 0;
  });
  unsigned long column = 0;
  for (const auto measure : {&VolumeReport::Row::volume, &VolumeReport::Row::occupancy}) {
    tree.add(object({2, 5, 4, 1, ++column, number}), {[&unit, number, measure] {
               return is_reported(unit.database.loops[number - 1])
                          ? SnmpValue(unit.volumes().row(number).*measure)
                          : SnmpValue();
             }});
  }
}

void add_actuations(TreeBuilder& tree, unsigned long table, unsigned long group, DetectorMask& mask) {
  tree.constant(object({2, table, 1, 1, group}), static_cast<long>(group));
  tree.control(
      object({2, table, 1, 2, group}), [&mask, group] { return octet_of(mask, group); },
      [&mask, group](long value) { mask = with_octet(mask, group, value); });
}

void add_loops(TreeBuilder& tree) {
  RingBarrier& unit = tree.unit;
  const long count = std::ssize(unit.database.loops);
  tree.constant(object({2, 1, 0}), count);
  tree.constant(object({2, 3, 0}), count / 8);
  for (long number = 1; number <= count; ++number) add_loop(tree, number);
  for (unsigned long group = 1; group <= unit.database.loops.size() / 8; ++group) {
    tree.constant(object({2, 4, 1, 1, group}), static_cast<long>(group));
    tree.status(object({2, 4, 1, 2, group}),
                [&unit, group] { return octet_of(unit.status().loops_on, group); });
    tree.status(object({2, 4, 1, 3, group}),
                [&unit, group] { return octet_of(unit.status().loops_faulty, group); });
    if (!tree.make.old_mib) add_actuations(tree, 12, group, unit.actuations.loops);
  }
  if (!tree.make.old_mib) tree.constant(object({2, 11, 0}), count / 8);
  tree.status(object({2, 5, 1, 0}), [&unit] { return unit.volumes().sequence(); });
  tree.setting(object({2, 5, 2, 0}), &Database::volume_period_s);
  tree.status(object({2, 5, 3, 0}),
              [&unit] { return std::ranges::count_if(unit.database.loops, is_reported); });
}

void add_buttons(TreeBuilder& tree) {
  RingBarrier& unit = tree.unit;
  const size_t count = unit.database.button_phases.size();
  tree.constant(object({2, 6, 0}), static_cast<long>(count));
  for (unsigned long number = 1; number <= count; ++number) {
    tree.constant(object({2, 7, 1, 1, number}), static_cast<long>(number));
    tree.setting(object({2, 7, 1, 2, number}),
                 [number](Database& database) -> long& { return database.button_phases[number - 1]; });
  }
  if (tree.make.old_mib) return;
  tree.constant(object({2, 8, 0}), static_cast<long>(count / 8));
  for (unsigned long group = 1; group <= count / 8; ++group) {
    tree.constant(object({2, 9, 1, 1, group}), static_cast<long>(group));
    tree.status(object({2, 9, 1, 2, group}),
                [&unit, group] { return octet_of(unit.status().buttons_on, group); });
    tree.constant(object({2, 9, 1, 3, group}), 0L);
    add_actuations(tree, 13, group, unit.actuations.buttons);
  }
}

}  // namespace

void add_detector_objects(TreeBuilder& tree) {
  add_loops(tree);
  add_buttons(tree);
}

}  // namespace greenveil::emulator
