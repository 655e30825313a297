#include "greenveil/field/cabinet/mib/tree_builder.hpp"

namespace greenveil::emulator {
namespace {

template <typename Value>
SnmpObject stored(RingBarrier& unit, Transaction& transaction, const TreeBuilder::Field<Value>& field,
                  bool needs_transaction) {
  return {.get = [&unit, field] { return SnmpValue(field(unit.database)); },
          .set = [&transaction, field](const SnmpValue& value,
                                       size_t) { field(transaction.target()) = std::get<Value>(value); },
          .refusal =
              [&transaction, needs_transaction](const SnmpValue&, size_t manager) {
                return transaction.refusal_of_write(manager, needs_transaction);
              }};
}

}  // namespace

void TreeBuilder::constant(const Oid& name, const SnmpValue& value) {
  add(name,
      {.get = [value] { return value; },
       .type = std::holds_alternative<long>(value) ? SnmpObject::Type::kInteger : SnmpObject::Type::kOctets});
}

void TreeBuilder::status(const Oid& name, const Read& read) { add(name, {read}); }

void TreeBuilder::control(const Oid& name, const Read& read, const Write& write, long most) {
  add(name, {read, [write](const SnmpValue& value, size_t) { write(std::get<long>(value)); }, 0, most}, true);
}

SnmpObject& TreeBuilder::setting(const Oid& name, const Field<long>& field, long least, long most) {
  SnmpObject& object = add(name, stored(unit, transaction, field, false));
  object.least = least;
  object.most = most;
  return object;
}

SnmpObject& TreeBuilder::text_setting(const Oid& name, const Field<std::string>& field, SnmpObject::Type type,
                                      bool needs_transaction) {
  SnmpObject& object = add(name, stored(unit, transaction, field, needs_transaction));
  object.type = type;
  return object;
}

SnmpObject& TreeBuilder::add(const Oid& name, SnmpObject object, bool controls) {
  if (object.set) {
    object.set = [set = object.set, name, controls, &cabinet = unit](const SnmpValue& value, size_t manager) {
      set(value, manager);
      cabinet.note_write(name, controls);
    };
    object.refusal = [own = object.refusal, &refuses = refuses_writes_](const SnmpValue& value,
                                                                        size_t manager) {
      return refuses ? SetRefusal::kNoAccess : own ? own(value, manager) : SetRefusal::kNone;
    };
  }
  return objects[name] = std::move(object);
}

}  // namespace greenveil::emulator
