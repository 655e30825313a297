#include "greenveil/vehicle/on_board_unit.hpp"

#include <utility>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

/// Shares leave this long after the roster came, so that the time taken to answer does not show.
constexpr double kAnswerHoldS = 0.1;
constexpr double kLongestRoundS = 1;
constexpr double kStoreEveryS = 300;
constexpr double kRoundingS = 1e-3;

}  // namespace

OnBoardUnit::OnBoardUnit(Setup setup)
    : setup_(std::move(setup)),
      stock_(setup_.identity, setup_.anchors.enrolment),
      book_(setup_.policy.visit_epsilon, setup_.policy.trip_epsilon, setup_.stored_budget) {
  require_range("epsilon", setup_.policy.visit_epsilon, 0, kMostEpsilon);
  require_range("the colluding share", setup_.policy.tolerance.colluding, 0, 1);
  if (!setup_.store_budget) reject("an on-board unit needs somewhere to store its budget");
  if (!setup_.trust) setup_.trust = std::make_shared<Trust>(setup_.anchors.authority, setup_.anchors.centre);
}

void OnBoardUnit::observe(const Fix& fix, double now_s) {
  whereabouts_.observe(fix, now_s);
  const auto left = [&](const std::string& junction) {
    return !(round_ && junction == junction_) && whereabouts_.has_left(junction);
  };
  if (book_.move_on(now_s, left) || now_s - stored_s_ >= kStoreEveryS) store(now_s);
}

void OnBoardUnit::receive(std::string_view topic, ByteView payload, double now_s) {
  try {
    if (topics::junction_in(topic, topics::kGeometry)) {
      learn(site_map_from(parse_message(open_geometry(payload, setup_.anchors.authority))));
    } else if (topic == stock_.awaited_topic()) {
      stock_.accept(payload);
    } else if (round_topics().contains(std::string(topic))) {
      if (decode_envelope(payload).type == MessageType::kInvitation) accept_invitation(payload, now_s);
      if (round_) take_turn(payload, now_s);
    }
  } catch (const BadMessage&) {
    ++counts_.messages_refused;
  } catch (const InputError&) {
    ++counts_.messages_refused;
  } catch (const Json::exception&) {
    ++counts_.messages_refused;
  }
}

void OnBoardUnit::accept_invitation(ByteView message, double now_s) {
  const RoundId id = decode_invitation(open_signed(message, MessageType::kInvitation, *setup_.trust)).round;
  expect(id.junction == junction_, "for another junction");
  // The number goes into the draw of the committee, so the centre may not choose it.
  expect(id.number == id.slot && is_current(id.slot, now_s), "for another time");
  std::optional<Pseudonym> pseudonym = stock_.take(id.slot);
  expect(pseudonym.has_value(), "no unused pseudonym for its slot");
  round_.reset();
  round_.emplace(Round{std::move(*pseudonym), now_s});
  round_->party.emplace(
      SecureParty::Means{round_->pseudonym, *setup_.trust, book_.ledger(id.junction), setup_.random,
                         setup_.policy.tolerance, [this](const Query& query) {
                           return answer(query, whereabouts_.state_at(*junction_, round_->invited_s));
                         }});
  ++counts_.rounds_joined;
}

void OnBoardUnit::take_turn(ByteView message, double now_s) {
  std::optional<Bytes> reply = round_->party->receive(message);
  expect(reply.has_value(), "refused by the party");
  const bool answers = decode_envelope(*reply).type == MessageType::kShares;
  // It is stored whether or not anything was spent, since a write takes time that could be seen.
  if (answers && !store(now_s)) {
    round_.reset();
    ++epoch_;
    return;
  }
  counts_.answers_sent += static_cast<size_t>(answers);
  round_->reply = std::move(reply);
  round_->reply_s = answers ? now_s + kAnswerHoldS : now_s;
}

bool OnBoardUnit::store(double now_s) {
  stored_s_ = now_s;
  try {
    setup_.store_budget(book_.text());
    return true;
  } catch (const std::exception&) {
    ++counts_.store_failures;
    return false;
  }
}

std::vector<Publication> OnBoardUnit::outgoing(double now_s) {
  if (round_ && ((round_->party->finished() && !round_->reply) ||
                 std::abs(now_s - round_->invited_s) > kLongestRoundS)) {
    round_.reset();
    ++epoch_;
  }
  if (!round_ && junction_ != whereabouts_.junction(now_s)) {
    junction_ = whereabouts_.junction(now_s);
    ++epoch_;
  }
  std::vector<Publication> publications;
  if (round_ && round_->reply && now_s >= round_->reply_s - kRoundingS)
    publications.push_back(
        {topics::of(*junction_, topics::kReply), *std::exchange(round_->reply, std::nullopt)});
  if (std::optional<Publication> request = stock_.request(now_s, setup_.random))
    publications.push_back(std::move(*request));
  return publications;
}

std::set<std::string> OnBoardUnit::standing_topics() const {
  std::set<std::string> wanted = {topics::of_every_junction(topics::kGeometry)};
  if (const std::optional<std::string> grant = stock_.awaited_topic()) wanted.insert(*grant);
  return wanted;
}

std::set<std::string> OnBoardUnit::round_topics() const {
  if (!junction_) return {};
  std::set<std::string> wanted = {topics::of(*junction_, topics::kRound)};
  if (round_ && round_->party->place() && !round_->party->finished())
    wanted.insert(topics::of_member(*junction_, *round_->party->place()));
  return wanted;
}

}  // namespace greenveil
