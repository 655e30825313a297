#include "greenveil/field/control/control_role.hpp"
#include "greenveil/field/control/news_exchange.hpp"
#include "greenveil/testbed/testbed.hpp"
#include "support/released.hpp"
#include "support/shell.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

class FieldCorridor : public testing::Test {
 protected:
  double heard_at(const std::string& id) { return deployment.metric("control-" + id, "neighbours_heard"); }

  Testbed bed{sites_in_a_row(3),
              {.controller = "max-pressure", .penetration = 0.3, .mechanism = Mechanism::kTwoServer}};
  Deployment& deployment = bed.deployment();
};

TEST_F(FieldCorridor, NeighboursHearEachOtherAndCarryOnWhenOneStops) {
  bed.start_control();
  bed.run_for(60);
  EXPECT_THAT((std::vector{heard_at("a"), heard_at("b"), heard_at("c")}), ElementsAre(1, 2, 1));
  EXPECT_NEAR(deployment.metric("control-b", "news_total"), 120, 6);
  EXPECT_EQ(deployment.metric("control-b", "news_refused_total"), 0);

  deployment.stop("control-a");
  bed.run_for(kNewsLifetimeS + 1);
  EXPECT_EQ(heard_at("b"), 1);
  EXPECT_THAT(read_text(deployment.path("control-b.log")),
              HasSubstr(R"("level":"warning","role":"control","event":"neighbours","heard":["c"])"));
  EXPECT_EQ(deployment.metric("control-b", "mode"), static_cast<double>(ControlMode::kCommanding));
}

TEST_F(FieldCorridor, TheBrokerCarriesNewsOnlyInTheSendersNameAndOnlyToItsAddressee) {
  BrokerLink a(deployment.access("control-a"));
  BrokerLink b(deployment.access("control-b"));
  BrokerLink c(deployment.access("control-c"));
  BrokerLink vehicle(deployment.access("vehicle"));
  const std::vector<BrokerLink*> links = {&a, &b, &c, &vehicle};
  for (BrokerLink* link : links) {
    link->subscribe(topics::of_news("b", "a"));
    (void)link->poll(0);
    link->settle(true);
  }
  for (BrokerLink* link : links) {
    ASSERT_TRUE(link->publish({topics::of_news("b", "a"), Bytes(1, link == &a ? 1 : 0)}));
    link->settle(true);
  }
  for (BrokerLink* link : links) {
    link->settle(true);
    std::vector<Bytes> payloads;
    for (const Publication& message : link->poll(0)) payloads.push_back(message.payload);
    EXPECT_EQ(payloads, link == &b ? std::vector<Bytes>{{1}} : std::vector<Bytes>());
  }
}

TEST(ReleasedBroker, LeavesEachJunctionOfACorridorToWorkAloneUntilItIsIssuedAgain) {
  Testbed bed(sites_in_a_row(2), {.controller = "max-pressure", .mechanism = Mechanism::kSecure});
  Deployment& deployment = bed.deployment();
  const BrokerAccess broker = deployment.access("broker");
  const auto restart_broker = [&] {
    deployment.stop("broker");
    deployment.start("broker");
  };
  write_privately(broker.keys / "access.acl", read_text(released("access.acl")));
  restart_broker();
  bed.start_control();
  bed.run_for(60);
  EXPECT_EQ(deployment.metric("control-a", "news_total"), 0);
  EXPECT_GT(deployment.metric("control-a", "releases_total"), 0);
  EXPECT_EQ(read_text(deployment.path("control-a.log")).find("broker_unreachable"), std::string::npos);

  deployment.authority().issue({Party::kBroker, broker.keys, "", broker.address});
  restart_broker();
  bed.run_for(5);
  EXPECT_EQ(deployment.metric("control-a", "neighbours_heard"), 1);
}

using FieldDemo = Shell;

TEST_F(FieldDemo, RunsACorridorUnderFieldConditions) {
  write_junction_files(sites_in_a_row(2), path(""));
  const Json demo = Json::parse(succeed(
      "greenveil field-demo --junction junction.toml --controller max-pressure --mechanism two-server "
      "--conditions field --minutes 2 --json --out demo"));
  EXPECT_EQ(demo["junctions"], 2);
  EXPECT_GT(demo["news_heard"], 200);
  EXPECT_EQ(demo["vehicles"], summary("demo/junction.toml --controller as-is -- --end 120")["vehicles"]);
  for (const std::string id : {"a", "b"}) {
    const Json releases =
        Json::parse(succeed("greenveild datacentre --store demo/releases.db --show releases --id " + id));
    EXPECT_TRUE(std::ranges::any_of(releases, [](const Json& release) { return release["vehicles"] > 5; }));
    EXPECT_THAT(read("demo/control-" + id + ".log"), HasSubstr("commanding"));
    EXPECT_THAT(read("demo/events-" + id + ".csv"), HasSubstr("TimeStamp"));
  }
}

}  // namespace
}  // namespace greenveil::test
