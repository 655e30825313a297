#include "greenveil/field/cabinet/mib/tree_builder.hpp"

namespace greenveil::emulator {
namespace {

using ntcip::object;

constexpr long kLongestBackupTimeS = 65'535;
constexpr long kLongestListedBackupTimeS = 16'777'216;
constexpr long kOtherControl = 1;

// Values of preemptState.
constexpr long kPreemptIdle = 2;
constexpr long kPreemptEntering = 4;
constexpr long kPreemptDwelling = 6;

void add_listed_backup(TreeBuilder& tree) {
  const size_t rows = tree.unit.database.backup_list.size();
  tree.setting(object({3, 19, 0}), &Database::listed_backup_time_s, 0, kLongestListedBackupTimeS);
  tree.constant(object({3, 20, 0}), static_cast<long>(rows));
  for (unsigned long row = 1; row <= rows; ++row) {
    tree.constant(object({3, 21, 1, 1, row}), static_cast<long>(row));
    tree.text_setting(
        object({3, 21, 1, 2, row}),
        [row](Database& database) -> std::string& { return database.backup_list[row - 1].name; },
        SnmpObject::Type::kOid);
    tree.text_setting(
        object({3, 21, 1, 3, row}),
        [row](Database& database) -> std::string& { return database.backup_list[row - 1].description; },
        SnmpObject::Type::kOctets);
  }
}

void add_special_function(TreeBuilder& tree) {
  bool& on = tree.unit.special_function;
  tree.constant(object({3, 13, 0}), 1L);
  tree.constant(object({3, 14, 1, 1, 1}), 1L);
  tree.control(
      special_function_control(), [&on] { return long{on}; }, [&on](long value) { on = value != 0; }, 1);
  tree.status(object({3, 14, 1, 4, 1}), [&on] { return long{on}; });
}

void add_preempt(TreeBuilder& tree) {
  const RingBarrier& unit = tree.unit;
  tree.constant(object({6, 1, 0}), 1L);
  tree.constant(object({6, 2, 1, 1, 1}), 1L);
  tree.status(object({6, 2, 1, 16, 1}), [&preemptor = unit.preemptor()] {
    return preemptor.dwelling() ? kPreemptDwelling : preemptor.serving() ? kPreemptEntering : kPreemptIdle;
  });
  if (!tree.make.old_mib) tree.status(object({6, 4, 0}), [&unit] { return unit.status().preempt; });
}

}  // namespace

void add_unit_objects(TreeBuilder& tree) {
  const RingBarrier& unit = tree.unit;
  tree.status(object({3, 5, 0}), [&unit, old = tree.make.old_mib] {
    const long source = unit.status().control;
    return old && source >= kRemoteManualControl ? kOtherControl : source;
  });
  tree.status(object({3, 6, 0}), [&unit] { return unit.status().flash; });
  tree.status(object({3, 7, 0}), [&unit] { return unit.status().alarms_2; });
  tree.status(object({3, 8, 0}), [&unit] { return unit.alarms_1(); });
  tree.status(object({3, 9, 0}), [&unit] { return unit.status().alarms; });
  add_special_function(tree);
  add_preempt(tree);
  if (!tree.make.old_mib) add_listed_backup(tree);
  tree.setting(oid_from("backup_time_oid", unit.site().cabinet.backup_time_oid), &Database::backup_time_s, 0,
               kLongestBackupTimeS);
}

}  // namespace greenveil::emulator
