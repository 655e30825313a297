#pragma once

#include <deque>
#include <string>

#include "greenveil/datacentre/secure_centre.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/vehicle/on_board_unit.hpp"

// A program that uses only what release 4cfa6d9 installed. Built against that release, it wrote
// 4cfa6d9/messages.txt and 4cfa6d9/budget.json. Do not adapt it to later headers: it must go on compiling.

namespace greenveil::test {

/// Every message of a seeded secure round of six vehicles, and of an enrolment, in hexadecimal.
inline std::string secure_transcript() {
  Random random(1, "transcript");
  const SigningKey authority(draw_key_seed(random));
  SecureCentre::Keys keys{SigningKey(draw_key_seed(random)), BoxKey(draw_key_seed(random))};
  Trust trust(authority.public_key(), keys.signing.public_key());
  const Query query{
      {{Measure::kCount, {1, 2}}, {Measure::kQueuePosition, {3}, Motion::kQueued, 8}}, 1.5, 7.5, 2, 4};
  SecureCentre centre(keys, trust, {"a", 7, 7}, query, {});
  Budget budget;
  std::deque<Pseudonym> pseudonyms;
  std::deque<SecureParty> parties;
  for (uint16_t link = 0; link < 6; ++link) {
    const auto measure = [link](const Query& asked) { return answer(asked, {link, 18.75, 0, 5}); };
    parties.emplace_back(SecureParty::Means{pseudonyms.emplace_back(enrol_locally(authority, 7, random)),
                                            trust,
                                            {budget, budget},
                                            random,
                                            {},
                                            measure});
  }
  std::string text;
  for (std::vector<SecureCentre::Outgoing> step = {{std::nullopt, centre.invitation()}}; !step.empty();
       step = centre.close_step()) {
    for (const auto& [place, message] : step) {
      text += to_hex(message) + "\n";
      for (SecureParty& party : parties) {
        if (place && place != party.place()) continue;
        const Bytes reply = party.receive(message).value();
        centre.receive(reply);
        text += to_hex(reply) + "\n";
      }
    }
  }
  const Release release = centre.take_release().value();
  for (const NoisySum& sum : release.sums) text += std::to_string(sum.value) + "\n";
  text += to_hex(seal_request({7, {authority.public_key()}}, authority, pseudonyms[0].key,
                              keys.box.public_key())) +
          "\n";
  return text + to_hex(sign_geometry("{}", authority)) + "\n";
}

/// A unit with a budget of 3 a visit and 6 a trip is asked twice, in a secure round of its own, whether it is
/// on the reference junction's western approach. Returns what it spent, by what it last stored.
inline std::string budget_after_two_rounds(const std::string& stored_before) {
  Random random(1, "unit");
  const SigningKey authority(draw_key_seed(random));
  SecureCentre::Keys keys{SigningKey(draw_key_seed(random)), BoxKey(draw_key_seed(random))};
  BoxKey enrolment(draw_key_seed(random));
  Trust trust(authority.public_key(), keys.signing.public_key());
  const TrustAnchors anchors{authority.public_key(), enrolment.public_key(), keys.signing.public_key()};
  std::string stored;
  OnBoardUnit unit({SigningKey(draw_key_seed(random)),
                    anchors,
                    {.visit_epsilon = 3, .trip_epsilon = 6},
                    stored_before,
                    [&](const std::string& text) { stored = text; }});
  unit.receive(topics::of("reference", topics::kGeometry),
               sign_geometry(to_text(to_json(map_of(reference_site())), -1), authority), 0);
  double now_s = 1'000'000;
  const auto pass_on = [&](SecureCentre* centre) {
    unit.observe({std::nullopt, {-40, -5}, 0, 90, Turn::kThrough}, now_s += 0.125);
    for (const Publication& message : unit.outgoing(now_s)) {
      if (message.topic != topics::kEnrolRequest) {
        centre->receive(message.payload);
        continue;
      }
      const auto [one_time, identity, request] = open_request(message.payload, enrolment);
      EnrolGrant grant{request.first_slot};
      for (const PublicKey& key : request.keys) {
        const auto slot = static_cast<uint32_t>(request.first_slot + grant.signatures.size());
        grant.signatures.push_back(issue_credential(authority, key, slot).signature);
      }
      unit.receive(grant_topic(one_time), seal_grant(grant, enrolment, one_time), now_s);
    }
  };
  for (int round = 0; round < 2; ++round) {
    now_s += 2;
    pass_on(nullptr);
    SecureCentre centre(keys, trust, {"reference", slot_at(now_s), slot_at(now_s)},
                        {{{Measure::kCount, {10, 11}}}, 3}, {});
    for (std::vector<SecureCentre::Outgoing> step = {{std::nullopt, centre.invitation()}}; !step.empty();
         step = centre.close_step()) {
      const auto& [place, message] = step.front();
      unit.receive(place ? topics::of_member("reference", *place) : topics::of("reference", topics::kRound),
                   message, now_s);
      pass_on(&centre);
    }
    if (centre.take_release().value().vehicles != 1) throw std::logic_error("the unit took no part");
  }
  return stored;
}

}  // namespace greenveil::test
