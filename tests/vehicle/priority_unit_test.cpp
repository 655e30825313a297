#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/vehicle/priority/arrival_estimate.hpp"
#include "support/errors.hpp"
#include "support/public_vehicles.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using enum RequestType;

constexpr double kLimitMps = 50 / 3.6;

PublicFix driving(double to_line_m, double speed_mps = kLimitMps) {
  PublicFix given{queued_from_the_west(to_line_m)};
  given.fix.speed_mps = speed_mps;
  return given;
}

class Bus : public testing::Test {
 protected:
  Bus() { unit.receive(geometry_from(authority)); }

  static Publication geometry_from(const SigningKey& signer) {
    return {topics::of("reference", topics::kGeometry),
            sign_geometry(to_text(to_json(map_of(reference_site())), -1), signer)};
  }

  /// A second later.
  std::vector<SignalRequest> sent_after(const std::optional<PublicFix>& given) {
    ++now_s;
    if (given) unit.observe(*given, now_s);
    std::vector<SignalRequest> requests;
    for (const Publication& message : unit.outgoing(now_s))
      requests.push_back(decode_signal_request(message.payload));
    return requests;
  }

  void hear(const std::vector<SignalStatus::Echo>& echoes) {
    unit.receive({topics::of("reference", topics::kPriorityStatus),
                  encode(SignalStatus{"reference", now_s, 1, "commanding", echoes})});
  }

  SigningKey authority = key_named("authority");
  Asker keys{authority, "12", PublicRole::kBus};
  PriorityUnit unit{keys.key, keys.credential, authority.public_key()};
  double now_s = kMiddayS;
};

TEST_F(Bus, AsksEveryTwoSecondsAndCancelsOncePastUntilThatIsHeard) {
  std::vector<SignalRequest> all;
  for (int second = 0; second <= 21; ++second)
    std::ranges::move(sent_after(driving(285 - kLimitMps * second)), std::back_inserter(all));
  ASSERT_EQ(all.size(), 12);
  for (size_t count = 0; count < all.size(); ++count) {
    EXPECT_EQ(all[count].type, count == 0 ? kNew : count == 11 ? kCancel : kUpdate);
    EXPECT_EQ(all[count].terms.sequence, count);
    EXPECT_EQ(all[count].terms.in.number, kThroughFromTheWest);
    EXPECT_NEAR(all[count].terms.arrival_s, kMiddayS + 1 + 285 / kLimitMps, 0.5);
  }
  hear({{"metro:12", all.back().terms, RequestStatus::kGranted}});
  EXPECT_EQ(sent_after(driving(-20)).at(0).type, kCancel);
  hear({});
  EXPECT_TRUE(sent_after(driving(-34)).empty());
}

TEST_F(Bus, AllowsForAStopAndWaitsUntilItIsWithinNotice) {
  PublicFix at_a_stop = driving(60, 0);
  at_a_stop.fix.parked = true;
  EXPECT_TRUE(sent_after(at_a_stop).empty()) << "it may be there all day";
  at_a_stop.stop = {0, 85};
  EXPECT_TRUE(sent_after(at_a_stop).empty());
  at_a_stop.stop = {0, 79};
  // From rest, 60 m take 10 s.
  const RequestTerms terms = sent_after(at_a_stop).at(0).terms;
  EXPECT_NEAR(terms.arrival_s - now_s, 89, 0.2);
}

TEST(Arrival, CountsAStopOnlyIfItComesBeforeTheLine) {
  PublicFix given = driving(0, 12);
  given.stop = {301, 20};
  EXPECT_NEAR(estimate_arrival(given, 300, 12)->after_s, 25, 1e-9);
  given.stop = {150, 20};
  // Braking loses 3 s, and pulling away 5 s.
  EXPECT_NEAR(estimate_arrival(given, 300, 12)->after_s, 25 + 20 + 3 + 5, 1e-9);
}

TEST(Arrival, CountsEveryStopAndWaitsForATimetable) {
  WayToTheLine way{300, 12, 12, {{100, 20}, {200, 10}}};
  EXPECT_NEAR(estimate_arrival(way).after_s, 25 + 30 + 2 * (3 + 5), 1e-9);
  way.stops[1].leaves_after_s = 100;
  EXPECT_NEAR(estimate_arrival(way).after_s, 100 + 100.0 / 12 + 5, 1e-9);
}

TEST(Arrival, MayBeLaterInAQueue) {
  EXPECT_EQ(estimate_arrival({.length_m = 60, .speed_limit_mps = 12, .pulls_away = true}).window_s, 0);
  EXPECT_NEAR(estimate_arrival(driving(0, 12), 60, 12)->window_s, 0, 1e-9);
  // From rest 60 m take 10 s, and at the queue's pace 15 s.
  EXPECT_NEAR(estimate_arrival(driving(0, 0), 60, 12)->window_s, 5, 1e-9);
}

TEST_F(Bus, FollowsItsTurnAndHearsItsAnswer) {
  PublicFix turning = driving(200);
  turning.fix.turn = Turn::kLeft;
  const RequestTerms terms = sent_after(turning).at(0).terms;
  EXPECT_EQ(terms.in.number, kLeftFromTheWest);
  EXPECT_TRUE(unit.topics().contains("greenveil/j-reference/priority-status"));
  hear({{"metro:13", terms, RequestStatus::kGranted}});
  EXPECT_FALSE(unit.answer());
  hear({{"metro:12", terms, RequestStatus::kProcessing}});
  EXPECT_EQ(unit.answer().value().status, RequestStatus::kProcessing);
}

TEST_F(Bus, CancelsWhenOffDutyOrLostAndNumbersEachRequestAfresh) {
  const uint8_t first = sent_after(driving(250)).at(0).terms.request_id;
  PublicFix off_duty = driving(236);
  off_duty.wants_priority = false;
  EXPECT_EQ(sent_after(off_duty).at(0).type, kCancel);
  const std::vector<SignalRequest> again = sent_after(driving(222));
  ASSERT_EQ(again.size(), 1);
  EXPECT_EQ(again[0].type, kNew);
  EXPECT_NE(again[0].terms.request_id, first);
  for (int second = 0; second < 3; ++second) (void)sent_after(std::nullopt);
  EXPECT_EQ(sent_after(std::nullopt).at(0).type, kCancel);
}

TEST_F(Bus, TakesGeometryFromItsAuthorityAlone) {
  EXPECT_THROW(unit.receive(geometry_from(keys.key)), BadMessage);
}

TEST(PublicFix, NamesWhatIsWrongWithALine) {
  const auto read = [](const std::string& more) {
    return public_fix_from(R"({"x_m": 1, "y_m": 2, "speed_mps": 3, )" + more + "}");
  };
  const PublicFix given = read(R"("stop_ahead_m": 40, "dwell_s": 15, "priority": false)");
  EXPECT_EQ(given.stop.value().ahead_m, 40);
  EXPECT_EQ(given.stop.value().dwell_s, 15);
  EXPECT_FALSE(given.wants_priority);
  EXPECT_THAT(error_of([&] { return read(R"("stop_ahead_m": 40)"); }), HasSubstr("dwell_s is missing"));
  EXPECT_THAT(error_of([&] { return read(R"("stop_ahead_m": -1, "dwell_s": 1)"); }),
              HasSubstr("stop_ahead_m must"));
  EXPECT_THAT(error_of([&] { return read(R"("priority": "no")"); }), HasSubstr("true or false"));
}

}  // namespace
}  // namespace greenveil::test
