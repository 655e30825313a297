#pragma once

#include "greenveil/field/programming/plan_proposal.hpp"
#include "greenveil/field/programming/undo_record.hpp"

namespace greenveil {

/// Changes one cabinet's patterns, noting each step in the record before it is taken. What it throws says how
/// the cabinet was left.
class PlanInstaller {
 public:
  PlanInstaller(SnmpManager& cabinet, std::string address, UndoRecord& record, Pacing& pacing)
      : cabinet_(cabinet), address_(std::move(address)), record_(record), pacing_(pacing) {}

  /// Clears up after a run that was cut off, if there was one. It comes before `propose_plan`.
  bool recover();

  /// Writes the plan over `target`, reads it back and, unless it is lasting, selects it. On any failure it
  /// puts everything back, if the cabinet still answers. Returns what the cabinet then does.
  PatternStatus install(const PlanRequest& request, const PlanProposal& proposal,
                        const StoredPattern& target);

  /// Takes back the latest installation, and returns it. Throws InputError if the record has none.
  PatternChange undo();

 private:
  [[nodiscard]] CabinetTransaction transaction_for(PatternChange& change);
  [[nodiscard]] StoredPattern held_now(const PatternChange& change);
  void require_free_to_select(const PlanProposal& proposal);
  void close_earlier_transaction(PatternChange& change);
  void close_transaction(PatternChange& change);
  void write(PatternChange& change, const StoredPattern& from, const StoredPattern& to);
  PatternStatus see_it_run(const PatternChange& change, const PatternStatus& before);
  void hand_back(const PatternChange& change);
  void take_back(PatternChange& change);

  SnmpManager& cabinet_;
  std::string address_;
  UndoRecord& record_;
  Pacing& pacing_;
};

}  // namespace greenveil
