#pragma once

#include <functional>
#include <map>
#include <memory>

#include "greenveil/field/ntcip/snmp.hpp"
#include "greenveil/field/service/address.hpp"

namespace greenveil {

/// Why a write of the right type and range is refused all the same.
enum class SetRefusal { kNone, kBadValue, kGeneral, kNoAccess };

/// One instance of an object. A manager is known by the place of its community, from 0.
struct SnmpObject {
  /// A counter is held as a number, and an OID as dotted text.
  enum class Type { kInteger, kCounter, kOctets, kOid };

  std::function<SnmpValue()> get;  ///< It gives nothing while its row is absent.
  std::function<void(const SnmpValue&, size_t manager)> set = nullptr;  ///< None if it is read-only.
  long least = 0;  ///< Both bound a number that is set, or the length of octets.
  long most = 255;
  Type type = Type::kInteger;
  std::function<SetRefusal(const SnmpValue&, size_t manager)> refusal = nullptr;
};

using SnmpObjects = std::map<Oid, SnmpObject>;

/// The most that fits a UDP datagram.
constexpr size_t kLargestSnmpPacket = 65'507;

struct AgentLimits {
  bool v1_only = false;                        ///< It does not answer v2c at all.
  size_t largest_packet = kLargestSnmpPacket;  ///< A request that needs a longer answer gets tooBig.
};

/// Answers SNMP v1 and v2c. A request with another community gets no answer, and a set is all or nothing.
class SnmpAgent {
 public:
  /// Sends an answer. It may be called later, or never, but not once the agent has gone.
  using Answer = std::function<void()>;

  /// Port 0 takes any free one. Throws std::runtime_error if it cannot listen.
  SnmpAgent(const Address& listen, const std::vector<std::string>& communities, AgentLimits limits = {});
  ~SnmpAgent();

  void offer(SnmpObjects objects);

  [[nodiscard]] bool has_request() const;

  /// Carries out the next request. Null if there is none, or it gets no answer.
  [[nodiscard]] Answer serve_one();

  /// Loses the next request.
  void drop_one();

  [[nodiscard]] int descriptor() const;
  [[nodiscard]] int port() const;
  [[nodiscard]] size_t answered() const;
  [[nodiscard]] size_t refused() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace greenveil
