#include <fmt/core.h>
#include <gmock/gmock.h>

#include "greenveil/field/cabinet/cabinet_role.hpp"
#include "greenveil/field/control/control_role.hpp"
#include "greenveil/field/ntcip/signal_heads.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/testbed/testbed.hpp"
#include "support/public_vehicles.hpp"
#include "support/released.hpp"
#include "support/shell.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

constexpr double kSpeedMps = 50 / 3.6;
constexpr int kTicksASecond = 10;

/// Real services with no data centre and no private vehicle. The control centre's key folder is in the
/// released layout. By itself the cabinet shows the west green from 19 s to 37 s of every 80 s.
class FieldPriority : public Shell {
 protected:
  FieldPriority() {
    put_anchors_in_released_layout(deployment.access("control").keys);
    for (const char* service : {"broker", "enrol", "cabinet"}) deployment.start(service);
    deployment.start("control", {"--take-control", "--snmp-timeout", "5"});
    overheard.subscribe(topics::of_priority_request("reference", "+"));
    overheard.subscribe(topics::of("reference", topics::kPriorityStatus));
  }

  [[nodiscard]] std::string enrol() const {
    return "greenveild enrol --keys " + deployment.access("enrol").keys.string();
  }

  /// Its service is `vehicle-ROLE`. Returns a second connection with its certificate.
  BrokerLink& start_vehicle(const std::string& role) {
    const BrokerAccess access = deployment.access("vehicle-" + role);
    succeed(fmt::format("{0} --issue public-vehicle --operator metro --name {1} --role {1} --out {2}",
                        enrol(), role, access.keys.string()));
    deployment.start("vehicle-" + role);
    return connect(access);
  }

  BrokerLink& connect(const BrokerAccess& access) {
    links.push_back(&more_links.emplace_back(access));
    return more_links.back();
  }

  [[nodiscard]] double now_s() const { return start_s + static_cast<double>(ticks) / kTicksASecond; }

  void run_for(int seconds) {
    for (int count = 0; count < seconds * kTicksASecond; ++count, ++ticks) {
      deployment.settle(now_s(), links, [&] {
        for (BrokerLink& link : more_links) heard_by_others += link.poll(now_s()).size();
        for (const Publication& message : overheard.poll(now_s())) {
          if (!topics::junction_in(message.topic, topics::kPriorityStatus)) {
            requests.push_back(message);
          } else if (const SignalStatus status = decode_signal_status(message.payload);
                     !status.requests.empty()) {
            answers.emplace(status.mode, status.requests[0].status);
          }
        }
      });
      const CabinetStatus status = cabinet.status();
      west_is_green = (status.greens & bit_of(2)) != 0;
      const std::optional<Violation> violation =
          monitor.check(state_under(status, site, junction), now_s() - start_s);
      if (violation) throw std::runtime_error(violation->description);
    }
  }

  /// Drives up from the west and over the line. Returns whether it met green there.
  bool drive(const std::string& role, int notice_s) {
    bool green_on_arrival = false;
    for (int left_s = notice_s; left_s >= -1; --left_s) {
      Fix fix = queued_from_the_west(kSpeedMps * left_s);
      fix.speed_mps = kSpeedMps;
      deployment.process("vehicle-" + role).write(to_text(to_json(fix), -1) + "\n");
      if (left_s == 0) green_on_arrival = west_is_green;
      run_for(1);
    }
    return green_on_arrival;
  }

  void wait_for_the_wests_yellow() {
    while (!west_is_green) run_for(1);
    while (west_is_green) run_for(1);
  }

  double control(const std::string& series) const { return deployment.metric("control", series); }
  double refused(const std::string& cause) const {
    return control(fmt::format(R"(priority_refused_total{{cause="{}"}})", cause));
  }

  Site site = reference_site();
  Junction junction = junction_of(site);
  ConflictMonitor monitor{rules_for(junction, 1)};
  Deployment deployment{site, Deployment::Time::kSimulated};
  CabinetLink cabinet{site, deployment.cabinet(), {.timeout_s = 5}};
  BrokerLink overheard{deployment.access("control")};
  std::deque<BrokerLink> more_links;
  std::vector<BrokerLink*> links = {&overheard};
  double start_s = std::floor(unix_time_s());
  int64_t ticks = 0;
  bool west_is_green = false;
  std::vector<Publication> requests;
  std::set<std::pair<std::string, RequestStatus>> answers;
  size_t heard_by_others = 0;
};

TEST_F(FieldPriority, ABusKeepsItsGreenAndAnAmbulanceGetsOneButNoForgeryOrReplayDoes) {
  BrokerLink& as_the_bus = start_vehicle("bus");
  BrokerLink& as_the_ambulance = start_vehicle("ambulance");
  const Asker forger(key_named("another authority"), "bus", PublicRole::kAmbulance, now_s());
  run_for(20);
  while (west_is_green) {
    as_the_bus.publish(forger.sent(forger.request(now_s())));
    run_for(1);
  }
  EXPECT_EQ(now_s() - start_s, 38);
  EXPECT_EQ(refused("forged"), 18);
  EXPECT_EQ(control("writes_total"), 0);

  // It is due at 122 s, 5 s after the cabinet's own green would have ended.
  run_for(54);
  EXPECT_TRUE(drive("bus", 30));
  EXPECT_TRUE(answers.contains({"priority", RequestStatus::kGranted}));
  EXPECT_THAT(read_text(deployment.path("vehicle-bus.log")), HasSubstr(R"("status":"granted")"));

  // The cabinet's own red would last 62 s from here.
  wait_for_the_wests_yellow();
  requests.clear();
  EXPECT_TRUE(drive("ambulance", 30));
  const std::vector<Publication> genuine = requests;
  const Publication& last_update = genuine.at(genuine.size() - 2);
  const double taken = control("priority_requests_total");
  as_the_ambulance.publish(last_update);
  run_for(1);
  EXPECT_EQ(refused("replayed") + refused("stale"), 1);
  EXPECT_EQ(control("priority_requests_total"), taken);
  for (int second = 0; second < 240 && control("mode") != static_cast<double>(ControlMode::kNoReleases);
       ++second)
    run_for(1);
  const double writes = control("writes_total");
  for (const Publication& message : genuine) {
    as_the_ambulance.publish(message);
    run_for(1);
  }
  EXPECT_EQ(refused("replayed") + refused("stale"), 1 + genuine.size());
  EXPECT_EQ(control("writes_total"), writes) << "the cabinet has been handed back, and stays so";
}

TEST_F(FieldPriority, NothingIsCommandedInShadowModeUnderPreemptionOrForARevokedVehicle) {
  start_vehicle("fire");
  run_for(4);
  kill(deployment.process("control").id(), SIGUSR2);
  run_for(1);
  EXPECT_FALSE(drive("fire", 10));
  EXPECT_THAT(answers, testing::ElementsAre(std::pair(std::string("shadow"), RequestStatus::kRejected)));

  SnmpClient panel(deployment.cabinet(), {.timeout_s = 5});
  panel.set({{panel_switch(1), 1}});
  run_for(1);
  kill(deployment.process("control").id(), SIGUSR1);
  answers.clear();
  (void)drive("fire", 5);
  EXPECT_THAT(answers, testing::ElementsAre(std::pair(std::string("yielding"), RequestStatus::kRejected)));

  succeed(enrol() + " --revoke-certificate p-metro:fire");
  run_for(2);
  panel.set({{panel_switch(1), 0}});
  run_for(2);
  (void)drive("fire", 10);
  EXPECT_GE(refused("revoked"), 6);
  EXPECT_EQ(control("writes_total"), 0);
}

TEST_F(FieldPriority, TheBrokerKeepsPublicAndPrivateVehiclesApart) {
  BrokerLink& as_the_bus = start_vehicle("bus");
  BrokerLink& as_a_car = connect(deployment.access("vehicle"));
  BrokerLink& as_the_authority = connect(deployment.access("enrol"));
  as_the_authority.subscribe(std::string(topics::kEnrolRequest));
  as_a_car.subscribe(topics::of("reference", topics::kPriorityStatus));
  for (BrokerLink* link : {&as_a_car, &as_the_bus})
    link->subscribe(topics::of_priority_request("reference", "+"));
  run_for(4);
  for (const char* name : {"vehicle", "p-metro:bus"})
    as_a_car.publish({topics::of_priority_request("reference", name), {1}});
  as_the_bus.publish({topics::of_priority_request("reference", "p-metro:fire"), {1}});
  as_the_bus.publish({std::string(topics::kEnrolRequest), {1}});
  run_for(1);
  EXPECT_THAT(requests, testing::IsEmpty());
  (void)drive("bus", 3);
  EXPECT_FALSE(answers.empty());
  EXPECT_EQ(heard_by_others, 0);
}

TEST(RoadPriority, SumosVehiclesAskAnActuatedCabinetWithNobodyConnectedUnlessToldNotTo) {
  Site site = reference_site();
  site.actuated = true;
  site.bus_lines = {{.name = "1", .movement = 10, .headway_s = 120, .stop_m = 150, .dwell_s = 10}};
  site.emergency_per_hour = 30;
  const auto emergency_delay_s = [&](bool priority) {
    // With loops, the controller would command it anyway.
    RunSettings settings{.penetration = 0, .detectors = Detectors::kNone};
    settings.priority = priority;
    Testbed bed(site, settings);
    bed.start_control();
    bed.run_for(300);
    const std::string log = read_text(bed.deployment().path("control.log"));
    const size_t taken = log.find(R"("mode":"priority")");
    EXPECT_EQ(log.find(R"("mode":"own_plan")", taken) != std::string::npos, priority)
        << "taken and given back";
    EXPECT_EQ(log.find("priority_refused"), std::string::npos);
    EXPECT_EQ(log.find("road:bus") != std::string::npos, priority);
    EXPECT_EQ(bed.deployment().metric("control", "writes_total") > 0, priority);
    return bed.finish().by_class[static_cast<size_t>(RoadUser::kEmergency)].delay_s;
  };
  EXPECT_LT(emergency_delay_s(true), emergency_delay_s(false) / 2);
}

}  // namespace
}  // namespace greenveil::test
