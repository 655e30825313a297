#pragma once

#include <map>

#include "greenveil/field/ntcip/snmp_agent.hpp"
#include "greenveil/privacy/random.hpp"

namespace greenveil {

/// What can go wrong between a manager and the cabinet. Each can be changed while it runs.
struct LineFaults {
  bool refuse_writes = false;
  double loss = 0;  ///< The share of requests that is lost, and of answers too.
  double answer_delay_s = 0;
  bool second_manager = false;
};

namespace emulator {

/// Loses and delays one agent's packets. It has no clock, and loses the same ones in every run.
class FaultyLine {
 public:
  /// Both must outlive it.
  FaultyLine(SnmpAgent& agent, const LineFaults& faults) : agent_(agent), faults_(faults) {}

  /// Serves the requests that wait, calling `after_each`, and sends the answers that are due.
  void serve(double now_s, const std::function<void()>& after_each);

  [[nodiscard]] size_t lost() const { return lost_; }

 private:
  [[nodiscard]] bool loses(double share);

  SnmpAgent& agent_;
  const LineFaults& faults_;
  Random random_{1, "cabinet line"};
  std::multimap<double, SnmpAgent::Answer> delayed_;
  size_t lost_ = 0;
};

}  // namespace emulator
}  // namespace greenveil
