#include <gmock/gmock.h>

#include "greenveil/field/cabinet/ring_barrier.hpp"
#include "greenveil/field/control/plan_commands.hpp"
#include "greenveil/field/control/planner.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/monitor.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

/// A planner that has had no release, and so commands its cabinet for priority alone.
class AskedCabinet {
 public:
  explicit AskedCabinet(Site site) : site_(std::move(site)) {}

  /// Throws if the lights are unsafe, or a stream is starved.
  void run_a_second() {
    for (int count = 0; count < 10; ++count) {
      ++ticks_;
      unit_.advance(now_s());
      planner_.observe({unit_.status()}, now_s(), 0);
      (void)planner_.advance(now_s());
      if (const std::optional<Violation> violation = monitor_.check(planner_.lights().state, now_s()))
        throw std::runtime_error(violation->description);
      const bool commanded = std::exchange(commanding, planner_.priority_alone_commands(now_s()));
      if (commanding)
        unit_.command(follower_.commands_for(planner_.plan(), planner_.lights(), 0, kDefaultMaxWaitS));
      if (commanded && !commanding) unit_.command({});
    }
  }

  [[nodiscard]] double now_s() const { return ticks_ / 10.0; }
  [[nodiscard]] bool shows_green(size_t link) const { return is_green(planner_.lights().state[link]); }
  [[nodiscard]] uint16_t any_link(Random& random) const {
    return static_cast<uint16_t>(random.below(junction_.links.size()));
  }
  [[nodiscard]] RequestDesk& desk() { return planner_.desk(); }

  bool commanding = false;

 private:
  Site site_;
  Junction junction_ = junction_of(site_);
  PlanFollower follower_{site_, junction_};
  ConflictMonitor monitor_{rules_for(junction_, 1)};
  RingBarrier unit_{site_, 0, [](CabinetEvent, int, double) {}};
  Neighbourhood neighbourhood_;
  Planner planner_{*find_controller("predictive"),
                   {junction_, {}, neighbourhood_, Random(1, "controller")},
                   site_,
                   {},
                   30,
                   {unit_.status()},
                   0};
  int ticks_ = 0;
};

TEST(CabinetPriority, AnEmergencyWithHalfAMinutesNoticeFindsGreenAndTheCabinetIsHandedBack) {
  for (const Site& site : {reference_site(), tee_site()}) {
    AskedCabinet cabinet(site);
    Random random(1, "emergencies");
    int on_green = 0;
    for (int run = 0; run < 40; ++run) {
      const PriorityRequest request{"a", RoadUser::kEmergency, cabinet.any_link(random),
                                    cabinet.now_s() + 30};
      while (cabinet.now_s() < request.arrival_s) {
        cabinet.desk().file(request, cabinet.now_s());
        cabinet.run_a_second();
      }
      on_green += cabinet.shows_green(request.link) ? 1 : 0;
      cabinet.desk().cancel("a", cabinet.now_s());
      for (uint64_t second = 80 + random.below(80); second > 0; --second) cabinet.run_a_second();
      EXPECT_FALSE(cabinet.commanding);
    }
    EXPECT_EQ(on_green, 40) << site.id;
  }
}

TEST(CabinetPriority, NoStormOfRequestsMakesTheLightsUnsafeOrStarvesAStream) {
  for (const Site& site : {reference_site(), tee_site()}) {
    for (const uint64_t vehicles : {1, 6}) {
      AskedCabinet cabinet(site);
      Random random(vehicles, "storm");
      const uint16_t favourite = cabinet.any_link(random);
      int commanded_s = 0;
      while (cabinet.now_s() < 900) {
        const std::string vehicle = std::to_string(random.below(vehicles));
        if (random.below(8) == 0) cabinet.desk().cancel(vehicle, cabinet.now_s());
        cabinet.desk().file({vehicle, random.below(3) == 0 ? RoadUser::kBus : RoadUser::kEmergency,
                             vehicles == 1 ? favourite : cabinet.any_link(random),
                             cabinet.now_s() + 40 * random.unit(), 10 * random.unit()},
                            cabinet.now_s());
        ASSERT_NO_THROW(cabinet.run_a_second()) << site.id << " at " << cabinet.now_s();
        commanded_s += cabinet.commanding ? 1 : 0;
      }
      EXPECT_GT(commanded_s, 450);
    }
  }
}

}  // namespace
}  // namespace greenveil::test
