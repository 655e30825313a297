#pragma once

#include <netinet/in.h>
#include <poll.h>

#include <atomic>
#include <chrono>
#include <thread>

#include "greenveil/field/datacentre/release_store.hpp"
#include "greenveil/testbed/gateway.hpp"

namespace greenveil::test {

/// Polls for up to a minute of real time.
template <typename Condition>
bool eventually(Condition condition) {
  for (int attempt = 0; attempt < 3000; ++attempt) {
    if (condition()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return false;
}

inline Json stored_releases(const Deployment& deployment) {
  return ReleaseStore(deployment.path("releases.db"), Database::Access::kRead)
      .releases({.limit = kMostReleasesListed});
}

/// Passes datagrams between one client and a server on loopback, and loses some.
class LossyRelay {
 public:
  explicit LossyRelay(int server_port) : server_(loopback(server_port)) {
    const sockaddr_in own = loopback(address.port);
    if (bind(socket_.number(), reinterpret_cast<const sockaddr*>(&own), sizeof own) != 0)
      throw std::runtime_error("no relay");
    thread_ = std::jthread([this](const std::stop_token& stop) {
      while (!stop.stop_requested()) pass_one();
    });
  }

  const Address address = free_address();
  std::atomic<double> loss = 0;
  std::atomic<int> answer_delay_ms = 0;

 private:
  static sockaddr_in loopback(int port) {
    return {AF_INET, htons(static_cast<uint16_t>(port)), {htonl(INADDR_LOOPBACK)}, {}};
  }

  void pass_one() {
    pollfd watched{socket_.number(), POLLIN, 0};
    if (poll(&watched, 1, 20) <= 0) return;
    std::array<char, 4096> datagram{};
    sockaddr_in from{};
    socklen_t size = sizeof from;
    const ssize_t count = recvfrom(socket_.number(), datagram.data(), datagram.size(), 0,
                                   reinterpret_cast<sockaddr*>(&from), &size);
    const bool answer = from.sin_port == server_.sin_port;
    if (!answer) client_ = from;
    if (answer) std::this_thread::sleep_for(std::chrono::milliseconds(answer_delay_ms));
    if (count > 0 && random_.unit() >= loss)
      sendto(socket_.number(), datagram.data(), count, 0,
             reinterpret_cast<const sockaddr*>(answer ? &client_ : &server_), sizeof from);
  }

  Descriptor socket_{socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0)};
  sockaddr_in server_;
  sockaddr_in client_{};
  Random random_{1, "relay"};
  std::jthread thread_;
};

}  // namespace greenveil::test
