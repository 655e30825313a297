#include "greenveil/vehicle/on_board_unit.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/privacy/notices.hpp"
#include "greenveil/vehicle/private_report.hpp"
#include "greenveil/vehicle/surveyor.hpp"

namespace greenveil {
namespace {

/// From the message that calls for an answer, the unit does nothing that can be seen for this long, so that
/// the time taken to compute and store the answer does not show.
constexpr double kAnswerHoldS = 0.1;
/// Past the centre's last deadline, and soon enough to have a new connection for the next second's round.
constexpr double kLongestRoundS = 0.85;
constexpr double kDeclineEveryS = 0.5;
constexpr double kStoreEveryS = 300;
constexpr double kRoundingS = 1e-3;

}  // namespace

OnBoardUnit::OnBoardUnit(Setup setup)
    : setup_(std::move(setup)),
      stock_(setup_.identity, setup_.anchors.enrolment),
      book_(setup_.policy.visit_epsilon, setup_.policy.trip_epsilon, setup_.stored_budget),
      directory_(setup_.anchors.authority, setup_.servers, setup_.stored_budget) {
  require_range("epsilon", setup_.policy.visit_epsilon, 0, kMostEpsilon);
  require_range("the colluding share", setup_.policy.tolerance.colluding, 0, 1);
  if (!setup_.store_budget) reject("an on-board unit needs somewhere to store its budget");
  if (!setup_.trust) setup_.trust = std::make_shared<Trust>(setup_.anchors.authority, setup_.anchors.centre);
  const VehiclePolicy& policy = setup_.policy;
  require_range("the survey slot", policy.survey_slot_s, 1, 86'400);
  surveyor_ = std::make_unique<Surveyor>(
      SurveyBook(policy.survey_epsilon_at_a_junction, policy.survey_epsilon_in_all, setup_.stored_budget),
      policy.survey_slot_s,
      Surveyor::Means{setup_.random, [this](const std::string& junction) { return book_.ledger(junction); },
                      [this](uint32_t slot) { return stock_.take(slot); },
                      [this](double now_s) { return store(now_s); }});
}

OnBoardUnit::~OnBoardUnit() = default;

void OnBoardUnit::observe(const Fix& fix, double now_s) {
  whereabouts_.observe(fix, now_s);
  const auto outside = [&](const std::string& junction) { return whereabouts_.has_left(junction); };
  if (book_.move_on(now_s, outside, round_ ? junction_ : std::nullopt) || now_s - stored_s_ >= kStoreEveryS)
    store(now_s);

  const std::optional<std::string> junction = whereabouts_.junction(now_s);
  const bool joins_surveys =
      setup_.policy.survey_epsilon_at_a_junction > 0 && setup_.policy.survey_epsilon_in_all > 0;
  if (junction && book_.begin_visit(*junction) && joins_surveys) surveyor_->begin_visit(*junction, now_s);
  surveyor_->observe(whereabouts_, now_s);
}

void OnBoardUnit::receive(std::string_view topic, ByteView payload, double now_s) {
  try {
    if (topics::junction_in(topic, topics::kGeometry)) {
      hear_geometry(payload);
    } else if (topic == topics::kServers) {
      has_news_to_store_ |=
          directory_.note(servers_from(parse_message(open_geometry(payload, setup_.anchors.authority))));
    } else if (topic == stock_.awaited_topic()) {
      stock_.accept(payload);
    } else if (topics::junction_in(topic, topics::kSurveyWindow) ||
               topics::junction_in(topic, topics::kSurveyRound)) {
      hear_survey(topic, payload, now_s);
    } else if (!round_topics().contains(std::string(topic))) {
      return;
    } else if (two_server::type_of(payload) ||
               (!notice_in(payload) && decode_envelope(payload).type == MessageType::kInvitation)) {
      hear_invitation(payload, now_s);
    } else if (round_) {
      take_turn(payload, now_s);
    }
  } catch (const BadMessage&) {
    ++counts_.messages_refused;
  } catch (const InputError&) {
    ++counts_.messages_refused;
  } catch (const Json::exception&) {
    ++counts_.messages_refused;
  }
}

void OnBoardUnit::hear_geometry(ByteView message) {
  const Json json = parse_message(open_geometry(message, setup_.anchors.authority));
  SiteMap map = site_map_from(json);
  const bool later = directory_.note(map.id, servers_from(json));
  has_news_to_store_ |= later;
  // Geometry with no edition cannot be put in order, so it may not move a junction during a visit.
  if (later || !whereabouts_.knows(map.id) || !book_.is_visiting(map.id)) learn(std::move(map));
}

void OnBoardUnit::hear_invitation(ByteView message, double now_s) {
  // Its connection has carried the open round's pseudonym, and must not carry another.
  expect(!round_, "during another round");
  const Digest digest = digest_of(message);
  expect(std::exchange(last_invitation_, digest) != digest, "repeated");
  follow_the_centres();
  try {
    two_server::type_of(message) ? report_to_two_servers(message, now_s) : join_secure(message, now_s);
    ++counts_.rounds_joined;
  } catch (const BadMessage& fault) {
    round_.reset();
    if (std::abs(now_s - declined_s_) < kDeclineEveryS) throw;
    declined_s_ = now_s;
    decline_ = {topics::of(*junction_, topics::kReply), encode_decline()};
    decline_cause_ = fault.what();
    ++counts_.rounds_declined;
    throw;
  }
}

void OnBoardUnit::follow_the_centres() {
  if (directory_.servers().edition > 0) setup_.trust->name_centres(directory_.servers().centres);
}

void OnBoardUnit::hear_survey(std::string_view topic, ByteView message, double now_s) {
  if (survey_topics().contains(std::string(topic))) {
    follow_the_centres();
    surveyor_->hear_round(message, directory_.servers().helpers, *setup_.trust, now_s);
  } else if (round_topics().contains(std::string(topic))) {
    follow_the_centres();
    const Surveyor::Joined joined = surveyor_->hear_window(message, *setup_.trust, now_s);
    if (joined != Surveyor::Joined::kNo) ++counts_.surveys_joined;
    if (joined == Surveyor::Joined::kPastItsBound) ++counts_.surveys_past_bound;
  }
}

void OnBoardUnit::begin_round(const RoundId& id, double now_s) {
  expect(id.junction == junction_, "for another junction");
  // The number goes into the draw of a committee, so the centre may not choose it.
  expect(id.number == id.slot && is_current(id.slot, now_s), "for another time");
  std::optional<Pseudonym> pseudonym = stock_.take(id.slot);
  expect(pseudonym.has_value(), "no unused pseudonym for its slot");
  round_.emplace(Round{std::move(*pseudonym), now_s});
}

void OnBoardUnit::report_to_two_servers(ByteView invitation, double now_s) {
  const two_server::Terms terms = accept_terms(invitation, directory_.servers().helpers, *setup_.trust);
  begin_round(terms.invitation().round, now_s);
  const Ledger ledger = book_.ledger(*junction_);
  hold_answer(
      private_report(terms, measure(terms.invitation().query), ledger, round_->pseudonym, setup_.random),
      now_s);
}

void OnBoardUnit::join_secure(ByteView invitation, double now_s) {
  const VehiclePolicy& policy = setup_.policy;
  const Invitation opened =
      decode_invitation(open_signed(invitation, MessageType::kInvitation, *setup_.trust));
  expect(!directory_.ever_named_a_helper() || policy.secure_despite_helper,
         "a secure round, though the authority has named a helper");
  begin_round(opened.round, now_s);
  round_->party.emplace(
      SecureParty::Means{round_->pseudonym, *setup_.trust, book_.ledger(*junction_), setup_.random,
                         policy.tolerance, [this](const Query& query) { return measure(query); },
                         policy.any_secure_query ? std::nullopt : std::optional(policy.visit_epsilon), true});
  round_->reply = round_->party->receive(invitation);
  expect(round_->reply.has_value(), "a secure query that is not a count at the price of a whole visit");
}

std::vector<double> OnBoardUnit::measure(const Query& query) const {
  return answer(query, whereabouts_.state_at(*junction_, round_->invited_s));
}

void OnBoardUnit::take_turn(ByteView message, double now_s) {
  expect(round_->party && !round_->held_until_s, "out of turn");
  if (notice_in(message)) return round_->party->vouch(decode_credentials(message));
  std::optional<Bytes> reply = round_->party->receive(message);
  expect(reply.has_value(), "refused by the party");
  if (decode_envelope(*reply).type == MessageType::kShares) return hold_answer(std::move(*reply), now_s);
  round_->reply = std::move(reply);
}

void OnBoardUnit::hold_answer(Bytes answer, double now_s) {
  round_->held_until_s = now_s + kAnswerHoldS;
  // It is stored whether or not anything was spent, since a write takes time that could be seen.
  if (store(now_s)) {
    round_->reply = std::move(answer);
    return;
  }
  round_->reply = encode_decline();
  round_->party.reset();
}

bool OnBoardUnit::store(double now_s) {
  stored_s_ = now_s;
  has_news_to_store_ = false;
  Json json = book_.to_json();
  json.update(directory_.to_json());
  json.update(surveyor_->book().to_json());
  try {
    setup_.store_budget(to_text(json) + "\n");
    return true;
  } catch (const std::exception&) {
    ++counts_.store_failures;
    return false;
  }
}

bool OnBoardUnit::round_is_over(double now_s) const {
  const bool has_more_steps = round_->party && !round_->party->finished();
  // An answer's hold runs to its end even if the round's time is up.
  const double last_s = std::max(round_->invited_s + kLongestRoundS, round_->held_until_s.value_or(0));
  return (!has_more_steps && !round_->reply) || now_s > last_s || now_s < round_->invited_s - kLongestRoundS;
}

std::vector<Publication> OnBoardUnit::outgoing(double now_s) {
  if (round_ && round_is_over(now_s)) {
    round_.reset();
    ++epoch_;
  }
  if (round_ && now_s < round_->held_until_s.value_or(0) - kRoundingS) return {};
  std::optional<Publication> survey_report = surveyor_->outgoing(now_s);
  const std::optional<std::string> junction =
      setup_.policy.surveys_only ? surveyor_->listening_at() : whereabouts_.junction(now_s);
  if (!round_ && junction_ != junction) {
    junction_ = junction;
    ++epoch_;
  }
  if (has_news_to_store_) store(now_s);

  std::vector<Publication> publications;
  if (survey_report) {
    publications.push_back(std::move(*survey_report));
    ++counts_.survey_reports_sent;
  }
  if (decline_) publications.push_back(*std::exchange(decline_, std::nullopt));
  if (round_ && round_->reply) {
    const bool answers = std::exchange(round_->held_until_s, std::nullopt) && !notice_in(*round_->reply);
    round_->has_answered |= answers;
    counts_.answers_sent += static_cast<size_t>(answers);
    publications.push_back(
        {topics::of(*junction_, topics::kReply), *std::exchange(round_->reply, std::nullopt)});
  }
  if (std::optional<Publication> request = stock_.request(now_s, setup_.random))
    publications.push_back(std::move(*request));
  return publications;
}

std::set<std::string> OnBoardUnit::standing_topics() const {
  std::set<std::string> wanted = {topics::of_every_junction(topics::kGeometry),
                                  std::string(topics::kServers)};
  if (const std::optional<std::string> grant = stock_.awaited_topic()) wanted.insert(*grant);
  return wanted;
}

std::set<std::string> OnBoardUnit::round_topics() const {
  if (!junction_) return {};
  std::set<std::string> wanted;
  if (surveyor_->listening_at() == junction_) wanted.insert(topics::of(*junction_, topics::kSurveyWindow));
  if (setup_.policy.surveys_only) return wanted;
  wanted.insert({topics::of(*junction_, topics::kRound), topics::of(*junction_, topics::kCredentials)});
  // A member subscribes as its answer leaves: any sooner would show when that was ready.
  if (round_ && round_->has_answered && round_->party && !round_->party->finished())
    wanted.insert(topics::of_member(*junction_, *round_->party->place()));
  return wanted;
}

std::set<std::string> OnBoardUnit::survey_topics() const {
  const std::optional<std::string> junction = surveyor_->reporting_to();
  if (!junction) return {};
  return {topics::of(*junction, topics::kSurveyRound)};
}

size_t OnBoardUnit::survey_reports_held() const { return surveyor_->book().held.size(); }

}  // namespace greenveil
