#include <fmt/format.h>

#include "greenveil/base/text.hpp"
#include "greenveil/field/enrol/key_folder.hpp"
#include "greenveil/field/mqtt/broker_setup.hpp"
#include "greenveil/field/service/service.hpp"
#include "support/field.hpp"
#include "support/secure_round.hpp"
#include "support/shell.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

constexpr int kVehicles = 3;
const std::string kReplies = topics::of("reference", topics::kReply);
const std::string kQueries = topics::of("reference", topics::kQuery);

/// A real broker, authority and data centre, with three queued vehicles. The test plays the control centre.
class Rounds : public Shell {
 protected:
  Rounds() {
    for (const char* service : {"broker", "enrol", "datacentre"}) deployment.start(service);
    for (int vehicle = 0; vehicle < kVehicles; ++vehicle) gateway.add(std::to_string(vehicle));
    gateway.tap = [this](const Publication& message) { traffic.push_back(message); };
    control.subscribe(topics::of("reference", topics::kRelease));
    run_for(5);
  }

  void run_for(double seconds) {
    for (long tick = std::lround(10 * seconds); tick > 0; --tick) {
      now_s += 0.1;
      for (int vehicle = 0; vehicle < kVehicles; ++vehicle)
        gateway.unit(std::to_string(vehicle)).observe(queued_from_the_west(7.5 * (vehicle + 2)), now_s);
      if (has_service)
        deployment.process("vehicle").write(
            R"({"x_m": -66.125, "y_m": -5, "speed_mps": 0, "heading_deg": 90, "turn": "through"})"
            "\n");
      deployment.settle(now_s, {&gateway.link(), &control}, [&] {
        gateway.step(now_s);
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

  /// Debian's own client, with the certificate of a key folder or with none. Returns what it complained of.
  std::string complaint(const std::filesystem::path& keys, const std::string& arguments) {
    const std::string identity =
        keys.empty() ? "" : fmt::format("--cert {0}/tls.pem --key {0}/tls.key", keys.string());
    return shell(fmt::format("timeout 20 mosquitto_pub -V 5 -q 1 -h 127.0.0.1 -p {} --cafile {}/ca.pem {} {}",
                             deployment.access("broker").address.port,
                             deployment.access("broker").keys.string(), identity, arguments))
        .err;
  }

  Deployment deployment{reference_site(), Deployment::Time::kSimulated};
  Gateway gateway{deployment, {kNoiseless}, 1};
  BrokerLink control{deployment.access("control")};
  double now_s = std::floor(unix_time_s()) + 0.01;
  bool has_service = false;
  std::vector<Publication> traffic;
  std::vector<Json> outcomes;
};

TEST_F(Rounds, TheBrokerRefusesNoCertificateAnExpiredOneAndAStrangers) {
  const std::string message = "-m x -t " + kQueries;
  EXPECT_EQ(complaint(deployment.access("control").keys, message), "");
  EXPECT_NE(complaint({}, message), "");
  Authority(deployment.access("enrol").keys, -1).issue_control(path("expired"), "reference");
  EXPECT_NE(complaint(path("expired"), message), "");
  Authority::create(path("other"));
  Authority(path("other")).issue_control(path("stranger"), "reference");
  EXPECT_NE(complaint(path("stranger"), message), "");
  run_for(0.1);
  EXPECT_EQ(refused("query"), 1) << "only the first may reach the data centre";
}

TEST_F(Rounds, EachRolePublishesOnlyItsOwnTopics) {
  for (const char* kind : {"round", "member/0", "release", "query", "signal", "geometry"})
    EXPECT_THAT(complaint(deployment.access("vehicle").keys, "-m x -t " + topics::of("reference", kind)),
                HasSubstr("Not authorized"))
        << kind;
  EXPECT_THAT(complaint(deployment.access("control").keys, "-m x -t " + topics::of("other", topics::kQuery)),
              HasSubstr("Not authorized"));
  EXPECT_THAT(complaint(deployment.access("datacentre").keys, "-m x -t " + kQueries),
              HasSubstr("Not authorized"));
  EXPECT_EQ(complaint(deployment.access("vehicle").keys, "-m x -t " + kReplies), "");
}

TEST_F(Rounds, NobodyJoinsWithAForgedExpiredOrReplayedCredential) {
  EXPECT_EQ(hold_round()["vehicles"], kVehicles);
  const Publication old_join = *std::ranges::find(traffic, kReplies, &Publication::topic);
  traffic.clear();
  open();
  const Bytes invitation =
      std::ranges::find(traffic, topics::of("reference", topics::kRound), &Publication::topic)->payload;
  const Publication new_join = *std::ranges::find(traffic, kReplies, &Publication::topic);
  const TrustAnchors anchors = read_anchors(deployment.access("vehicle").keys);
  Trust trust(anchors.authority, anchors.centre);
  const Invitation round = decode_invitation(open_signed(invitation, MessageType::kInvitation, trust));
  Random random(1, "outsider");
  const auto join_as = [&](const SigningKey& signer, uint32_t slot) {
    Pseudonym pseudonym = enrol_locally(signer, slot, random);
    const Bytes proof = pseudonym.key.seal(
        round.centre_key, label_of(digest_of(invitation), MessageType::kJoin, 0, kCentrePlace), {});
    gateway.link().publish(
        {kReplies,
         encode(Envelope{MessageType::kJoin, 0, Writer().put(pseudonym.credential).append(proof).bytes()})});
  };
  const double before = refused("reply");
  join_as(SigningKey(draw_key_seed(random)), round.round.slot);
  join_as(deployment.authority().signing_key(), round.round.slot - 1);
  gateway.link().publish(old_join);
  gateway.link().publish(new_join);
  // This one is good, which shows that the others fail for their credentials alone.
  join_as(deployment.authority().signing_key(), round.round.slot);
  run_for(0.1);
  EXPECT_EQ(refused("reply") - before, 4);
}

TEST_F(Rounds, RepeatedOversizedAndTooFrequentMessagesAreRefused) {
  open();
  control.publish({kQueries, encode(RoundOrder{slot_at(now_s) + 1, western_count(1)})});
  control.publish({kQueries, Bytes(kMaxOrderBytes + 1)});
  run_for(0.9);
  control.publish(*std::ranges::find(traffic, kQueries, &Publication::topic));
  gateway.link().publish(*std::ranges::find(traffic, topics::kEnrolRequest, &Publication::topic));
  gateway.link().publish({kReplies, Bytes(600'000)});
  run_for(1);
  EXPECT_EQ(outcomes.size(), 1);
  EXPECT_EQ(refused("query"), 3);
  EXPECT_EQ(refused("reply"), 1);
  EXPECT_THAT(read_text(deployment.path("datacentre.log")), HasSubstr("oversized"));
  EXPECT_EQ(deployment.metric("enrol", "refused_total"), 1);

  write("huge", std::string(kMaxPacketBytes + 1, 'x'));
  (void)complaint(deployment.access("vehicle").keys, "-f huge -t " + kReplies);
  run_for(0.1);
  EXPECT_EQ(refused("reply"), 1) << "the broker must not pass it on";

  open();
  for (int count = 0; count < 600; ++count) gateway.link().publish({kReplies, Bytes(8)});
  run_for(1);
  EXPECT_EQ(outcomes.back()["released"], false);
  EXPECT_EQ(hold_round()["vehicles"], kVehicles);
}

TEST_F(Rounds, NoAnswerOrPseudonymIsLeftInTheClear) {
  // Places 2, 3 and 4 in the queue, in units that make each answer a pattern of its own.
  Query query{.epsilon = kNoiseless, .sensitivity = 50};
  for (const double unit : {1.0, 0.5, 1.0, 0.25, 0.5})
    query.cells.push_back({Measure::kQueuePosition, {10, 11}, Motion::kAny, 100, 0, unit});
  EXPECT_EQ(hold_round(query)["sums"], Json({9, 9, 9, 9, 9}));
  deployment.stop_all();

  std::string kept;
  for (const char* file : {"releases.db", "keys/enrol/registry.db", "keys/enrol/registry.db-wal",
                           "broker.log", "enrol.log", "datacentre.log"})
    kept += read_bytes(deployment.path(file), kMaxTextFileBytes);
  std::string seen = kept;
  for (const Publication& message : traffic) seen += text_of(message.payload);
  const auto shows = [&](uint64_t place) {
    const Elements units = {place, 2 * place, place, 4 * place, 2 * place};
    const std::vector<std::string> spellings = {
        std::string(text_of(encode(units, PrimeField::narrow()))),
        std::string(text_of(encode(units, PrimeField::wide()))), fmt::format("{}", fmt::join(units, ",")),
        fmt::format("{0}.0,{0}.0,{0}.0", place), fmt::format("\"sum\":{}.0", place)};
    return std::ranges::any_of(
        spellings, [&](const std::string& spelling) { return seen.find(spelling) != std::string::npos; });
  };
  EXPECT_TRUE(shows(9)) << "the sum is public, so the search must find it";
  for (const uint64_t place : {2, 3, 4}) EXPECT_FALSE(shows(place));
  int joins = 0;
  for (const Publication& message : traffic) {
    if (message.topic != kReplies || decode_envelope(message.payload).type != MessageType::kJoin) continue;
    const ByteView key = decode_envelope(message.payload).body.first(sizeof(PublicKey));
    EXPECT_TRUE(kept.find(text_of(key)) == std::string::npos && kept.find(to_hex(key)) == std::string::npos);
    ++joins;
  }
  EXPECT_EQ(joins, kVehicles);
}

TEST_F(Rounds, TheVehicleServiceKeepsItsBudgetThroughAKill) {
  deployment.start("vehicle", {"--epsilon", "1000"});
  has_service = true;
  deployment.process("vehicle").write("not JSON\n");
  run_for(5);
  EXPECT_EQ(hold_round()["sums"][0], kVehicles + 1);
  EXPECT_EQ(hold_round()["vehicles"], kVehicles + 1) << "it must be back on a new connection in time";
  EXPECT_EQ(deployment.metric("vehicle", "bad_fixes_total"), 1);
  expect_refusal("greenveild vehicle --keys " + deployment.access("vehicle").keys.string(),
                 "another vehicle service");

  deployment.stop("vehicle", SIGKILL);
  deployment.start("vehicle");
  run_for(65);
  EXPECT_EQ(hold_round()["vehicles"], kVehicles + 1);
  EXPECT_EQ(outcomes.back()["sums"][0], 0);
  EXPECT_EQ(deployment.stop("vehicle"), 0);
  EXPECT_THAT(read_text(deployment.path("vehicle.log")), testing::Not(HasSubstr("66.1")));
}

TEST_F(Rounds, TheDataCentreAnswersQueriesAndServesOnlyItsShare) {
  (void)hold_round();
  const std::string url = "curl -sS --noproxy '*' http://" + deployment.http("datacentre").text();
  EXPECT_EQ(Json::parse(succeed(url + "/releases?id=reference"))[0]["cells"][0]["sum"], kVehicles);
  EXPECT_EQ(Json::parse(succeed(url + "/statistics"))[0]["vehicles"]["mean"], kVehicles);
  EXPECT_THAT(succeed(url + "/releases?limit=0 -w '%{http_code}'"), testing::EndsWith("400"));
  EXPECT_EQ(Json::parse(succeed("greenveild datacentre --show releases --store " +
                                deployment.path("releases.db").string()))
                .size(),
            1);

  size_t served = 0;
  for (const char* instance : {"1/2", "2/2"}) {
    deployment.stop("datacentre");
    deployment.start("datacentre", {"--instance", instance, "--retain-days", "0.0001"});
    run_for(10);
    outcomes.clear();
    open();
    run_for(1);
    served += outcomes.size();
  }
  EXPECT_EQ(served, 1);
  run_for(60);
  EXPECT_EQ(stored_releases(deployment).size(), 0);
}

}  // namespace
}  // namespace greenveil::test
