#pragma once

#include <filesystem>

#include "greenveil/field/ntcip/cabinet_link.hpp"
#include "greenveil/field/ntcip/snmp_line.hpp"
#include "greenveil/field/service/metrics.hpp"

namespace greenveil {

/// Writes commands to a cabinet until it has them, keeps its backup timer alive, and clears them afterwards.
class Commander {
 public:
  enum class Standing { kIdle, kObeyed, kRefused, kUnanswered };

  /// The site, the line and the metrics must outlive it. `keys` is where it keeps the control record.
  Commander(const Site& site, SnmpLine& line, std::filesystem::path keys, Metrics& metrics)
      : site_(site), line_(line), keys_(std::move(keys)), metrics_(metrics) {}

  /// Call one of these at every step. A pattern is selected only if `commands` has one.
  void command(const Commands& commands, long backup_time_s, double now_s);
  void let_go(double now_s);

  /// As `let_go`, for when somebody else has the cabinet or it cannot be seen: it soon stops trying.
  void back_off(double now_s);

  /// Takes commands that are in the cabinet for its own, to be cleared.
  void adopt(RareWrites rare);

  /// Call when they have been cleared some other way.
  void cleared();

  [[nodiscard]] bool may_have_commands_in_place() const { return in_place_; }
  [[nodiscard]] Standing standing() const { return standing_; }

  /// The commands that it last sent, while it is commanding.
  [[nodiscard]] const Commands* commands() const { return commanding_since_s_ ? &sent_ : nullptr; }

 private:
  void clear(double now_s);
  [[nodiscard]] bool is_due(const Commands& commands, double repeat_s, double now_s) const;
  void write(const Commands& commands, bool clearing, double now_s);
  void hear(const SnmpLine::Answer& answer, size_t number, bool clearing, double sent_s);

  const Site& site_;
  SnmpLine& line_;
  std::filesystem::path keys_;
  Metrics& metrics_;

  Standing standing_ = Standing::kIdle;
  bool in_place_ = false;
  RareWrites rare_;
  std::optional<double> commanding_since_s_;
  std::optional<double> backing_off_since_s_;
  double obeyed_s_ = 0;

  Commands sent_;
  double sent_s_ = 0;
  bool is_clearing_ = false;
  size_t last_write_ = 0;
  size_t last_command_ = 0;  ///< Only a later write can clear what is in place.
  size_t last_answered_ = 0;
};

}  // namespace greenveil
