#pragma once

#include <csignal>
#include <initializer_list>
#include <stdexcept>

namespace greenveil {

/// SIGINT or SIGTERM arrived, and the work in hand has been cleared away.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// While it lives, SIGINT and SIGTERM are something to poll, so they never land in the middle of a write.
class StopSignals {
 public:
  /// The signals in `also` are caught too.
  explicit StopSignals(std::initializer_list<int> also = {});
  ~StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;

  [[nodiscard]] int descriptor() const { return descriptor_; }

  /// Waits up to `wait_s` for one.
  [[nodiscard]] bool received(double wait_s = 0) const { return next(wait_s) != 0; }

  /// As `received`, giving the signal's number or 0.
  [[nodiscard]] int next(double wait_s = 0) const;

 private:
  sigset_t previous_{};
  int descriptor_ = -1;
};

}  // namespace greenveil
