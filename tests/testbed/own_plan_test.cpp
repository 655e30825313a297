#include <fmt/core.h>
#include <gmock/gmock.h>

#include "greenveil/field/control/control_role.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/testbed/testbed.hpp"
#include "support/sites.hpp"

// The test bed's conflict monitor checks the lights at every tick, and throws if they are unsafe.

namespace greenveil::test {
namespace {

/// Gives every phase its minimum green, and defers when the test says so.
class Hesitant : public Controller {
 public:
  static inline bool deferring = false;

  explicit Hesitant(ControllerSetup setup) : setup_(std::move(setup)) {}

  std::optional<Query> ask(const Lights& /*lights*/) override { return western_count(1); }
  void hear(const std::optional<Release>& /*release*/, const Lights& /*lights*/) override {}
  [[nodiscard]] bool defers() const override { return deferring; }

  std::optional<Plan> decide(const Lights& lights) override {
    if (std::exchange(was_deferring_, deferring) != deferring)
      setup_.log({lights.now_s, "signal", "changed its mind", fmt::format("waits {} s", setup_.max_wait_s)});
    Plan plan = own_plan(setup_.junction);
    for (auto& phase : plan) phase.green_s = 0;
    return plan;
  }

 private:
  ControllerSetup setup_;
  bool was_deferring_ = false;
};

/// The control role runs in this process, which alone knows that controller.
class Deferring : public testing::Test {
 protected:
  void start(bool actuated) {
    if (find_controller("hesitant") == nullptr)
      register_controller({"hesitant", Mechanism::kTwoServer, [](ControllerSetup setup) {
                             return std::make_unique<Hesitant>(std::move(setup));
                           }});
    Hesitant::deferring = false;
    Site site = reference_site();
    site.actuated = actuated;
    Deployment& deployment = bed.emplace(site, RunSettings{.penetration = 0.1}).deployment();
    probe.emplace(deployment.cabinet(), SnmpAccess{.timeout_s = 5});
    role = make_control_role({.site = site,
                              .cabinet = deployment.cabinet(),
                              .snmp = {.timeout_s = 5},
                              .broker = deployment.access("control"),
                              .controller = "hesitant",
                              .take_control = true,
                              .max_wait_s = 170},
                             metrics);
    run_for(15);
    ASSERT_EQ(mode(), ControlMode::kCommanding);
  }

  void tick() {
    const double now_s = bed->now_s();
    bed->tick();
    do {
      // The cabinet answers in order, so the role's answers are in once this one is.
      (void)probe->get({ntcip::max_phases()});
      take_turn(role->links(), true, [&] { role->step(now_s); });
    } while (role->has_asked());
  }

  /// Returns the number of greens that ended meanwhile.
  size_t run_for(int seconds) {
    size_t ended = 0;
    for (int count = 0; count < seconds * Testbed::kTicksASecond; ++count) {
      const PhaseMask before = bed->cabinet_status().greens;
      tick();
      ended += phases_in(before & ~bed->cabinet_status().greens).size();
    }
    return ended;
  }

  [[nodiscard]] ControlMode mode() const { return static_cast<ControlMode>(metrics.value("mode")); }

  std::optional<Testbed> bed;
  std::optional<SnmpClient> probe;
  Metrics metrics;
  std::unique_ptr<Role> role;
};

// In 80 s, the reference junction's own plan ends 8 greens, and minimum greens give 12 or more.

TEST_F(Deferring, AnActuatedCabinetIsLeftToItselfAndTakenBackOutsideAChange) {
  start(true);
  Hesitant::deferring = true;
  run_for(1);
  EXPECT_EQ(mode(), ControlMode::kOwnPlan);
  const double writes = metrics.value("writes_total");
  const double releases = metrics.value("releases_total");
  EXPECT_GE(run_for(80), 8);
  EXPECT_NE(bed->cabinet_status().control, kSystemControl);
  EXPECT_EQ(metrics.value("writes_total"), writes);
  EXPECT_GT(metrics.value("releases_total"), releases + 40) << "it goes on asking";

  while (bed->cabinet_status().yellows != 0) tick();
  while (bed->cabinet_status().yellows == 0) tick();
  Hesitant::deferring = false;
  run_for(2);
  EXPECT_EQ(mode(), ControlMode::kOwnPlan);
  run_for(2);
  EXPECT_EQ(mode(), ControlMode::kCommanding);
  EXPECT_GE(run_for(80), 12);
}

TEST_F(Deferring, AFixedCabinetIsStillCommandedAndTheDecisionIsLogged) {
  start(false);
  start_log("control");
  testing::internal::CaptureStderr();
  Hesitant::deferring = true;
  const size_t greens = run_for(80);
  const std::string log = testing::internal::GetCapturedStderr();
  EXPECT_GE(greens, 12);
  EXPECT_EQ(mode(), ControlMode::kCommanding);
  EXPECT_THAT(log, testing::ContainsRegex(R"("event":"decision","time_s":[0-9.]+,"subject":"signal",)"
                                          R"("action":"changed its mind","reason":"waits 170 s")"));
}

}  // namespace
}  // namespace greenveil::test
