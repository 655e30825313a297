#include "greenveil/field/mqtt/broker_link.hpp"

#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <poll.h>

#include <chrono>
#include <cmath>
#include <csignal>
#include <cstring>
#include <thread>
#include <utility>

#include "greenveil/base/files.hpp"
#include "greenveil/field/service/log.hpp"

namespace greenveil {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int kKeepAliveS = 20;
constexpr double kReconnectS = 1;
constexpr std::chrono::seconds kLongestWait(10);
/// More than this stay with the broker until the next poll, so that a flood cannot stop the role's clock.
constexpr size_t kMostInAPoll = 5000;
constexpr size_t kMostBytesInAPoll = 16 * kMebibyte;

std::string cause_of(int status) {
  return status == MOSQ_ERR_ERRNO ? std::generic_category().message(errno) : mosquitto_strerror(status);
}

}  // namespace

struct BrokerLink::Connection {
  /// Blocks until the broker has accepted it, or `fault` says why not.
  explicit Connection(const BrokerAccess& access) {
    mosquitto* handle = client.get();
    mosquitto_int_option(handle, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
    mosquitto_int_option(handle, MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_tls_opts_set(handle, 1, "tlsv1.3", nullptr);
    listen();
    int status = mosquitto_tls_set(handle, (access.keys / kAuthorityCertificate).c_str(), nullptr,
                                   (access.keys / access.certificate).c_str(),
                                   (access.keys / access.certificate_key).c_str(), nullptr);
    if (status == MOSQ_ERR_SUCCESS)
      status = mosquitto_connect_bind_v5(handle, access.address.host.c_str(), access.address.port,
                                         kKeepAliveS, nullptr, nullptr);
    for (const auto end = Clock::now() + kLongestWait;
         status == MOSQ_ERR_SUCCESS && !verdict && Clock::now() < end;)
      status = mosquitto_loop(handle, 100, 1);
    if (verdict != 0)
      fault = verdict                      ? mosquitto_reason_string(*verdict)
              : status != MOSQ_ERR_SUCCESS ? cause_of(status)
                                           : "no answer";
  }

  ~Connection() { mosquitto_disconnect(client.get()); }

  void listen() const {
    mosquitto_connect_callback_set(client.get(), [](mosquitto*, void* self, int reason) {
      static_cast<Connection*>(self)->verdict = reason;
    });
    mosquitto_unsubscribe_callback_set(client.get(), [](mosquitto*, void* self, int number) {
      static_cast<Connection*>(self)->acknowledged = number;
    });
    mosquitto_message_callback_set(
        client.get(), [](mosquitto*, void* self, const mosquitto_message* message) {
          const auto* payload = static_cast<const uint8_t*>(message->payload);
          static_cast<Connection*>(self)->arrived_bytes += message->payloadlen;
          static_cast<Connection*>(self)->arrived.push_back(
              {message->topic, {payload, payload + message->payloadlen}, message->retain});
        });
  }

  std::optional<int> verdict;
  int acknowledged = 0;
  std::vector<Publication> arrived;
  size_t arrived_bytes = 0;
  std::string fault;
  std::unique_ptr<mosquitto, decltype(&mosquitto_destroy)> client{mosquitto_new(nullptr, true, this),
                                                                  mosquitto_destroy};
};

BrokerLink::BrokerLink(BrokerAccess access, bool quiet) : access_(std::move(access)), quiet_(quiet) {
  [[maybe_unused]] static const int started = mosquitto_lib_init();
  std::signal(SIGPIPE, SIG_IGN);
  require_private(access_.keys / access_.certificate_key);
  for (const char* name : {kAuthorityCertificate, access_.certificate.c_str()})
    (void)read_bytes(access_.keys / name, kMebibyte);
}

BrokerLink::~BrokerLink() = default;

std::vector<Publication> BrokerLink::poll(double now_s) {
  if (!connection_ && !connecting_.valid() && (!tried_s_ || std::abs(now_s - *tried_s_) >= kReconnectS)) {
    tried_s_ = now_s;
    // Looking up a name and connecting both block, for minutes at worst. Nothing waits for this thread.
    std::packaged_task attempt([access = access_] { return std::make_unique<Connection>(access); });
    connecting_ = attempt.get_future();
    std::thread(std::move(attempt)).detach();
  }
  if (connecting_.valid() && connecting_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
    finish_connecting();
  if (!connection_) return {};
  pollfd watched{descriptor(), POLLIN, 0};
  for (size_t turn = 0; exchange(0); ++turn) {
    if (turn < kMostInAPoll && connection_->arrived_bytes<kMostBytesInAPoll&& ::poll(&watched, 1, 0)> 0)
      continue;
    connection_->arrived_bytes = 0;
    return std::exchange(connection_->arrived, {});
  }
  return {};
}

void BrokerLink::finish_connecting() {
  std::unique_ptr<Connection> made = connecting_.get();
  if (!made->fault.empty()) return report(made->fault);
  connection_ = std::move(made);
  ++connections_;
  if (!quiet_) log_info("broker_connected", {{"broker", access_.address.text()}});
  fault_.clear();
  subscribe_only(std::exchange(topics_, {}));
}

bool BrokerLink::exchange(int wait_ms) {
  const int status = mosquitto_loop(connection_->client.get(), wait_ms, 1);
  if (status == MOSQ_ERR_SUCCESS) return true;
  report(cause_of(status));
  connection_.reset();
  return false;
}

void BrokerLink::report(const std::string& fault) {
  if (std::exchange(fault_, fault) != fault && !quiet_)
    log_warning("broker_unreachable", {{"broker", access_.address.text()}, {"cause", fault}});
}

void BrokerLink::subscribe(const std::string& topic) {
  if (!topics_.insert(topic).second || !connection_) return;
  mosquitto_subscribe(connection_->client.get(), nullptr, topic.c_str(), 0);
  sent_ = true;
}

void BrokerLink::subscribe_only(const std::set<std::string>& topics) {
  std::erase_if(topics_, [&](const std::string& topic) {
    if (topics.contains(topic)) return false;
    if (connection_) mosquitto_unsubscribe(connection_->client.get(), nullptr, topic.c_str());
    return true;
  });
  for (const std::string& topic : topics) subscribe(topic);
}

bool BrokerLink::publish(const Publication& publication) {
  if (!connection_) return false;
  sent_ = true;
  return mosquitto_publish(connection_->client.get(), nullptr, publication.topic.c_str(),
                           static_cast<int>(publication.payload.size()), publication.payload.data(), 0,
                           publication.retained) == MOSQ_ERR_SUCCESS;
}

void BrokerLink::renew() {
  if (connection_) tried_s_.reset();
  connection_.reset();
}

void BrokerLink::settle(bool round_trip) {
  if (connecting_.valid()) finish_connecting();
  if (!connection_ || !round_trip) return;
  // The broker works in order, so its answer to this comes after everything earlier.
  int number = 0;
  mosquitto_unsubscribe(connection_->client.get(), &number, "greenveil/nothing");
  for (const auto end = Clock::now() + kLongestWait;
       connection_->acknowledged != number && Clock::now() < end;) {
    if (!exchange(100)) return;
  }
}

int BrokerLink::descriptor() const { return connection_ ? mosquitto_socket(connection_->client.get()) : -1; }

bool take_turn(const std::vector<BrokerLink*>& links, bool after_traffic, const std::function<void()>& step) {
  for (BrokerLink* link : links) link->settle(after_traffic);
  step();
  bool sent = false;
  for (BrokerLink* link : links) {
    if (!link->take_sent()) continue;
    link->settle(true);
    sent = true;
  }
  return sent;
}

}  // namespace greenveil
