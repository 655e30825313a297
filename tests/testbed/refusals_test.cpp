#include <fmt/format.h>

#include "greenveil/base/text.hpp"
#include "greenveil/field/enrol/key_folder.hpp"
#include "greenveil/field/mqtt/broker_setup.hpp"
#include "support/rounds_rig.hpp"

namespace greenveil::test {
namespace {

/// On `secure`, with vehicles that answer any query.
class Rounds : public RoundsRig {
 protected:
  Rounds() : RoundsRig(Mechanism::kSecure, {.visit_epsilon = kNoiseless, .any_secure_query = true}) {}
};

TEST_F(Rounds, TheBrokerRefusesNoCertificateAnExpiredOneAndAStrangers) {
  const std::string message = "-m x -t " + kQueries;
  EXPECT_EQ(complaint(deployment.access("control").keys, message), "");
  EXPECT_NE(complaint({}, message), "");
  Authority(deployment.access("enrol").keys, -1).issue({Party::kControl, path("expired"), "reference"});
  EXPECT_NE(complaint(path("expired"), message), "");
  Authority::create(path("other"));
  Authority(path("other")).issue({Party::kControl, path("stranger"), "reference"});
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

TEST_F(Rounds, ARevokedCertificateIsRefusedAndOthersAreNot) {
  const std::string enrol = "greenveild enrol --keys " + deployment.access("enrol").keys.string();
  const std::string message = "-m x -t " + kQueries;
  succeed(enrol + " --issue control --out stolen --junction " + deployment.path("junction.toml").string());
  EXPECT_EQ(complaint(path("stolen"), message), "");
  succeed(fmt::format("{} --revoke-certificate stolen && cp {}/crl.pem {}", enrol,
                      deployment.access("enrol").keys.string(), deployment.access("broker").keys.string()));
  deployment.stop("broker");
  deployment.start("broker");
  EXPECT_NE(complaint(path("stolen"), message), "");
  EXPECT_EQ(complaint(deployment.access("control").keys, message), "");
}

TEST_F(Rounds, NoVehicleCanLeaveARetainedMessage) {
  const std::filesystem::path keys = deployment.access("vehicle").keys;
  const std::string invented = topics::of("invented", topics::kReply);
  EXPECT_THAT(complaint(keys, "-r -m x -t " + invented), HasSubstr("Not authorized"));
  const auto listen = [&](const std::filesystem::path& folder, const std::string& arguments) {
    return fmt::format(
        "mosquitto_sub -V 5 -h 127.0.0.1 -p {0} --cafile {1}/ca.pem --cert {1}/tls.pem --key {1}/tls.key {2}",
        deployment.access("broker").address.port, folder.string(), arguments);
  };
  // A will is published when its client dies.
  (void)shell("timeout -s KILL 1 " +
              listen(keys, "-t greenveil/j-a/round --will-retain --will-payload x --will-topic " + invented));
  EXPECT_EQ(shell(listen(deployment.access("datacentre").keys, "-W 1 -t greenveil/+/reply")).out, "");
  EXPECT_THAT(shell(listen(keys, "-C 1 -W 20 -t greenveil/+/geometry")).out, HasSubstr("approaches"));
}

TEST_F(Rounds, AFloodOfUnauthenticatedRequestsKeepsNoVehicleFromItsPseudonyms) {
  now_s = std::ceil(now_s);
  for (int count = 0; count < 2500; ++count)
    gateway.link().publish({std::string(topics::kEnrolRequest), Bytes(8)});
  const OnBoardUnit& newcomer = gateway.add("newcomer");
  run_for(0.3);
  EXPECT_EQ(deployment.metric("enrol", "refused_total"), 2500);
  EXPECT_GT(newcomer.pseudonyms(), 0);
}

TEST_F(Rounds, AnEmptyRoadIsReleasedButNotOnceRepliesCannotGetThrough) {
  first_queued_m = 5000;
  run_for(1);
  EXPECT_EQ(hold_round().value("vehicles", -1), 0);
  first_queued_m = 15;
  const std::filesystem::path rules = deployment.access("broker").keys / "access.acl";
  write_privately(rules, replace_all(read_text(rules), "topic write greenveil/+/reply", ""));
  deployment.stop("broker");
  deployment.start("broker");
  run_for(3);
  EXPECT_EQ(hold_round()["released"], false);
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
