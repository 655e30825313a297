#pragma once

#include <functional>

#include "greenveil/field/ntcip/snmp_client.hpp"
#include "greenveil/field/programming/pacing.hpp"

// NTCIP 1201's database transaction, over a line that loses packets.

namespace greenveil {

/// How far a transaction of ours may have got. A cabinet does not say whose its transaction is.
enum class TransactionStage { kClosed, kWriting, kVerifying, kCommitting };

class CabinetTransaction {
 public:
  /// `note` is told each stage before the cabinet is, and must have it on disk when it returns.
  CabinetTransaction(SnmpManager& cabinet, Pacing& pacing, std::function<void(TransactionStage)> note)
      : cabinet_(cabinet), pacing_(pacing), note_(std::move(note)) {}

  /// Opens one, calls `check`, writes, verifies and commits. If it throws, `abandon` is still to be called.
  /// With `may_stop`, a user who asks to stop before the commit is obeyed.
  void commit(const SnmpWrites& values, bool may_stop, const std::function<void()>& check);

  /// Closes ours, which was last noted at `stage`. One that cannot be ours is left alone. A cabinet with no
  /// way back from a good verification commits it, so the caller must read what it holds.
  void abandon(TransactionStage stage);

 private:
  void open();
  void move_to(long state, std::initializer_list<long> arrived);
  long settled_state();

  SnmpManager& cabinet_;
  Pacing& pacing_;
  std::function<void(TransactionStage)> note_;
};

/// Throws std::runtime_error if the cabinet has no transactions, or one is open.
void require_no_transaction(SnmpReader& cabinet);

}  // namespace greenveil
