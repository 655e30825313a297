#include "greenveil/field/programming/plan_installer.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

/// Later than this, an open transaction is as likely to be another manager's as the one that we left.
constexpr double kLongestClaimS = 3600;

/// Long enough for a cabinet to judge a pattern, though it may enter it only at its next cycle.
constexpr double kWatchS = 2;
constexpr double kWatchEveryS = 0.2;

void require_not_overridden(const PatternStatus& status) {
  if (status.overridden_by)
    throw std::runtime_error(
        fmt::format("the cabinet is under {}; try again once that ends", *status.overridden_by));
}

/// Whether each cell is as it was before the change or after it, so that nobody else has been at it.
bool is_untouched_by_others(const StoredPattern& held, const PatternChange& change) {
  const SnmpWrites now = held.cells();
  const SnmpWrites before = change.before.cells();
  const SnmpWrites after = change.after.cells();
  if (now.size() != before.size()) return false;
  for (size_t place = 0; place < now.size(); ++place) {
    if (now[place] != before[place] && now[place] != after[place]) return false;
  }
  return true;
}

}  // namespace

bool PlanInstaller::recover() {
  PatternChange* change = record_.latest(address_);
  if (change == nullptr || (change->written && change->stage == TransactionStage::kClosed)) return false;
  require_not_overridden(read_pattern_status(cabinet_));
  close_earlier_transaction(*change);
  const StoredPattern held = held_now(*change);
  if (held == change->after) {
    change->written = true;
    record_.save();
  } else if (is_untouched_by_others(held, *change)) {
    take_back(*change);
  } else if (!change->written) {
    record_.remove(*change);
  }
  return true;
}

PatternStatus PlanInstaller::install(const PlanRequest& request, const PlanProposal& proposal,
                                     const StoredPattern& target) {
  PatternStatus status = read_pattern_status(cabinet_);
  require_not_overridden(status);
  if (status.running != proposal.status.running || status.selected != proposal.status.selected)
    throw std::runtime_error("the cabinet changed its pattern just now; try again");
  if (!request.lasting) require_free_to_select(proposal);
  const StoredPattern after = written_over(target, proposal.plan, proposal.phases);
  if (after != target) require_no_transaction(cabinet_);
  if (after == target && request.lasting) return status;

  // Selecting a plan again is no new change, so one undo still takes back the whole.
  PatternChange* earlier = record_.latest(address_);
  const bool is_repeat =
      earlier != nullptr && earlier->selects && earlier->after == target && after == target;
  PatternChange& change =
      is_repeat ? *earlier
                : record_.add({address_, request.site.id, target, after, !request.lasting, status.selected});
  try {
    if (after != target) write(change, target, after);
    change.written = true;
    record_.save();
    if (change.selects) {
      require_not_overridden(read_pattern_status(cabinet_));
      cabinet_.set({{pattern_selector(), after.number}});
    }
    return see_it_run(change, status);
  } catch (const std::exception& failure) {
    try {
      close_transaction(change);
      if (is_repeat) {
        if (status.selected != after.number) hand_back(change);
      } else {
        take_back(change);
      }
    } catch (const std::exception& second) {
      throw std::runtime_error(
          fmt::format("{}. It could not be cleared up ({}): run this again, or with --undo", failure.what(),
                      second.what()));
    }
    throw std::runtime_error(
        fmt::format("{}. The plan is not installed, and nothing of it is left", failure.what()));
  }
}

PatternChange PlanInstaller::undo() {
  PatternChange* change = record_.latest(address_);
  if (change == nullptr) reject("{}: has nothing to undo at {}", record_.file().string(), address_);
  require_not_overridden(read_pattern_status(cabinet_));
  close_earlier_transaction(*change);
  const StoredPattern held = held_now(*change);
  if (!is_untouched_by_others(held, *change)) {
    if (!change->written) record_.remove(*change);
    throw std::runtime_error(
        fmt::format("pattern {} has been changed by another manager, so it is left alone", held.number));
  }
  PatternChange undone = *change;
  try {
    take_back(*change);
  } catch (const std::exception& failure) {
    try {
      close_transaction(*change);
    } catch (const std::exception& second) {
      throw std::runtime_error(
          fmt::format("{}. It could not be cleared up ({}): run this again", failure.what(), second.what()));
    }
    throw std::runtime_error(fmt::format("{}. The plan is not undone", failure.what()));
  }
  return undone;
}

CabinetTransaction PlanInstaller::transaction_for(PatternChange& change) {
  return {cabinet_, pacing_, [this, &change](TransactionStage stage) {
            change.stage = stage;
            change.stage_time_s = pacing_.now_s();
            record_.save();
          }};
}

StoredPattern PlanInstaller::held_now(const PatternChange& change) {
  return read_pattern(cabinet_, change.before.number, change.before.splits.rbegin()->first);
}

void PlanInstaller::require_free_to_select(const PlanProposal& proposal) {
  const long selected = proposal.status.selected;
  const PatternChange* ours = record_.latest(address_);
  if (selected != kStandbyPattern && (ours == nullptr || !ours->selects || ours->after.number != selected))
    throw std::runtime_error(
        fmt::format("another manager has selected {}; stop it first", pattern_name(selected)));
  constexpr std::array<unsigned long, 2> kOmitsAndHolds = {2, 4};
  std::vector<Oid> masks;
  for (long group = 1; 8 * (group - 1) < proposal.phases.in_use.back().number; ++group) {
    for (const unsigned long column : kOmitsAndHolds) masks.push_back(ntcip::control(column, group));
  }
  // Selecting restarts the backup timer, and so would keep a dead manager's holds alive.
  for (const SnmpValue& mask : cabinet_.get(masks)) {
    if (integer_in(mask).value_or(0) != 0)
      throw std::runtime_error("another manager is holding or omitting phases; stop it first");
  }
}

void PlanInstaller::close_earlier_transaction(PatternChange& change) {
  if (change.stage == TransactionStage::kClosed) return;
  // If what we were committing is there, then ours has closed.
  const bool has_committed = change.stage == TransactionStage::kCommitting &&
                             held_now(change) == (change.undoing ? change.before : change.after);
  if (has_committed || pacing_.now_s() - change.stage_time_s > kLongestClaimS) {
    change.stage = TransactionStage::kClosed;
    record_.save();
  }
  close_transaction(change);
}

void PlanInstaller::close_transaction(PatternChange& change) {
  try {
    transaction_for(change).abandon(change.stage);
  } catch (const SnmpRefusal& refusal) {
    throw std::runtime_error(
        fmt::format("the cabinet refuses to close the open transaction, which may be another manager's: {}",
                    refusal.what()));
  }
}

void PlanInstaller::write(PatternChange& change, const StoredPattern& from, const StoredPattern& to) {
  const SnmpWrites present = from.cells();
  SnmpWrites values = to.cells();
  std::erase_if(values, [&](const auto& cell) { return std::ranges::count(present, cell) > 0; });
  change.undoing = to == change.before;
  // Putting things back is never given up halfway.
  const bool may_stop = !change.undoing;
  transaction_for(change).commit(values, may_stop, [&] {
    if (const StoredPattern held = held_now(change); held != from) {
      // Then theirs is what must be left.
      if (!change.undoing) change.before = held;
      throw std::runtime_error(fmt::format("another manager has just changed pattern {}", held.number));
    }
  });
  if (held_now(change) != to)
    throw std::runtime_error(fmt::format("pattern {} does not read back as it was written", to.number));
}

PatternStatus PlanInstaller::see_it_run(const PatternChange& change, const PatternStatus& before) {
  const long number = change.after.number;
  PatternStatus status = read_pattern_status(cabinet_);
  if (!change.selects && before.running != number) return status;
  if (change.selects && status.selected != number)
    throw std::runtime_error("the selection does not read back");
  for (const double start_s = pacing_.now_s(); pacing_.now_s() - start_s < kWatchS;) {
    if (status.running == number && before.running != number) break;
    pacing_.wait(kWatchEveryS);
    status = read_pattern_status(cabinet_);
  }
  if (status.running != number && status.fault && !before.fault)
    throw std::runtime_error(fmt::format("the cabinet runs free, and reports {}", *status.fault));
  return status;
}

void PlanInstaller::hand_back(const PatternChange& change) {
  const long number = change.after.number;
  if (!change.selects || read_pattern_status(cabinet_).selected != number) return;
  cabinet_.set({{pattern_selector(), change.selected_before}});
  // A pattern that is blanked while it runs is a fault.
  for (const double start_s = pacing_.now_s();
       pacing_.now_s() - start_s < kWatchS && read_pattern_status(cabinet_).running == number;)
    pacing_.wait(kWatchEveryS);
}

void PlanInstaller::take_back(PatternChange& change) {
  const StoredPattern held = held_now(change);
  if (held != change.before) require_no_transaction(cabinet_);
  hand_back(change);

  if (held != change.before) write(change, held, change.before);
  record_.remove(change);
}

}  // namespace greenveil
