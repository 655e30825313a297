#include <algorithm>
#include <memory>

#include "greenveil/audit/games.hpp"
#include "greenveil/datacentre/centre_keys.hpp"
#include "greenveil/privacy/secure/shamir.hpp"
#include "greenveil/privacy/secure/share_boxes.hpp"
#include "greenveil/vehicle/secure_party.hpp"

namespace greenveil {
namespace {

/// The largest roster that two credentials can open, with no dropouts, so that the noise is spread thinnest.
constexpr RoundShape kShape{.roster = 10, .colluders = 1, .dropouts = 0, .committee = 2, .quorum = 2};
constexpr size_t kTargetPlace = 2;

class InventedRoster {
 public:
  InventedRoster(Subject subject, const AuditSettings& settings)
      : subject_(subject), settings_(settings), keys_(settings.seed, "keys"), noise_(settings.seed, "noise") {
    // The centre waits for a round in which its own two draw the lowest lots.
    while (lot(committee_[0]) > lot(committee_[1]) || lot(committee_[1]) > lot(target_)) ++round_.number;
  }

  Scores play(bool target_answers) {
    const Query count{{Cell{}}, settings_.epsilon};
    const Query copies{
        .cells = std::vector<Cell>(kMaxCells), .epsilon = kLeastEpsilon, .sensitivity = kMaxCells};
    const std::vector<int64_t> one = read_answer(count, target_answers);
    const std::vector<int64_t> many = read_answer(copies, target_answers);
    // A thin share of the noise is often exactly zero, however wide it is.
    return {one.empty() ? 0 : static_cast<double>(one[0]),
            static_cast<double>(std::ranges::count(many, 1) - std::ranges::count(many, 0))};
  }

 private:
  [[nodiscard]] uint64_t lot(const Pseudonym& pseudonym) const {
    return lot_of(round_, pseudonym.credential.key);
  }

  /// The target's cells under its own share of the noise, or none if it refuses.
  std::vector<int64_t> read_answer(const Query& query, bool target_answers) {
    Budget visit(settings_.epsilon);
    Budget trip;
    const auto measure = [&](const Query&) {
      return std::vector<double>(query.cells.size(), target_answers);
    };
    const bool has_policy = subject_ != Subject::kInventedRoster;
    SecureParty party({target_,
                       trust_,
                       {visit, trip},
                       noise_,
                       Tolerance{},
                       measure,
                       has_policy ? std::optional(settings_.epsilon) : std::nullopt,
                       subject_ == Subject::kSecure});

    const Bytes invitation =
        encode_signed(MessageType::kInvitation, encode(Invitation{round_, centre_.box.public_key(), query}),
                      centre_.signing);
    Roster roster{digest_of(invitation),
                  kShape,
                  {lot(committee_[0]), lot(committee_[1]), lot(target_)},
                  {committee_[0].credential, committee_[1].credential}};
    while (roster.lots.size() < kShape.roster) roster.lots.push_back(roster.lots.back() + 1);
    const Bytes message = encode_signed(MessageType::kRoster, encode(roster), centre_.signing);
    const std::optional<Bytes> reply = party.receive(invitation) ? party.receive(message) : std::nullopt;
    return reply ? open(*reply, query, digest_of(message)) : std::vector<int64_t>();
  }

  std::vector<int64_t> open(ByteView reply, const Query& query, const Digest& context) {
    const PublicKey& sender = target_.credential.key;
    const Bytes pieces =
        centre_.box.open(sender, label_of(context, MessageType::kShares, kTargetPlace, kCentrePlace),
                         decode_envelope(reply).body);
    const ShareBoxes boxes(query, kShape, context);
    Reader reader(pieces);
    std::map<size_t, Elements> shares;
    for (size_t member = 0; member < kShape.committee; ++member)
      shares[member] = boxes.open(reader.view(boxes.box_bytes(member)), sender, kTargetPlace,
                                  committee_[member].key, member);
    const PrimeField field = field_for(query, kShape);
    std::vector<int64_t> cells;
    for (const uint64_t element : shamir_combine(field, shares)) cells.push_back(field.decode(element));
    return cells;
  }

  Subject subject_;
  AuditSettings settings_;
  Random keys_;
  Random noise_;
  SigningKey authority_{draw_key_seed(keys_)};
  CentreKeys centre_{SigningKey(draw_key_seed(keys_)), BoxKey(draw_key_seed(keys_))};
  Trust trust_{authority_.public_key(), centre_.signing.public_key()};
  RoundId round_{"audited"};
  Pseudonym target_ = enrol_locally(authority_, round_.slot, keys_);
  std::array<Pseudonym, 2> committee_ = {enrol_locally(authority_, round_.slot, keys_),
                                         enrol_locally(authority_, round_.slot, keys_)};
};

}  // namespace

Game invented_roster_game(Subject subject, const AuditSettings& settings) {
  return [game = std::make_shared<InventedRoster>(subject, settings)](bool target_answers) {
    return game->play(target_answers);
  };
}

}  // namespace greenveil
