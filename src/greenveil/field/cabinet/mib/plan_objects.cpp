#include "greenveil/field/cabinet/mib/tree_builder.hpp"

namespace greenveil::emulator {
namespace {

using ntcip::object;

// How the coordinator works, as NTCIP numbers the choices.
constexpr long kShortwayCorrection = 3;
constexpr long kMaximaInhibited = 4;
constexpr long kFloatingForceOffs = 2;
constexpr long kIndependentPatterns = 2;
constexpr long kUnitSyncsAtFirstGreen = 2;

/// Under NTCIP 1201's global node.
Oid global(unsigned long node, unsigned long number) {
  return {1, 3, 6, 1, 4, 1, 1206, 4, 2, 6, node, number, 0};
}

void add_pattern(TreeBuilder& tree, unsigned long number) {
  const auto column = [&](unsigned long arc, long PatternRow::*field, long least, long most) {
    tree.setting(
        object({4, 7, 1, arc, number}),
        [number, field](Database& database) -> long& { return database.patterns[number - 1].*field; }, least,
        most);
  };
  tree.constant(object({4, 7, 1, 1, number}), static_cast<long>(number));
  column(2, &PatternRow::cycle_s, 0, 255);
  column(3, &PatternRow::offset_s, 0, 255);
  tree.constant(object({4, 7, 1, 4, number}), static_cast<long>(number));
  column(5, &PatternRow::sequence, 1, std::ssize(tree.unit.database.sequences));
  if (!tree.make.old_mib) column(6, &PatternRow::sync_point, kAsTheUnit, kLastYellowEnds);
}

void add_split(TreeBuilder& tree, unsigned long number, unsigned long phase) {
  const auto column = [&](unsigned long arc, long SplitRow::*field, long least, long most) {
    tree.setting(
        object({4, 9, 1, arc, number, phase}),
        [number, phase, field](Database& database) -> long& {
          return database.patterns[number - 1].splits[phase].*field;
        },
        least, most);
  };
  tree.constant(object({4, 9, 1, 1, number, phase}), static_cast<long>(number));
  tree.constant(object({4, 9, 1, 2, number, phase}), static_cast<long>(phase));
  column(3, &SplitRow::time_s, 0, 255);
  column(4, &SplitRow::mode, kModeNone, tree.make.old_mib ? kModeOmitted : kModeFixed);
  column(5, &SplitRow::coordinated, 0, 1);
}

void add_coordination(TreeBuilder& tree) {
  RingBarrier& unit = tree.unit;
  tree.setting(object({4, 1, 0}), &Database::manual_pattern);
  tree.constant(object({4, 2, 0}), kShortwayCorrection);
  tree.constant(object({4, 3, 0}), kMaximaInhibited);
  tree.constant(object({4, 4, 0}), kFloatingForceOffs);
  tree.constant(object({4, 5, 0}), kPatterns);
  tree.constant(object({4, 6, 0}), kIndependentPatterns);
  tree.constant(object({4, 8, 0}), kPatterns);
  for (unsigned long number = 1; number <= kPatterns; ++number) {
    add_pattern(tree, number);
    for (unsigned long phase = 1; phase <= 8 * phase_groups(unit.site()); ++phase)
      add_split(tree, number, phase);
  }
  tree.status(object({4, 10, 0}), [&unit] { return unit.status().pattern; });
  tree.status(object({4, 11, 0}), [&unit] { return long{unit.free_status()}; });
  tree.status(object({4, 12, 0}), [&unit] {
    return unit.coordinator() != nullptr ? unit.coordinator()->seconds_to_local_zero() : 0;
  });
  tree.status(object({4, 13, 0}), [&unit] {
    return unit.coordinator() != nullptr ? unit.coordinator()->seconds_since_system_zero() : 0;
  });
  tree.control(
      object({4, 14, 0}), [&unit] { return unit.commands().pattern; },
      [&unit](long value) { unit.select(value); });
  if (!tree.make.old_mib) tree.constant(object({4, 16, 0}), kUnitSyncsAtFirstGreen);
}

/// Its schedule has one action, which is always in force.
void add_time_base(TreeBuilder& tree) {
  tree.constant(object({5, 2, 0}), 1L);
  tree.constant(object({5, 3, 1, 1, 1}), 1L);
  SnmpObject& pattern = tree.setting(object({5, 3, 1, 2, 1}), &Database::scheduled_pattern);
  pattern.refusal = [usual = pattern.refusal](const SnmpValue& value, size_t manager) {
    const long number = std::get<long>(value);
    return is_coordinated(number) && number > kPatterns ? SetRefusal::kBadValue : usual(value, manager);
  };
  tree.constant(object({5, 4, 0}), 1L);
  tree.add(global(3, 1), {.get = [&unit = tree.unit] { return static_cast<long>(unit.now_s() + kInstantS); },
                          .type = SnmpObject::Type::kCounter});
}

void add_sequences(TreeBuilder& tree) {
  const size_t count = tree.unit.database.sequences.size();
  tree.constant(object({7, 1, 0}), static_cast<long>(kMaxRings));
  tree.constant(object({7, 2, 0}), static_cast<long>(count));
  for (unsigned long number = 1; number <= count; ++number) {
    for (unsigned long ring = 1; ring <= kMaxRings; ++ring) {
      tree.constant(object({7, 3, 1, 1, number, ring}), static_cast<long>(number));
      tree.constant(object({7, 3, 1, 2, number, ring}), static_cast<long>(ring));
      tree.text_setting(
          ntcip::sequence(number, ring),
          [number, ring](Database& database) -> std::string& {
            return database.sequences[number - 1][ring - 1];
          },
          SnmpObject::Type::kOctets, true);
    }
  }
}

void add_transaction(TreeBuilder& tree) {
  Transaction& transaction = tree.transaction;
  tree.add(global(2, 1),
           {.get = [&transaction] { return long{transaction.read_state()}; },
            .set = [&transaction](const SnmpValue& value,
                                  size_t manager) { transaction.command(std::get<long>(value), manager); },
            .refusal =
                [&transaction](const SnmpValue& value, size_t manager) {
                  return transaction.refusal_of_command(std::get<long>(value), manager);
                }});
  tree.status(global(2, 6), [&transaction] { return long{transaction.verdict()}; });
  tree.add(global(2, 7),
           {.get = [&transaction] { return transaction.error(); }, .type = SnmpObject::Type::kOctets});
}

}  // namespace

void add_plan_objects(TreeBuilder& tree) {
  add_coordination(tree);
  add_time_base(tree);
  add_sequences(tree);
  add_transaction(tree);
}

}  // namespace greenveil::emulator
