#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "greenveil/base/descriptor.hpp"

// A simulated clock, so that a test bed can run real services faster than real time. Time moves on only when
// every service has dealt with all that was sent.

namespace greenveil {

struct Tick {
  double now_s = 0;
  bool after_traffic = false;  ///< Something was published, and may still be on its way.
};

/// What came of a service's turn.
struct TurnTaken {
  bool published = false;
  bool asked = false;    ///< It has sent a request that does not pass through the broker.
  bool answers = false;  ///< It may be sent such requests.
};

/// A service's end.
class ClockFollower {
 public:
  ClockFollower(const std::filesystem::path& socket, const std::string& role);

  [[nodiscard]] int descriptor() const { return socket_.number(); }

  /// Waits for it. None once the clock has gone.
  [[nodiscard]] std::optional<Tick> next() const;
  void finish(const TurnTaken& turn) const;

 private:
  Descriptor socket_;
};

class ClockLeader {
 public:
  explicit ClockLeader(const std::filesystem::path& socket);

  /// Lets in a service that is starting. Returns false if none came in time.
  bool admit(double wait_s);

  /// Gives each service its turn, in the order of their roles' names, and more to those that ask and answer
  /// each other. Returns whether any published.
  bool tick(const Tick& tick);

 private:
  struct Follower {
    Descriptor socket;
    TurnTaken last_turn = {};
    bool gone = false;
  };

  Descriptor listener_;
  std::multimap<std::string, Follower> followers_;
};

}  // namespace greenveil
