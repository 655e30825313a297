#pragma once

#include "greenveil/base/files.hpp"
#include "greenveil/field/datacentre/round_host.hpp"
#include "greenveil/field/enrol/issuer.hpp"
#include "greenveil/field/enrol/witness.hpp"
#include "greenveil/helper/helper.hpp"
#include "greenveil/vehicle/on_board_unit.hpp"
#include "support/errors.hpp"
#include "support/secure_round.hpp"
#include "support/sites.hpp"

namespace greenveil::test {

/// One vehicle, the authority and both servers, with no broker between them.
class UnitRig : public testing::Test {
 protected:
  explicit UnitRig(Mechanism mechanism = Mechanism::kSecure) {
    registry.add("car", identity.public_key());
    if (mechanism == Mechanism::kTwoServer) name_the_helper();
    restart();
  }

  void name_the_helper() {
    ++servers.edition;
    servers.helpers = {helpers_identity.public_key()};
    host.name_helpers(servers.helpers);
  }

  [[nodiscard]] Bytes geometry(const Site& site = reference_site()) const {
    Json line = to_json(map_of(site));
    if (servers.edition > 0) line.update(to_json(servers));
    return sign_geometry(to_text(line, -1), authority);
  }

  void hear_geometry(const Bytes& message) {
    unit->receive(topics::of("reference", topics::kGeometry), message, now_s);
  }

  void restart(const VehiclePolicy& policy = {kNoiseless}, const std::optional<Bytes>& first_geometry = {}) {
    const auto store = [this](const std::string& text) {
      if (disk_full) throw std::runtime_error("full");
      stored = text;
      ++writes;
    };
    unit.emplace(OnBoardUnit::Setup{identity,
                                    {authority.public_key(), enrolment.public_key(), centre.public_key()},
                                    policy,
                                    stored,
                                    store});
    hear_geometry(first_geometry.value_or(geometry()));
    while (unit->pseudonyms() == 0) run_for(1);
    run_for(70);
  }

  void run_for(double seconds) {
    for (long tick = std::lround(10 * seconds); tick > 0; --tick) {
      unit->observe(fix, now_s += 0.1);
      if (!servers.helpers.empty() && helper_is_up && tick % 10 == 0)
        host.hear_offer(encode(helper.offer(slot_at(now_s) + 10)), now_s);
      std::vector<Publication> down;
      for (EndedRound& round : host.advance(now_s, down)) ended = round;
      for (const Publication& message : down) send_down(message);
      for (const Publication& message : unit->outgoing(now_s)) send_up(message);
    }
  }

  void send_down(const Publication& message) {
    sent_down.push_back(message);
    if (topics::junction_in(message.topic, topics::kHelperRequest)) {
      if (helper_is_up)
        host.hear_helper("reference", helper.answer(helper.accept(message.payload, random))->message);
      return;
    }
    unit->receive(message.topic, message.payload, now_s);
    if (!authority_is_up || centre_is_deaf || !topics::junction_in(message.topic, topics::kRound)) return;
    if (const std::optional<Publication> echo = echo_of(message, authority, trust, now_s))
      host.receive("reference", echo->payload);
  }

  void send_up(const Publication& message) {
    sent_up.push_back(message);
    try {
      if (message.topic != topics::kEnrolRequest) {
        if (!centre_is_deaf) host.receive("reference", message.payload);
      } else if (authority_is_up) {
        const Publication grant = issuer.answer(message.payload, now_s);
        unit->receive(grant.topic, grant.payload, now_s);
      }
    } catch (const BadMessage&) {
      return;
    }
  }

  void open(const Query& query = western_count(kNoiseless), std::optional<Mechanism> mechanism = {}) {
    host.open("reference", encode(RoundOrder{slot_at(now_s), query, mechanism}), now_s);
  }

  /// The released count, or -1.
  double ask(const Query& query = western_count(kNoiseless), std::optional<Mechanism> mechanism = {}) {
    open(query, mechanism);
    run_for(2);
    return ended.release ? ended.release->sums[0].value : -1;
  }

  void drive_away_and_back() {
    fix.point.x_m -= 700;
    run_for(kShortestVisitS);
    fix.point.x_m += 700;
    run_for(1);
  }

  ScratchDirectory scratch;
  Random random{1, "test"};
  SigningKey identity{draw_key_seed(random)};
  SigningKey authority{draw_key_seed(random)};
  SigningKey centre{draw_key_seed(random)};
  SigningKey helpers_identity{draw_key_seed(random)};
  BoxKey enrolment{draw_key_seed(random)};
  Servers servers{1, {centre.public_key()}};
  Trust trust{authority.public_key(), centre.public_key()};
  Registry registry{scratch.path() / "registry.db"};
  Issuer issuer{authority, enrolment, registry};
  RoundHost host{centre, authority.public_key(), {}, Random(1, "host")};
  Helper helper{helpers_identity, draw_key_seed(random), trust};
  std::optional<OnBoardUnit> unit;
  double now_s = 1'000'000.05;
  Fix fix = queued_from_the_west(20);
  std::string stored;
  int writes = 0;
  bool disk_full = false;
  bool helper_is_up = true;
  bool authority_is_up = true;
  bool centre_is_deaf = false;
  EndedRound ended;
  std::vector<Publication> sent_up;
  std::vector<Publication> sent_down;
};

class OnEitherMechanism : public UnitRig, public testing::WithParamInterface<Mechanism> {
 protected:
  OnEitherMechanism() : UnitRig(GetParam()) {}
};

inline const auto kEitherMechanism = testing::Values(Mechanism::kSecure, Mechanism::kTwoServer);

inline std::string label_for(const testing::TestParamInfo<Mechanism>& given) {
  return given.param == Mechanism::kSecure ? "Secure" : "TwoServer";
}

}  // namespace greenveil::test
