#include <algorithm>
#include <memory>
#include <numeric>

#include "greenveil/audit/games.hpp"
#include "greenveil/privacy/secure/shamir.hpp"
#include "greenveil/privacy/secure/share_boxes.hpp"
#include "greenveil/rounds/secure_rounds.hpp"

namespace greenveil {
namespace {

constexpr int kRoundsInAVisit = 2;
constexpr uint64_t kOverBound = 5;

/// What the adversary learns of the target in one round.
struct View {
  double release = 0;  ///< Less the colluders' own noise.
  double shares = 0;   ///< The colluders' shares of the target's answer, combined as if they were enough.
  double bytes = 0;    ///< Sent by the target.
};

class SecureGame {
 public:
  SecureGame(Subject subject, const AuditSettings& settings)
      : subject_(subject),
        settings_(settings),
        rounds_(subject == Subject::kNoThreshold ? Tolerance{0, 0} : settings.tolerance,
                Random(settings.seed, "keys")),
        shape_(rounds_.shape(settings.vehicles)),
        colluders_(shape_for(settings.vehicles, settings.tolerance).colluders),
        honest_noise_(settings.seed, "noise"),
        colluders_noise_(settings.seed, "colluders"),
        replica_(settings.seed, "colluders") {
    // The faults are made from outside, so that the real code has no switch for them. Charging a multiple of
    // the price to the same multiple of the budget gives less noise, or with a wider bound, the same noise
    // and no clipping.
    const uint64_t multiple = subject == Subject::kHalfNoise    ? 2
                              : subject == Subject::kNoClipping ? kOverBound
                                                                : 1;
    query_.cells = {{Measure::kCount, {}, Motion::kAny, kOverBound}};
    query_.epsilon = settings.epsilon * static_cast<double>(multiple);
    query_.sensitivity = subject == Subject::kNoClipping ? kOverBound : 1;
  }

  Scores play(bool target_answers) {
    Budget visit(query_.epsilon);
    std::vector<View> views;
    for (int round = 0; round < kRoundsInAVisit; ++round) {
      if (subject_ == Subject::kNoLedger) visit = Budget(query_.epsilon);
      views.push_back(play_round(target_answers ? kOverBound : 0, visit));
    }
    const View& first = views.front();
    const View& last = views.back();
    Scores scores = visit_scores(first.release, last.release);
    scores.insert(scores.end(), {first.shares, first.bytes + last.bytes});
    return scores;
  }

 private:
  View play_round(double value, Budget& visit) {
    std::vector<size_t> roster(settings_.vehicles);
    std::iota(roster.begin(), roster.end(), 0);
    roster = rounds_.next_roster(roster);
    const size_t target = roster[colluders_];

    Budget unlimited;
    std::vector<Participant> participants;
    for (size_t vehicle = 0; vehicle < roster.size(); ++vehicle) {
      const auto place = static_cast<size_t>(std::ranges::find(roster, vehicle) - roster.begin());
      const bool drops = place >= shape_.least_survivors() && vehicle != target;
      participants.push_back({{vehicle == target ? value : 0},
                              {vehicle == target ? visit : unlimited, unlimited},
                              place < colluders_ ? colluders_noise_ : honest_noise_,
                              drops ? std::optional(MessageType::kShares) : std::nullopt});
    }

    View view;
    Digest context{};
    const auto tap = [&](size_t vehicle, const Bytes& message) {
      const MessageType type = decode_envelope(message).type;
      if (vehicle != target) return;
      if (type == MessageType::kRoster) context = digest_of(message);
      if (type == MessageType::kShares)
        view.shares = combine_shares(decode_envelope(message).body, context, roster);
      view.bytes += static_cast<double>(message.size());
    };
    const auto release = settings_.skip_crypto ? rounds_.emulate(query_, participants)
                                               : rounds_.run(query_, participants, tap);
    view.release = release.value().sums[0].value;
    const NoiseShare share = noise_for(query_, shape_);
    for (size_t colluder = 0; colluder < colluders_; ++colluder)
      view.release -= static_cast<double>(share.draw(replica_));
    return view;
  }

  /// Opens the target's message with the keys of the centre and of the colluders.
  double combine_shares(ByteView sealed, const Digest& context, const std::vector<size_t>& roster) {
    const size_t place = colluders_;
    const PublicKey sender = rounds_.pseudonym(roster[place]).credential.key;
    const Bytes pieces = rounds_.centre_keys().box.open(
        sender, label_of(context, MessageType::kShares, place, kCentrePlace), sealed);
    const PrimeField field = field_for(query_, shape_);
    std::map<size_t, Elements> shares;
    const ShareBoxes boxes(query_, shape_, context);
    Reader reader(pieces);
    for (size_t member = 0; member < std::min(colluders_, shape_.committee); ++member) {
      shares[member] = boxes.open(reader.view(boxes.box_bytes(member)), sender, place,
                                  rounds_.pseudonym(roster[member]).key, member);
    }
    return shares.empty() ? 0 : static_cast<double>(field.decode(shamir_combine(field, shares)[0]));
  }

  Subject subject_;
  AuditSettings settings_;
  SecureRounds rounds_;
  RoundShape shape_;
  size_t colluders_;
  Query query_;
  Random honest_noise_;
  Random colluders_noise_;
  Random replica_;  ///< Kept in step with the colluders' noise, to recall it.
};

}  // namespace

Game secure_game(Subject subject, const AuditSettings& settings) {
  return [game = std::make_shared<SecureGame>(subject, settings)](bool target_answers) {
    return game->play(target_answers);
  };
}

}  // namespace greenveil
