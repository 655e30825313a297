#pragma once

#include "greenveil/field/ntcip/background_reader.hpp"
#include "greenveil/field/ntcip/cabinet_link.hpp"

namespace greenveil {

/// A control centre polls and decides on the beat.
constexpr double kBeatsASecond = 10;

[[nodiscard]] inline int64_t beat_at(double time_s) {
  return static_cast<int64_t>(time_s * kBeatsASecond + 1e-3);
}

/// How a cabinet is programmed, as far as a control centre cares.
struct CabinetCheck {
  StatusPoll poll;
  std::vector<std::string> differences;  ///< From the site.
  long backup_time_s = 0;
  std::optional<RareWrites> commands_in_place;
};

/// Throws SnmpFailure.
[[nodiscard]] CabinetCheck check_of(SnmpReader& cabinet, const Site& site);

/// Polls a cabinet up to ten times a second, and checks its programming every minute and after a silence.
class CabinetWatch {
 public:
  /// A status was true at some moment between the two times.
  struct Sighting {
    PolledStatus status;
    double asked_s = 0;
    double heard_s = 0;
  };

  /// What has happened since the last call.
  struct News {
    std::vector<Sighting> sightings;
    const CabinetCheck* check = nullptr;  ///< One that has just been finished.
    std::vector<std::string> failures;
  };

  /// The site and the line must outlive it.
  CabinetWatch(const Site& site, SnmpLine& line) : site_(site), line_(line), reader_(line) {}

  /// Call after the line has received.
  [[nodiscard]] News listen(double now_s);

  /// Sends the next poll, if it is due.
  void poll(double now_s);

  /// Both are null while the cabinet is silent, and until it has been checked again.
  [[nodiscard]] const CabinetCheck* check() const { return latest_ && check_ ? &*check_ : nullptr; }
  [[nodiscard]] const PolledStatus* status() const { return latest_ ? &latest_->status : nullptr; }

  [[nodiscard]] bool has_fallen_silent() const { return fell_silent_; }

  /// It is 0 from when it is seen to change until it has been judged again.
  [[nodiscard]] long backup_time_s() const {
    return check_ && !backup_time_changed_ ? check_->backup_time_s : 0;
  }

  /// The mean age of the latest status, and whether that is too old to time greens by.
  [[nodiscard]] double age_s() const { return age_s_; }
  [[nodiscard]] bool is_poor() const;

 private:
  void start_check(double now_s);
  void hear(const StatusPoll& poll, const SnmpLine::Answer& answer, double asked_s);
  void judge_line(double now_s);

  const Site& site_;
  SnmpLine& line_;
  BackgroundReader reader_;
  std::optional<CabinetCheck> check_;
  std::shared_ptr<const StatusPoll> poll_;  ///< Kept by the polls that are under way.
  std::optional<double> check_began_s_;
  double alive_s_ = 0;  ///< When it was last known to answer.
  bool fell_silent_ = false;
  bool backup_time_changed_ = false;

  std::optional<Sighting> latest_;
  std::optional<double> asked_s_;
  bool answered_ = true;
  News news_;
  double now_s_ = 0;
  double age_s_ = 0;
  std::optional<double> poor_s_;  ///< When it last was.
};

}  // namespace greenveil
