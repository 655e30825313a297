#pragma once

#include <functional>

#include "greenveil/field/cabinet/backup_timer.hpp"
#include "greenveil/field/cabinet/detectors.hpp"
#include "greenveil/field/cabinet/overlaps.hpp"
#include "greenveil/field/cabinet/pattern_runner.hpp"
#include "greenveil/field/cabinet/preemptor.hpp"
#include "greenveil/field/cabinet/volume_report.hpp"
#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// What overrides a central system at the cabinet itself.
struct Panel {
  bool preempt = false;        ///< Clears to the main phases of the first barrier, and dwells there.
  bool flash = false;          ///< Clears to red.
  bool manual = false;         ///< Runs free.
  bool stop_time = false;      ///< Freezes the lights.
  bool police = false;         ///< Runs free and serves every phase, as an officer would.
  bool remote_manual = false;  ///< The same.
};

/// An actuated, coordinated ring-barrier controller with no socket or clock. Whatever it is told, it keeps
/// minimum greens, walks, clearances and barriers.
class RingBarrier {
 public:
  using Report = std::function<void(CabinetEvent, int parameter, double now_s)>;

  /// The site must outlive it. It starts in the first greens. Its time is Unix time.
  RingBarrier(const Site& site, double now_s, Report report);
  RingBarrier(const RingBarrier&) = delete;
  RingBarrier& operator=(const RingBarrier&) = delete;

  /// Reads its inputs at once, and changes the lights at each tenth of a second from its start.
  void advance(double now_s);

  /// As one request that writes every mask and the pattern. It restarts the backup timer.
  void command(const Commands& commands);

  // A manager's writes, one object at a time. Only `note_write` touches the backup timer.
  void set_mask(PhaseMask Commands::*mask, PhaseMask value);
  void select(long pattern);
  void note_write(const Oid& name, bool controls);

  [[nodiscard]] const Commands& commands() const { return commands_; }
  [[nodiscard]] CabinetStatus status() const;
  [[nodiscard]] emulator::FreeStatus free_status() const;
  [[nodiscard]] long alarms_1() const;
  [[nodiscard]] double now_s() const { return now_s_; }
  [[nodiscard]] const Site& site() const { return site_; }

  /// Null when it runs free.
  [[nodiscard]] const emulator::Coordinator* coordinator() const { return patterns_.coordinator(); }
  [[nodiscard]] const emulator::Overlaps& overlaps() const { return overlaps_; }
  [[nodiscard]] const emulator::Preemptor& preemptor() const { return preemptor_; }
  [[nodiscard]] const emulator::VolumeReport& volumes() const { return volumes_; }

  Panel panel;
  DetectorInputs wires;
  DetectorInputs actuations;  ///< A manager's. They lapse with the backup timer, as the next does.
  bool special_function = false;
  emulator::Database database;
  long& backup_time_s = database.backup_time_s;  ///< 0 turns the timer off.

 private:
  void sense();
  void tick(emulator::Ticks elapsed);
  void fall_back();

  [[nodiscard]] bool by_hand() const { return panel.police || panel.remote_manual; }
  [[nodiscard]] bool flashes() const { return panel.flash || patterns_.running() == kFlashPattern; }
  [[nodiscard]] bool interrupted() const { return panel.stop_time || preemptor_.serving(); }
  [[nodiscard]] long called_pattern() const;
  [[nodiscard]] long control_source() const;
  [[nodiscard]] long short_alarms() const;
  [[nodiscard]] Commands obeyed() const;
  [[nodiscard]] emulator::Demand wishes() const;
  [[nodiscard]] emulator::Demand demand() const;

  const Site& site_;
  Report report_;
  emulator::Note note_;
  double start_s_;
  double now_s_;
  emulator::Ticks ticks_ = 0;
  emulator::Ticks ring_time_ = 0;  ///< It stands still in stop time.
  Commands commands_;
  bool handed_back_ = false;
  Panel logged_panel_;
  emulator::BackupTimer backup_;
  emulator::Detectors detectors_;
  emulator::VolumeReport volumes_;
  emulator::Preemptor preemptor_;
  emulator::PatternRunner patterns_;
  emulator::RingTimer rings_;
  emulator::Overlaps overlaps_;
};

}  // namespace greenveil
