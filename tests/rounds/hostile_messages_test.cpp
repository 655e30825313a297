#include <gtest/gtest.h>

#include "greenveil/privacy/secure/share_boxes.hpp"
#include "support/secure_round.hpp"

namespace greenveil::test {
namespace {

const Query kAskedQuery = counts_query(2, kNoiseless);

MessageType type_of(const Bytes& message) { return decode_envelope(message).type; }

TEST(HostileMessages, AChangedCutOffOrOversizedMessageIsDroppedAndCounted) {
  SecureRound round(2, kAskedQuery);
  const auto spoiled = [](const Bytes& message) {
    std::vector<Bytes> copies = {{}, Bytes(message.begin(), message.end() - 1), message, message};
    copies[2].push_back(0);
    copies[3].resize(kMaxMessageBytes + 1);
    for (size_t at = 0; at < message.size(); ++at) copies.emplace_back(message)[at] ^= 1;
    return copies;
  };
  size_t sent = 0;
  const auto release = round.run([&](size_t party, const Bytes& message) {
    for (const Bytes& copy : spoiled(message)) EXPECT_FALSE(round.parties[party].receive(copy));
    std::optional<Bytes> reply = round.parties[party].receive(message);
    for (const Bytes& copy : spoiled(reply.value())) EXPECT_FALSE(round.centre.receive(copy));
    sent += message.size() + reply->size() + 8;
    return reply;
  });
  EXPECT_EQ(release.value().sums[0].value, 2);
  EXPECT_EQ(round.centre.dropped_messages() + round.parties[0].dropped_messages() +
                round.parties[1].dropped_messages(),
            sent);
}

TEST(HostileMessages, RepeatsAndReplaysChangeNothingAndReleaseNothingTwice) {
  std::vector<Bytes> seen;
  const auto record = [&](SecureRound& round, size_t party, const Bytes& message) {
    seen.push_back(message);
    return seen.emplace_back(round.parties[party].receive(message).value());
  };
  SecureRound earlier(5, kAskedQuery, 0);
  ASSERT_TRUE(
      earlier.run([&](size_t party, const Bytes& message) { return record(earlier, party, message); }));

  // The same keys, in the next round.
  SecureRound round(5, kAskedQuery, 1);
  const auto release = round.run([&](size_t party, const Bytes& message) {
    for (const Bytes& old : seen) EXPECT_FALSE(round.centre.receive(old));
    Bytes reply = record(round, party, message);
    for (const Bytes& old : seen) EXPECT_FALSE(round.parties[party].receive(old));
    return reply;
  });
  EXPECT_EQ(release.value().sums[0].value, 5);
  for (const Bytes& old : seen) EXPECT_FALSE(round.centre.receive(old));
  EXPECT_TRUE(round.centre.close_step().empty());
  EXPECT_FALSE(round.centre.take_release());
}

TEST(HostileMessages, OneDelayedAtAnyStepGivesTheSurvivorsSum) {
  for (int late = 1; late <= kMessageTypes; ++late) {
    for (size_t victim = 0; victim < 6; ++victim) {
      SecureRound round(6, kAskedQuery);
      std::optional<Bytes> held;
      const auto release = round.run([&](size_t party, const Bytes& message) -> std::optional<Bytes> {
        const int type = static_cast<int>(type_of(message));
        if (held && type > late) round.centre.receive(round.parties[victim].receive(*held).value_or(*held));
        if (party == victim && type == late) held = message;
        if (party == victim && type == late) return std::nullopt;
        std::optional<Bytes> reply = round.parties[party].receive(message);
        if (party == victim && type + 1 == late) held = std::exchange(reply, std::nullopt);
        return reply;
      });
      EXPECT_EQ(release.value().sums[0].value, late <= 4 ? 5 : 6) << late;
    }
  }
}

TEST(HostileMessages, ForgedAndExpiredCredentialsDoNotJoin) {
  SecureRound round(3, kAskedQuery);
  round.pseudonyms[0] = enrol_locally(SigningKey(draw_key_seed(round.random)), 7, round.random);
  round.pseudonyms[1] = enrol_locally(round.authority, 6, round.random);
  round.pseudonyms[1].credential.slot = 7;
  EXPECT_EQ(round.run().value().vehicles, 1);
  EXPECT_EQ(round.centre.dropped_messages(), 2);
}

TEST(HostileCentre, VehiclesRefuseAWeakerRoundAndSpendNothing) {
  SecureRound round(20, kAskedQuery, 0, {0, 0.2});
  EXPECT_FALSE(round.run());
  EXPECT_EQ(round.trip.spent(), 0);
}

TEST(HostileCentre, CannotSeatACommitteeOfItsChoice) {
  SecureRound round(12, kAskedQuery);
  const auto release = round.run([&](size_t party, const Bytes& message) {
    if (type_of(message) != MessageType::kRoster) return round.parties[party].receive(message);
    Roster roster = decode_roster(open_signed(message, MessageType::kRoster, round.trust));
    roster.committee[0] = enrol_locally(round.authority, 7, round.random).credential;
    return round.parties[party].receive(
        encode_signed(MessageType::kRoster, encode(roster), round.keys.signing));
  });
  EXPECT_FALSE(release);
  EXPECT_EQ(round.trip.spent(), 0);
}

/// Runs a round in which the centre leaves the last `omitted` vehicles out of the bundles of members below
/// `deceived`.
std::map<MessageType, size_t> replies_when_lying(size_t deceived, size_t omitted) {
  SecureRound round(20, kAskedQuery);
  const RoundShape shape = shape_for(20, {});
  Digest context{};
  std::map<MessageType, size_t> replies;
  (void)round.run([&](size_t party, Bytes message) {
    const Envelope envelope = decode_envelope(message);
    if (envelope.type == MessageType::kRoster) context = digest_of(message);
    if (envelope.type >= MessageType::kBundle) {
      const PublicKey& member = round.pseudonyms[party].credential.key;
      const Digest label = label_of(context, envelope.type, kCentrePlace, envelope.place);
      const Bytes plain = round.keys.box.open(member, label, envelope.body);
      const bool bundle = envelope.type == MessageType::kBundle;
      std::vector<Relayed> items = decode_relayed(
          plain, shape,
          bundle ? ShareBoxes(kAskedQuery, shape, context).box_bytes(envelope.place) : kSealBytes);
      if (bundle && envelope.place < deceived) items.resize(items.size() - omitted);
      // It passes on only the endorsements that the member will accept.
      if (!bundle)
        std::erase_if(items, [&](const Relayed& item) {
          return (item.place < deceived) != (envelope.place < deceived);
        });
      message = encode(
          Envelope{envelope.type, envelope.place, round.keys.box.seal(member, label, encode(items, shape))});
    }
    std::optional<Bytes> reply = round.parties[party].receive(message);
    if (reply) ++replies[type_of(*reply)];
    return reply;
  });
  return replies;
}

TEST(HostileCentre, GetsTotalsForOneSetOfSurvivorsAtMost) {
  const RoundShape shape = shape_for(20, {});
  for (size_t deceived = 0; deceived <= shape.committee; ++deceived) {
    const size_t larger_side = std::max(deceived, shape.committee - deceived);
    EXPECT_EQ(replies_when_lying(deceived, 1)[MessageType::kTotal],
              larger_side >= shape.quorum ? larger_side : 0);
  }
}

TEST(HostileCentre, MembersRefuseTooFewSurvivors) {
  EXPECT_EQ(replies_when_lying(20, 5)[MessageType::kEndorsement], 0);
}

TEST(HostileVehicle, AnImpossibleSumIsNotReleased) {
  EXPECT_TRUE(plausible({-20, 70}, counts_query(2, 3), shape_for(50, {})));
  EXPECT_FALSE(plausible({0, 5000}, counts_query(2, 3), shape_for(50, {})));
}

}  // namespace
}  // namespace greenveil::test
