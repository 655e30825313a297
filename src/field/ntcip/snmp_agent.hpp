#pragma once

#include <functional>
#include <map>
#include <memory>

#include "greenveil/field/ntcip/snmp.hpp"
#include "greenveil/field/service/address.hpp"

namespace greenveil {

struct SnmpObject {
  std::function<SnmpValue()> get;
  std::function<void(long)> set;  ///< None if it is read-only.
  long most = 255;                ///< It may be set from 0 to this.
};

using SnmpObjects = std::map<Oid, SnmpObject>;

/// Answers SNMP v1 and v2c. A request with another community gets no answer, and a set is all or nothing.
class SnmpAgent {
 public:
  /// Port 0 takes any free one. Throws std::runtime_error if it cannot listen.
  SnmpAgent(const Address& listen, const std::string& community, SnmpObjects objects);
  ~SnmpAgent();

  /// Answers a request, if one is waiting.
  void answer_one();

  [[nodiscard]] int descriptor() const;
  [[nodiscard]] int port() const;
  [[nodiscard]] size_t answered() const;
  [[nodiscard]] size_t refused() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace greenveil
