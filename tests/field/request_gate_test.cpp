#include "greenveil/field/control/priority/request_gate.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "greenveil/base/text.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "support/public_vehicles.hpp"

namespace greenveil::test {
namespace {

using enum RequestType;

class Gate : public testing::Test {
 protected:
  /// "admitted", or the cause of the refusal.
  std::string verdict(const Publication& message) {
    try {
      (void)gate.admit(message, now_s);
      return "admitted";
    } catch (const RefusedRequest& refusal) {
      return kRefusalCauseNames[static_cast<size_t>(refusal.cause)];
    }
  }

  /// A second later, so that no test is taken for a flood.
  std::string verdict_on(const std::function<void(SignalRequest&)>& change) {
    SignalRequest request = bus.request(++now_s);
    change(request);
    return verdict(bus.sent(request));
  }

  std::string verdict_on_edited(const std::string& from, const std::string& to) {
    Publication message = bus.sent(bus.request(++now_s));
    const std::string text = replace_all(text_of(message.payload), from, to);
    EXPECT_NE(text, text_of(message.payload));
    message.payload.assign(text.begin(), text.end());
    return verdict(message);
  }

  SigningKey authority = key_named("authority");
  Asker bus{authority, "12", PublicRole::kBus};
  Asker ambulance{authority, "a1", PublicRole::kAmbulance};
  double now_s = kMiddayS;
  RequestGate gate{"reference", authority.public_key(), kMiddayS - 60};
};

TEST_F(Gate, ARequestHasTheStandardsNumbersAndArrivesWhole) {
  const Publication message = ambulance.sent(ambulance.request(now_s + 0.25, kUpdate, 127));
  const std::string_view text = text_of(message.payload);
  const Json json = parse_message(text.substr(0, text.find('\n')));
  EXPECT_EQ(message.topic, "greenveil/j-reference/priority-request/p-metro:a1");
  EXPECT_EQ(json["type"], 2);
  EXPECT_EQ(json["role"], 14);
  EXPECT_EQ(json["arrival_minute"], 151 * 1440 + 720);
  EXPECT_EQ(json["arrival_ms"], 20'250);
  const SignalRequest heard = gate.admit(message, now_s);
  EXPECT_EQ(heard.terms.arrival_s, now_s + 20.25);
  EXPECT_EQ(heard.terms.duration_s, 4);
  EXPECT_EQ(heard.terms.sequence, 127);
  EXPECT_EQ(heard.credential.vehicle.name(), "metro:a1");
}

TEST_F(Gate, AnArrivalMayLieAcrossTheNewYear) {
  for (const double new_year_s : {1'798'761'600.0, 1'861'920'000.0}) {
    for (const double side_s : {-5, 5}) {
      SignalRequest request = bus.request(new_year_s - side_s);
      request.terms.arrival_s = new_year_s + side_s;
      EXPECT_EQ(decode_signal_request(bus.sent(request).payload).terms.arrival_s, new_year_s + side_s);
    }
  }
}

TEST_F(Gate, RefusesWhatIsForgedOrAltered) {
  const Asker outsider(key_named("another authority"), "12", PublicRole::kBus);
  EXPECT_EQ(verdict(outsider.sent(outsider.request(now_s))), "forged");
  EXPECT_EQ(verdict_on([&](SignalRequest& request) { request.credential = ambulance.credential; }), "forged");
  EXPECT_EQ(verdict_on([](SignalRequest& request) { ++request.credential.expires_s; }), "forged");
  EXPECT_EQ(verdict_on([](SignalRequest& request) { request.credential.vehicle.id = "13"; }), "forged");
  EXPECT_EQ(verdict_on_edited(R"("connection":10)", R"("connection":11)"), "forged");
  EXPECT_EQ(verdict_on_edited(R"("type":1)", R"("type":3)"), "forged");
  EXPECT_EQ(verdict({bus.sent(bus.request(now_s)).topic, ambulance.sent(ambulance.request(now_s)).payload}),
            "forged");
  EXPECT_EQ(verdict(bus.sent(bus.request(now_s))), "admitted")
      << "no refusal is held against the true sender";
}

TEST_F(Gate, NothingElseThatTheAuthoritySignsIsACredential) {
  const std::string statement =
      fmt::format("metro 12 bus {} {}", to_hex(bus.credential.key), bus.credential.expires_s);
  ASSERT_EQ(authority.sign(bytes_of("greenveil public vehicle 1\n" + statement)), bus.credential.signature);
  Signature as_geometry{};
  ASSERT_TRUE(
      from_hex(text_of(sign_geometry(statement, authority)).substr(statement.size() + 1), as_geometry));
  for (const Signature& signature :
       {as_geometry, issue_credential(authority, bus.credential.key, 1).signature})
    EXPECT_EQ(verdict_on([&](SignalRequest& request) { request.credential.signature = signature; }),
              "forged");
}

TEST_F(Gate, ABusCannotPassForAnAmbulance) {
  EXPECT_EQ(verdict_on([](SignalRequest& request) { request.terms.role = 14; }), "wrong_role");
  EXPECT_EQ(verdict_on([](SignalRequest& request) {
              request.terms.role = 14;
              request.credential.vehicle.role = PublicRole::kAmbulance;
            }),
            "forged");
}

TEST_F(Gate, RefusesExpiredAndRevokedCredentials) {
  EXPECT_THROW(gate.hear_revoked_keys(sign_revoked_keys({bus.credential.key}, bus.key)), BadMessage);
  gate.hear_revoked_keys(sign_revoked_keys({ambulance.credential.key}, authority));
  gate.hear_revoked_keys(sign_revoked_keys({}, authority));
  EXPECT_EQ(verdict(ambulance.sent(ambulance.request(now_s))), "revoked");
  now_s += 3599;
  EXPECT_EQ(verdict(bus.sent(bus.request(now_s))), "admitted");
  EXPECT_EQ(verdict(bus.sent(bus.request(++now_s))), "expired");
}

TEST_F(Gate, RefusesAnotherJunctionsAndAnotherTimes) {
  EXPECT_EQ(verdict_on([](SignalRequest& request) { request.junction = "next"; }), "other_junction");
  EXPECT_EQ(verdict_on([](SignalRequest& request) { request.time_s -= 3.1; }), "stale");
  EXPECT_EQ(verdict_on([](SignalRequest& request) { request.time_s += 3.1; }), "stale");
  EXPECT_EQ(verdict_on([](SignalRequest& request) { request.time_s -= 2.9; }), "admitted");
}

TEST_F(Gate, TakesEachMessageOnceAcrossTheWrapOfItsSequence) {
  std::vector<Publication> earlier;
  for (int count = 0; count < 2 * kSequenceNumbers + 3; ++count) {
    earlier.push_back(bus.sent(bus.request(++now_s, count == 0 ? kNew : kUpdate, count % kSequenceNumbers)));
    ASSERT_EQ(verdict(earlier.back()), "admitted") << count;
    ASSERT_EQ(verdict(earlier.back()), "replayed") << count;
    if (count < kSequenceNumbers) continue;
    ASSERT_EQ(verdict(earlier[count - 1]), "replayed") << count;
    ASSERT_EQ(verdict(earlier[count + 1 - kSequenceNumbers]), "stale")
        << "it has the very number that is due";
  }
  EXPECT_EQ(verdict(bus.sent(bus.request(++now_s, kUpdate, 2))), "replayed");
  EXPECT_EQ(verdict(bus.sent(bus.request(++now_s, kUpdate, 127))), "replayed");
  EXPECT_EQ(verdict(bus.sent(bus.request(++now_s, kNew, 0))), "admitted") << "as after the unit's restart";
}

TEST_F(Gate, ACancelCannotBeUndoneOrUsedAgain) {
  const Publication first = bus.sent(bus.request(now_s));
  const Publication held_back = bus.sent(bus.request(now_s + 0.1, kUpdate, 1));
  const Publication cancel = bus.sent(bus.request(now_s + 0.2, kCancel, 2));
  EXPECT_EQ(verdict(first), "admitted");
  EXPECT_EQ(verdict(cancel), "admitted");
  EXPECT_EQ(verdict(first), "replayed");
  EXPECT_EQ(verdict(held_back), "replayed");
  EXPECT_EQ(verdict(bus.sent(bus.request(++now_s, kUpdate, 3))), "replayed");
  EXPECT_EQ(verdict(bus.sent(bus.request(++now_s))), "admitted");
  EXPECT_EQ(verdict(cancel), "replayed");
}

TEST_F(Gate, ARestartLetsNothingThroughASecondTime) {
  const Publication from_a_fast_clock = bus.sent(bus.request(now_s + RequestGate::kFreshS));
  ASSERT_EQ(verdict(from_a_fast_clock), "admitted");
  gate = RequestGate("reference", authority.public_key(), now_s);
  for (int second = 0; second < 8; ++second, ++now_s) EXPECT_EQ(verdict(from_a_fast_clock), "stale");
  EXPECT_EQ(verdict(bus.sent(bus.request(now_s, kUpdate, 4))), "admitted");
}

TEST_F(Gate, RecoversFromAClockThatStartedFarAhead) {
  gate = RequestGate("reference", authority.public_key(), now_s + 86'400);
  EXPECT_EQ(verdict(bus.sent(bus.request(now_s))), "stale");
  EXPECT_EQ(verdict(bus.sent(bus.request(now_s += 4))), "admitted");
}

TEST_F(Gate, RefusesWhatIsOversizedNestedOrOutOfRange) {
  const auto with_field = [&](const std::string& value) {
    return verdict_on_edited(R"("type")", R"("more":)" + value + R"(,"type")");
  };
  EXPECT_EQ(with_field('"' + std::string(kMaxSignalRequestBytes, 'x') + '"'), "oversized");
  EXPECT_EQ(with_field(std::string(500, '[') + std::string(500, ']')), "malformed");
  EXPECT_EQ(with_field(R"(1,"type":3)"), "malformed");
  for (const char* sequence : {"128", "-1", "0.5", "null", "\"0\"", "18446744073709551615"})
    EXPECT_EQ(verdict_on_edited(R"("sequence":0)", fmt::format(R"("sequence":{})", sequence)), "malformed");
  EXPECT_EQ(verdict_on_edited(R"({"format_version":1,"junction")", R"({"format_version":2,"junction")"),
            "malformed");
  EXPECT_EQ(verdict_on_edited(R"({"connection":10})", R"({"connection":10,"lane":1})"), "malformed");
  EXPECT_EQ(verdict({"x", {}}), "malformed");
}

TEST_F(Gate, AFloodShutsOutOnlyItsSender) {
  std::map<std::string, size_t> verdicts;
  for (int count = 0; count < 100; ++count) ++verdicts[verdict(bus.sent(bus.request(now_s + 0.005 * count)))];
  EXPECT_THAT(verdicts, testing::ElementsAre(std::pair("admitted", 5), std::pair("flood", 95)));
  EXPECT_EQ(verdict(ambulance.sent(ambulance.request(now_s))), "admitted");
  for (size_t sender = 2; sender < RequestGate::kMostSendersInASecond; ++sender)
    ASSERT_EQ(verdict({std::to_string(sender), {}}), "malformed");
  EXPECT_EQ(verdict({"one too many", {}}), "flood");
  EXPECT_EQ(verdict(bus.sent(bus.request(++now_s))), "admitted");
}

}  // namespace
}  // namespace greenveil::test
