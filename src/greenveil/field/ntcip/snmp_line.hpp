#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "greenveil/field/ntcip/snmp_client.hpp"

namespace greenveil {

/// SNMP that never waits, for a service that has other things to do while the line is slow. Nothing is sent
/// twice: by the time that a request is known to be lost, its sender has a newer one.
class SnmpLine {
 public:
  /// An object that the agent lacks gives nothing. With a `refusal`, the values mean nothing.
  struct Answer {
    std::vector<SnmpValue> values;
    std::optional<std::string> refusal;
  };
  using Listener = std::function<void(const Answer&)>;

  SnmpLine(Address agent, SnmpAccess access);
  ~SnmpLine();

  /// Sets its clock, and calls the listeners of the requests that have been answered.
  void receive(double now_s);

  /// Each is split into packets that the agent can take, and heard once all of them are answered.
  void get(const std::vector<Oid>& names, Listener listener);
  void set(const SnmpWrites& values, Listener listener);

  /// How long an answer may take before its request is likely to have been lost.
  [[nodiscard]] double patience_s() const;
  [[nodiscard]] size_t objects_a_packet() const;

  /// Whether anything was sent since the last `receive` began.
  [[nodiscard]] bool has_sent() const;

  /// Why nothing can be sent, if that is so.
  [[nodiscard]] const std::optional<std::string>& fault() const;
  [[nodiscard]] int descriptor() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace greenveil
