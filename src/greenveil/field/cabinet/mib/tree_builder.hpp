#pragma once

#include "greenveil/field/cabinet/mib/object_tree.hpp"

namespace greenveil::emulator {

/// Gathers NTCIP's objects by kind, so that each gets the rules of its kind.
class TreeBuilder {
 public:
  using Read = std::function<long()>;
  using Write = std::function<void(long)>;
  template <typename Value>
  using Field = std::function<Value&(Database&)>;

  TreeBuilder(RingBarrier& its_unit, Transaction& its_transaction, const CabinetMake& its_make,
              const bool& refuses_writes)
      : unit(its_unit), transaction(its_transaction), make(its_make), refuses_writes_(refuses_writes) {}

  void constant(const Oid& name, const SnmpValue& value);
  void status(const Oid& name, const Read& read);

  /// Writing it restarts the backup timer.
  void control(const Oid& name, const Read& read, const Write& write, long most = 255);

  // Writing these goes through the transaction, if one is open. Each returns the object, for further rules.
  SnmpObject& setting(const Oid& name, const Field<long>& field, long least = 0, long most = 255);
  SnmpObject& text_setting(const Oid& name, const Field<std::string>& field, SnmpObject::Type type,
                           bool needs_transaction = false);

  /// Any other. Its `set` and `refusal` are wrapped in what holds for every write.
  SnmpObject& add(const Oid& name, SnmpObject object, bool controls = false);

  RingBarrier& unit;
  Transaction& transaction;
  const CabinetMake make;
  SnmpObjects objects;

 private:
  const bool& refuses_writes_;
};

/// The eight bits of a group, which is counted from 1.
template <typename Mask>
[[nodiscard]] long octet_of(Mask mask, unsigned long group) {
  return static_cast<long>(mask >> 8 * (group - 1) & 0xFF);
}

template <typename Mask>
[[nodiscard]] Mask with_octet(Mask mask, unsigned long group, long octet) {
  return (mask & ~(Mask{0xFF} << 8 * (group - 1))) | static_cast<Mask>(octet) << 8 * (group - 1);
}

void add_phase_objects(TreeBuilder& tree);
void add_overlap_objects(TreeBuilder& tree);
void add_detector_objects(TreeBuilder& tree);
void add_unit_objects(TreeBuilder& tree);
void add_plan_objects(TreeBuilder& tree);

}  // namespace greenveil::emulator
