#include "greenveil/field/cabinet/mib/tree_builder.hpp"

namespace greenveil::emulator {
namespace {

constexpr bool kNever = false;

SnmpObject lever(bool& thrown) {
  return {[&thrown] { return long{thrown}; },
          [&thrown](const SnmpValue& value, size_t) { thrown = std::get<long>(value) != 0; }, 0, 1};
}

SnmpObject dial(double& setting, double steps_a_unit, double most) {
  return {[&setting, steps_a_unit] { return std::lround(steps_a_unit * setting); },
          [&setting, steps_a_unit](const SnmpValue& value, size_t) {
            setting = static_cast<double>(std::get<long>(value)) / steps_a_unit;
          },
          0, std::lround(steps_a_unit * most)};
}

SnmpObject wires(DetectorMask& mask, unsigned long group) {
  return {[&mask, group] { return octet_of(mask, group); },
          [&mask, group](const SnmpValue& value, size_t) {
            mask = with_octet(mask, group, std::get<long>(value));
          }};
}

void add_own_objects(SnmpObjects& objects, RingBarrier& unit, LineFaults& faults) {
  unsigned long number = 0;
  for (bool* thrown : {&unit.panel.preempt, &unit.panel.flash, &unit.panel.manual, &unit.panel.stop_time,
                       &unit.panel.police, &unit.panel.remote_manual, &faults.refuse_writes})
    objects[panel_switch(++number)] = lever(*thrown);
  objects[panel_switch(++number)] = dial(faults.loss, 100, 1);
  objects[panel_switch(++number)] = dial(faults.answer_delay_s, 1000, kLongestAnswerDelayS);
  objects[panel_switch(++number)] = lever(faults.second_manager);
  for (unsigned long group = 1; group <= unit.database.loops.size() / 8; ++group) {
    objects[loop_wires(group)] = wires(unit.wires.loops, group);
    objects[loop_faults(group)] = wires(unit.wires.faulty_loops, group);
  }
  for (unsigned long group = 1; group <= unit.database.button_phases.size() / 8; ++group)
    objects[button_wires(group)] = wires(unit.wires.buttons, group);
}

}  // namespace

SnmpObjects cabinet_objects(RingBarrier& unit, Transaction& transaction, LineFaults& faults,
                            const CabinetMake& make, bool for_wiring) {
  TreeBuilder tree(unit, transaction, for_wiring ? CabinetMake{} : make,
                   for_wiring ? kNever : faults.refuse_writes);
  tree.constant({1, 3, 6, 1, 2, 1, 1, 1, 0}, "Greenveil cabinet emulator " GREENVEIL_VERSION);
  add_phase_objects(tree);
  add_overlap_objects(tree);
  add_detector_objects(tree);
  add_plan_objects(tree);
  add_unit_objects(tree);
  add_own_objects(tree.objects, unit, faults);
  return std::move(tree.objects);
}

}  // namespace greenveil::emulator
