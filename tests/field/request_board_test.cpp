#include "greenveil/field/control/priority/request_board.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "greenveil/field/control/priority/access_points.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "support/public_vehicles.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using enum RequestStatus;

AccessPoint lane(uint8_t number) { return {AccessPoint::Kind::kLane, number}; }
AccessPoint approach(uint8_t number) { return {AccessPoint::Kind::kApproach, number}; }

TEST(AccessPoints, LeadToTheLinkOfTheirMovement) {
  // Entry lanes are 1-3 from the east, 4-5 from the south and 6-7 from the west. Exits are 8-9, 10 and 11-12.
  const Site site = tee_site();
  const auto way = [&](const AccessPoint& in, const std::optional<AccessPoint>& out = std::nullopt) {
    const std::optional<uint16_t> link = link_between(site, in, out);
    const SiteLink place = links_of(site)[link.value_or(0)];
    return link ? fmt::format("{} {}", site.movements[place.movement].name, place.lane) : "none";
  };
  EXPECT_EQ(way(approach(1)), "WBT 2");
  EXPECT_EQ(way(approach(1), approach(2)), "WBL 1");
  EXPECT_EQ(way(approach(2)), "NBL 1");
  EXPECT_EQ(way(lane(1)), "WBL 1");
  EXPECT_EQ(way(lane(7)), "EBT 2");
  EXPECT_EQ(way(lane(7), lane(10)), "EBR 2");
  EXPECT_EQ(way(lane(3), lane(12)), "WBT 3");
  EXPECT_EQ(way(lane(3), approach(2)), "WBL 1");
  EXPECT_EQ(way({AccessPoint::Kind::kConnection, 4}), "NBR 2");
  for (const AccessPoint& in :
       {lane(0), lane(8), lane(255), approach(0), approach(4), {AccessPoint::Kind::kConnection, 8}})
    EXPECT_EQ(way(in), "none");
  for (const AccessPoint& out : {approach(1), lane(4), lane(13)}) EXPECT_EQ(way(approach(1), out), "none");
}

class Board : public testing::Test {
 protected:
  std::optional<SignalStatus> status(double after_s, bool may_serve = true) {
    const std::optional<SignalStatus> given =
        board.status(&desk, may_serve ? "commanding" : "shadow", may_serve, kMiddayS + after_s);
    return given ? std::optional(decode_signal_status(encode(*given))) : std::nullopt;
  }

  Site site = reference_site();
  Junction junction = junction_of(site);
  RequestDesk desk{junction};
  RequestBoard board{site};
  SigningKey authority = key_named("authority");
  Asker tram{authority, "7", PublicRole::kTram};
};

TEST_F(Board, ATruckAsksUnderItsOwnRoleAndIsServedAsABusIs) {
  const Asker truck(authority, "9", PublicRole::kTruck);
  board.take(decode_signal_request(truck.sent(truck.request(kMiddayS)).payload), &desk, kMiddayS);
  EXPECT_EQ(desk.entries().at(0).request.kind, RoadUser::kBus);
  EXPECT_EQ(status(0).value().requests.at(0).terms.role, 9);
}

TEST_F(Board, FollowsARequestFromNewToCancelAndCountsItsUpdates) {
  EXPECT_FALSE(status(0));
  board.take(tram.request(kMiddayS), &desk, kMiddayS);
  ASSERT_EQ(desk.entries().size(), 1);
  EXPECT_EQ(desk.entries()[0].request.kind, RoadUser::kTram);
  EXPECT_EQ(desk.entries()[0].request.link, kThroughFromTheWest);
  const SignalStatus first = status(0).value();
  EXPECT_EQ(first.update_count, 1);
  EXPECT_EQ(first.requests.at(0).vehicle, "metro:7");
  EXPECT_EQ(first.requests.at(0).status, kRequested);
  EXPECT_FALSE(status(0.5));
  EXPECT_EQ(status(1).value().update_count, 1);

  desk.entries()[0].status = kGranted;
  EXPECT_EQ(status(1.1).value().requests.at(0).status, kGranted);
  board.take(tram.request(kMiddayS + 2, RequestType::kUpdate, 1), &desk, kMiddayS + 2);
  const SignalStatus updated = status(2).value();
  EXPECT_EQ(updated.update_count, 3);
  EXPECT_EQ(updated.requests.at(0).terms.arrival_s, kMiddayS + 22);
  EXPECT_EQ(desk.entries().at(0).request.arrival_s, kMiddayS + 22);

  board.take(tram.request(kMiddayS + 3, RequestType::kCancel, 2), &desk, kMiddayS + 3);
  EXPECT_TRUE(desk.entries().empty());
  EXPECT_TRUE(status(3).value().requests.empty());
  EXPECT_FALSE(status(5));
}

TEST_F(Board, RejectsWhatItCannotServeAndForgetsWhatIsNotRepeated) {
  board.take(tram.request(kMiddayS), &desk, kMiddayS);
  const SignalStatus in_shadow = status(0, false).value();
  EXPECT_EQ(in_shadow.requests.at(0).status, kRejected);
  EXPECT_EQ(in_shadow.mode, "shadow");
  SignalRequest astray = tram.request(kMiddayS + 1, RequestType::kUpdate, 1);
  astray.terms.in = approach(9);
  board.take(astray, &desk, kMiddayS + 1);
  EXPECT_TRUE(desk.entries().empty());
  EXPECT_EQ(status(1).value().requests.at(0).status, kRejected);
  EXPECT_TRUE(status(11.5).value().requests.empty());
}

TEST_F(Board, EchoesAtMost32WithAnEmergencyAmongThemAndItsCountWraps) {
  for (int number = 0; number < 130; ++number) {
    const Asker bus(authority, fmt::format("{:032}", number), PublicRole::kBus);
    board.take(bus.request(kMiddayS), &desk, kMiddayS);
    ASSERT_EQ(status(0).value().update_count, (number + 1) % 128);
  }
  board.take(Asker(authority, "z", PublicRole::kFire).request(kMiddayS), &desk, kMiddayS);
  const SignalStatus full = status(0).value();
  EXPECT_EQ(full.requests.size(), 32);
  EXPECT_EQ(full.requests.back().terms.role, 13);
  EXPECT_EQ(std::ranges::count(full.requests, kRequested, &SignalStatus::Echo::status), 32);
}

}  // namespace
}  // namespace greenveil::test
