#include "greenveil/field/datacentre/round_host.hpp"

#include <array>
#include <utility>

namespace greenveil {
namespace {

/// From the invitation, when joining, shares, endorsements and totals close. A step that is complete closes
/// sooner.
constexpr std::array<double, 4> kDeadlinesS = {0.2, 0.6, 0.7, 0.8};
constexpr double kRoundingS = 1e-3;
constexpr size_t kMaxReplyBytes = size_t{512} << 10;
/// Each costs a signature check at worst, so past this one junction's flood would slow the others.
constexpr size_t kMostRefusals = 500;

}  // namespace

struct RoundHost::Round {
  Round(const RoundHost& host, const KeySeed& seed, const std::string& junction, RoundOrder given,
        double now_s)
      : order(std::move(given)),
        keys{host.centre_, BoxKey(seed)},
        trust(host.authority_, host.centre_.public_key()),
        centre(keys, trust, {junction, order.round, order.round}, order.query, host.tolerance_),
        opened_s(now_s) {}

  RoundOrder order;
  SecureCentre::Keys keys;
  Trust trust;
  SecureCentre centre;
  double opened_s;
  bool invited = false;
  size_t step = 0;
};

RoundHost::RoundHost(SigningKey centre, const PublicKey& authority, const Tolerance& tolerance, Random random)
    : centre_(std::move(centre)), authority_(authority), tolerance_(tolerance), random_(std::move(random)) {}

void RoundHost::note_start(double now_s) {
  // An earlier run of this service may have held any round before this one.
  if (!first_round_) first_round_ = slot_at(now_s) + kClockLeewaySlots + 1;
}

void RoundHost::open(const std::string& junction, ByteView message, double now_s) {
  note_start(now_s);
  RoundOrder order = decode_order(message);
  expect(is_current(order.round, now_s), "for another time");
  expect(order.round >= first_round_.value(), "from before this service started");
  expect(order.round > last_rounds_[junction] && !rounds_.contains(junction), "repeated or too frequent");
  last_rounds_[junction] = order.round;
  rounds_[junction] =
      std::make_shared<Round>(*this, draw_key_seed(random_), junction, std::move(order), now_s);
}

void RoundHost::receive(const std::string& junction, ByteView reply) {
  expect(reply.size() <= kMaxReplyBytes, "oversized");
  const auto found = rounds_.find(junction);
  // Totals past the quorum come after the round has ended, and are no fault.
  if (found == rounds_.end() && decode_envelope(reply).type == MessageType::kTotal) return;
  expect(found != rounds_.end(), "no round is open");
  SecureCentre& centre = found->second->centre;
  expect(centre.dropped_messages() < kMostRefusals, "too frequent");
  expect(centre.receive(reply), "not authentic, repeated or out of turn");
}

bool RoundHost::advance(const std::string& junction, Round& round, double now_s,
                        std::vector<Publication>& outgoing) {
  if (!std::exchange(round.invited, true))
    outgoing.push_back({topics::of(junction, topics::kRound), round.centre.invitation()});
  if (std::abs(now_s - round.opened_s) < kDeadlinesS.at(round.step) - kRoundingS &&
      !round.centre.step_complete())
    return true;
  ++round.step;
  std::vector<SecureCentre::Outgoing> next = round.centre.close_step();
  for (auto& [place, message] : next)
    outgoing.push_back({place ? topics::of_member(junction, *place) : topics::of(junction, topics::kRound),
                        std::move(message)});
  return !next.empty();
}

std::vector<EndedRound> RoundHost::advance(double now_s, std::vector<Publication>& outgoing) {
  note_start(now_s);
  std::vector<EndedRound> ended;
  std::erase_if(rounds_, [&](const auto& entry) {
    Round& round = *entry.second;
    if (advance(entry.first, round, now_s, outgoing)) return false;
    const bool empty_zone = round.centre.joined() == 0;
    ended.push_back({entry.first, round.order,
                     empty_zone ? Release{std::vector<NoisySum>(round.order.query.cells.size())}
                                : round.centre.take_release(),
                     now_s - round.opened_s});
    return true;
  });
  return ended;
}

}  // namespace greenveil
