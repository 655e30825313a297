#pragma once

#include <filesystem>
#include <functional>
#include <future>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "greenveil/field/enrol/key_folder.hpp"
#include "greenveil/field/service/address.hpp"
#include "greenveil/privacy/topics.hpp"

namespace greenveil {

constexpr int kDefaultBrokerPort = 8883;

struct BrokerAccess {
  Address address{.port = kDefaultBrokerPort};
  std::filesystem::path keys;  ///< A role's key folder.
  std::string certificate = kCertificate;
  std::string certificate_key = kCertificateKey;
};

/// An MQTT 5 connection over TLS that mends itself and never blocks. Messages are sent once and never queued:
/// a late one would be of no use to a round.
class BrokerLink {
 public:
  /// Throws InputError if the key folder is unusable. A `quiet` link does not log that it has connected.
  explicit BrokerLink(BrokerAccess access, bool quiet = false);
  ~BrokerLink();

  /// Connects if need be, and returns what has arrived.
  [[nodiscard]] std::vector<Publication> poll(double now_s);

  /// Both hold for later connections too.
  void subscribe(const std::string& topic);
  void subscribe_only(const std::set<std::string>& topics);

  /// False if there is no connection.
  bool publish(const Publication& publication);

  /// Drops the connection. The next has a new identifier and new TLS keys.
  void renew();

  /// Waits for a connection that is under way, and with `round_trip` until the broker has dealt with all that
  /// was sent and delivered all that it holds.
  void settle(bool round_trip);

  /// Whether anything was sent since the last call.
  [[nodiscard]] bool take_sent() { return std::exchange(sent_, false); }

  [[nodiscard]] bool connected() const { return connection_ != nullptr; }
  [[nodiscard]] size_t connections() const { return connections_; }
  [[nodiscard]] int descriptor() const;

 private:
  struct Connection;
  void finish_connecting();
  bool exchange(int wait_ms);
  void report(const std::string& fault);

  BrokerAccess access_;
  bool quiet_;
  std::unique_ptr<Connection> connection_;
  std::future<std::unique_ptr<Connection>> connecting_;
  std::set<std::string> topics_;
  std::optional<double> tried_s_;
  std::string fault_;
  size_t connections_ = 0;
  bool sent_ = false;
};

/// One turn under a simulated clock. Returns whether `step` sent anything, which the broker then has.
bool take_turn(const std::vector<BrokerLink*>& links, bool after_traffic, const std::function<void()>& step);

}  // namespace greenveil
