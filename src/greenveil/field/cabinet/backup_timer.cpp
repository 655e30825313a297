#include "greenveil/field/cabinet/backup_timer.hpp"

#include <algorithm>

#include "greenveil/signal/junction.hpp"

namespace greenveil::emulator {

void BackupTimer::note_write(const Oid& name, bool controls, double now_s, const Database& database) {
  const bool restarts = database.listed_backup_time_s == 0
                            ? controls
                            : std::ranges::count(database.backup_list, dotted(name), &BackupRow::name) > 0;
  // A control that is not listed still lapses.
  if (restarts || (controls && !running())) started_s_ = now_s;
}

bool BackupTimer::expires(double now_s, const Database& database) {
  const long time_s =
      database.listed_backup_time_s != 0 ? database.listed_backup_time_s : database.backup_time_s;
  if (!started_s_ || time_s == 0 || now_s - *started_s_ < static_cast<double>(time_s) - kInstantS)
    return false;
  started_s_.reset();
  return has_expired_ = true;
}

}  // namespace greenveil::emulator
