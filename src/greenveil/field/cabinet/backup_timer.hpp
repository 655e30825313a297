#pragma once

#include <optional>

#include "greenveil/field/cabinet/database.hpp"

namespace greenveil::emulator {

/// The one timer that all managers share.
class BackupTimer {
 public:
  /// `controls` says whether the object is one that its expiry zeroes.
  void note_write(const Oid& name, bool controls, double now_s, const Database& database);

  /// True once, as it runs out.
  [[nodiscard]] bool expires(double now_s, const Database& database);

  [[nodiscard]] bool running() const { return started_s_.has_value(); }
  [[nodiscard]] bool has_expired() const { return has_expired_; }

 private:
  std::optional<double> started_s_;
  bool has_expired_ = false;
};

}  // namespace greenveil::emulator
