#pragma once

#include <fmt/format.h>

#include "greenveil/field/service/service.hpp"
#include "support/field.hpp"
#include "support/secure_round.hpp"
#include "support/shell.hpp"
#include "support/sites.hpp"

namespace greenveil::test {

constexpr int kVehicles = 3;
inline const std::string kReplies = topics::of("reference", topics::kReply);
inline const std::string kQueries = topics::of("reference", topics::kQuery);

/// A real broker, authority and servers, with three queued vehicles. The test plays the control centre.
class RoundsRig : public Shell {
 protected:
  /// `prepare` may change the key folders before anything starts.
  explicit RoundsRig(Mechanism mechanism, const VehiclePolicy& policy = {kNoiseless},
                     void (*prepare)(Deployment&) = nullptr)
      : deployment(reference_site(), Deployment::Time::kSimulated, mechanism),
        gateway(deployment, policy, 1) {
    if (prepare != nullptr) prepare(deployment);
    deployment.start_servers();
    for (int vehicle = 0; vehicle < kVehicles; ++vehicle) gateway.add(std::to_string(vehicle));
    gateway.tap = [this](const Publication& message) { traffic.push_back(message); };
    control.subscribe(topics::of("reference", topics::kRelease));
    run_for(5);
  }

  void run_for(double seconds) {
    for (long tick = std::lround(10 * seconds); tick > 0; --tick) {
      now_s += 0.1;
      for (int vehicle = 0; vehicle < kVehicles; ++vehicle)
        gateway.unit(std::to_string(vehicle))
            .observe(queued_from_the_west(first_queued_m + 7.5 * vehicle), now_s);
      if (has_service)
        deployment.process("vehicle").write(
            R"({"x_m": -66.125, "y_m": -5, "speed_mps": 0, "heading_deg": 90, "turn": "through"})"
            "\n");
      deployment.settle(now_s, links, [&] {
        gateway.step(now_s);
        if (also_each_turn) also_each_turn();
        for (const Publication& message : control.poll(now_s)) {
          traffic.push_back(message);
          outcomes.push_back(parse_message(text_of(message.payload)));
        }
      });
    }
  }

  void open(const Query& query = western_count(kNoiseless)) {
    traffic.push_back({kQueries, encode(RoundOrder{slot_at(now_s), query})});
    control.publish(traffic.back());
    run_for(0.1);
  }

  Json hold_round(const Query& query = western_count(kNoiseless)) {
    open(query);
    run_for(0.9);
    return outcomes.back();
  }

  double refused(const std::string& kind) {
    return deployment.metric("datacentre", "refused_total{kind=\"" + kind + "\"}");
  }

  [[nodiscard]] std::string log_of(const std::string& role) const {
    return read_text(deployment.path(role + ".log"));
  }

  /// Debian's own client, with the certificate of a key folder or with none. Returns what it complained of.
  std::string complaint(const std::filesystem::path& keys, const std::string& arguments) {
    const std::string identity =
        keys.empty() ? "" : fmt::format("--cert {0}/tls.pem --key {0}/tls.key", keys.string());
    return shell(fmt::format("timeout 20 mosquitto_pub -V 5 -q 1 -h 127.0.0.1 -p {} --cafile {}/ca.pem {} {}",
                             deployment.access("broker").address.port,
                             deployment.access("broker").keys.string(), identity, arguments))
        .err;
  }

  Deployment deployment;
  Gateway gateway;
  BrokerLink control{deployment.access("control")};
  std::vector<BrokerLink*> links = {&gateway.link(), &control};
  std::function<void()> also_each_turn;
  double now_s = std::floor(unix_time_s()) + 0.01;
  double first_queued_m = 15;
  bool has_service = false;
  std::vector<Publication> traffic;
  std::vector<Json> outcomes;
};

}  // namespace greenveil::test
