#include "greenveil/base/text.hpp"
#include "greenveil/datacentre/leader.hpp"
#include "greenveil/field/enrol/key_folder.hpp"
#include "support/released.hpp"
#include "support/rounds_rig.hpp"

namespace greenveil::test {
namespace {

namespace fs = std::filesystem;
using two_server::Type;

const std::string kRequests = topics::of("reference", topics::kHelperRequest);
const std::string kAnswers = topics::of("reference", topics::kHelperAnswer);

/// The test also listens between the servers, with the keys of each.
class TwoServerField : public RoundsRig {
 protected:
  TwoServerField() : RoundsRig(Mechanism::kTwoServer) {
    as_leader.subscribe(kAnswers);
    as_leader.subscribe(std::string(topics::kHelperOffer));
    as_helper.subscribe(kRequests);
    links.insert(links.end(), {&as_leader, &as_helper});
    also_each_turn = [this] {
      for (BrokerLink* link : {&as_leader, &as_helper})
        std::ranges::move(link->poll(now_s), std::back_inserter(traffic));
    };
    run_for(2);
  }

  [[nodiscard]] std::vector<Bytes> seen(Type type) const {
    std::vector<Bytes> messages;
    for (const Publication& message : traffic) {
      if (two_server::type_of(message.payload) == type) messages.push_back(message.payload);
    }
    return messages;
  }

  [[nodiscard]] size_t distinct(Type type) const {
    const std::vector<Bytes> messages = seen(type);
    return std::set(messages.begin(), messages.end()).size();
  }

  void back_up(const std::string& role) {
    deployment.stop(role);
    fs::copy_file(store_of(role), path("backup.db"));
    deployment.start(role);
    run_for(4);
  }

  /// Only the time to connect passes, so no check of the clock can help it.
  void crash(const std::string& role, bool from_backup) {
    deployment.stop(role, SIGKILL);
    if (from_backup) {
      for (const char* ending : {"-wal", "-shm"}) fs::remove(store_of(role).string() + ending);
      fs::copy_file(path("backup.db"), store_of(role), fs::copy_options::overwrite_existing);
    }
    deployment.start(role);
    run_for(0.2);
  }

  [[nodiscard]] fs::path store_of(const std::string& role) const {
    return deployment.path(role == "helper" ? "answers.db" : "releases.db");
  }

  BrokerLink as_leader{deployment.access("datacentre")};
  BrokerLink as_helper{deployment.access("helper")};
};

TEST_F(TwoServerField, EachVehicleSendsOneMessageAndBothServersKeepARecord) {
  traffic.clear();
  const Json outcome = hold_round();
  EXPECT_EQ(outcome["sums"][0], kVehicles);
  EXPECT_EQ(outcome["mechanism"], "two-server");
  EXPECT_EQ(std::ranges::count(traffic, kReplies, &Publication::topic), kVehicles);
  EXPECT_EQ(stored_releases(deployment).at(0)["mechanism"], "two-server");
  const Json answers = Json::parse(
      succeed("greenveild helper --show answers --id reference --store " + store_of("helper").string()));
  EXPECT_EQ(answers.at(0)["accepted"], kVehicles);
  EXPECT_EQ(deployment.metric("helper", R"(reports_total{verdict="accepted"})"), kVehicles);
  EXPECT_THAT(log_of("datacentre"), testing::Not(HasSubstr("no_helper")));

  deployment.stop_all();
  std::string kept;
  for (const char* file : {"releases.db", "answers.db", "helper.log", "datacentre.log"})
    kept += read_bytes(deployment.path(file), kMaxTextFileBytes);
  for (const Bytes& report : seen(Type::kReport)) {
    const ByteView key = ByteView(report).subspan(4, sizeof(PublicKey));
    EXPECT_TRUE(kept.find(text_of(key)) == std::string::npos && kept.find(to_hex(key)) == std::string::npos);
  }
}

TEST_F(TwoServerField, OnlyEachServerCanSpeakForItself) {
  for (const auto& [role, topic] : std::vector<std::pair<std::string, std::string>>{
           {"datacentre", std::string(topics::kHelperOffer)},
           {"datacentre", kAnswers},
           {"vehicle", kRequests},
           {"helper", kRequests},
           {"helper", topics::of("reference", topics::kRound)},
           {"helper", topics::of("reference", topics::kRelease)}})
    EXPECT_THAT(complaint(deployment.access(role).keys, "-m x -t " + topic), HasSubstr("Not authorized"))
        << role << topic;
  expect_refusal("greenveild helper --store a.db --keys " + deployment.access("datacentre").keys.string(),
                 "not a helper's keys");
}

TEST_F(TwoServerField, LyingVehiclesAreCountedAndTheOthersSumIsRight) {
  open();
  const TrustAnchors anchors = read_anchors(deployment.access("vehicle").keys);
  Trust trust(anchors.authority, anchors.centre);
  const two_server::Terms terms = two_server::Terms::open(seen(Type::kInvitation).back(), trust);
  Random random(1, "liar");
  for (const int nothing : {-999, 1}) {
    Pseudonym liar =
        enrol_locally(deployment.authority().signing_key(), terms.invitation().round.slot, random);
    const prio3::Vector lie = {prio3::Field::of(nothing == 1 ? 1 : 1000), prio3::Field::of_signed(nothing)};
    gateway.link().publish({kReplies, encode(terms.report(lie, liar, random))});
  }
  gateway.link().publish({kReplies, Bytes(700, 9)});
  run_for(0.9);
  EXPECT_EQ(outcomes.back()["sums"][0], kVehicles);
  EXPECT_EQ(outcomes.back()["vehicles"], kVehicles);
  EXPECT_EQ(deployment.metric("datacentre", "reports_rejected_total"), 3);
  EXPECT_EQ(deployment.metric("helper", R"(reports_total{verdict="rejected"})"), 2);
}

TEST_F(TwoServerField, AHostileLeaderGetsOneSumHoweverTheHelperIsRestarted) {
  deployment.stop("datacentre");
  back_up("helper");
  Random random(1, "leader");
  CentreKeys keys{SigningKey(read_seed(deployment.access("datacentre").keys / kSigningSeed)),
                  BoxKey(draw_key_seed(random))};
  Trust trust(deployment.authority().signing_key().public_key(), keys.signing.public_key());
  for (const bool from_backup : {false, true}) {
    const two_server::Offer offer = two_server::decode_offer(seen(Type::kOffer).back());
    const RoundId round{"reference", slot_at(now_s), slot_at(now_s)};
    Leader all(keys, trust, round, western_count(0.01), offer);
    Leader one(keys, trust, round, western_count(0.01), offer);
    traffic.clear();
    as_leader.publish({topics::of("reference", topics::kRound), all.invitation()});
    run_for(0.2);
    for (const Bytes& report : seen(Type::kReport)) all.receive(report);
    one.receive(seen(Type::kReport).at(0));
    const auto ask_both = [&] {
      for (Leader* leader : {&all, &one}) as_leader.publish({kRequests, leader->close().value()});
      run_for(0.2);
    };
    ask_both();
    crash("helper", from_backup);
    ask_both();
    EXPECT_EQ(distinct(Type::kAnswer), 1);
    EXPECT_EQ(seen(Type::kAnswer).size(), from_backup ? 1 : 2)
        << "a store that is kept gives the same bytes again";
    run_for(2);
  }
}

class Crashing : public TwoServerField, public testing::WithParamInterface<std::tuple<std::string, bool>> {};

TEST_P(Crashing, AtEachStepPutsNoReportInTwoSumsAndRoundsComeBack) {
  const auto& [role, from_backup] = GetParam();
  back_up(role);
  // Invited, reports sent, reports held, helper asked, and released.
  for (const double elapsed_s : {0.0, 0.1, 0.3, 0.4, 0.5}) {
    traffic.clear();
    outcomes.clear();
    open(western_count(1));
    run_for(elapsed_s);
    crash(role, from_backup);
    // Everything is said again to the new run.
    for (const Publication& message : std::vector(traffic)) {
      BrokerLink* link = message.topic == kQueries   ? &control
                         : message.topic == kReplies ? &gateway.link()
                                                     : &as_leader;
      if (message.topic == kQueries || message.topic == kReplies || message.topic == kRequests)
        link->publish(message);
    }
    run_for(4);
    EXPECT_LE(distinct(Type::kAnswer), 1) << elapsed_s;
    EXPECT_LE(distinct(Type::kInvitation), 1) << elapsed_s;
    EXPECT_THAT(
        std::ranges::count_if(outcomes, [](const Json& outcome) { return outcome["released"] == true; }),
        testing::AllOf(testing::Le(1), testing::Ge(elapsed_s < 0.5 ? 0 : 1)));
    EXPECT_EQ(hold_round(western_count(1)).value("vehicles", 0), kVehicles) << elapsed_s;
    run_for(1);
  }
}

INSTANTIATE_TEST_SUITE_P(EitherServer, Crashing,
                         testing::Combine(testing::Values("helper", "datacentre"), testing::Bool()),
                         [](const auto& given) {
                           return std::get<0>(given.param) + (std::get<1>(given.param) ? "FromABackup" : "");
                         });

/// Key folders and a broker's set-up as release 4cfa6d9 left them.
class Upgrading : public RoundsRig {
 protected:
  Upgrading() : RoundsRig(Mechanism::kSecure, {kNoiseless}, put_in_released_layout) {}

  static void put_in_released_layout(Deployment& deployment) {
    for (const fs::path& folder : fs::directory_iterator(deployment.path("keys")))
      put_anchors_in_released_layout(folder);
    const BrokerAccess broker = deployment.access("broker");
    write_privately(broker.keys / "access.acl", read_text(released("access.acl")));
    fs::remove(broker.keys / kRevocationList);
    std::string configuration = read_text(released("mosquitto.conf"));
    configuration = replace_all(configuration, "/var/lib/greenveil-broker", broker.keys.string());
    write_atomically(broker.keys / "mosquitto.conf",
                     replace_all(configuration, "8883", std::to_string(broker.address.port)));
  }
};

TEST_F(Upgrading, KeepsWorkingOnSecureWithAWarningUntilAHelperIsAdded) {
  EXPECT_THAT(log_of("datacentre"),
              HasSubstr(R"("level":"warning","role":"datacentre","event":"no_helper")"));
  EXPECT_EQ(hold_round()["sums"][0], kVehicles);
  EXPECT_EQ(outcomes.back()["mechanism"], "secure");
  first_queued_m = 5000;
  run_for(kShortestVisitS);
  EXPECT_EQ(hold_round().value("vehicles", -1), 0) << "an empty road must still be told";
  first_queued_m = 15;

  const BrokerAccess broker = deployment.access("broker");
  const std::string enrol = "greenveild enrol --keys " + deployment.access("enrol").keys.string();
  succeed(fmt::format("{} --issue broker --broker {} --out {}", enrol, broker.address.text(),
                      broker.keys.string()));
  succeed(enrol + " --issue helper --out " + deployment.access("helper").keys.string());
  deployment.stop("broker");
  for (const char* service : {"broker", "helper"}) deployment.start(service);
  run_for(5);
  EXPECT_EQ(hold_round()["sums"][0], kVehicles);
  EXPECT_EQ(outcomes.back()["mechanism"], "two-server");
}

}  // namespace
}  // namespace greenveil::test
