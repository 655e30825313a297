#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "greenveil/vehicle/budget_book.hpp"
#include "greenveil/vehicle/directory.hpp"
#include "greenveil/vehicle/pseudonym_stock.hpp"
#include "greenveil/vehicle/secure_party.hpp"
#include "greenveil/vehicle/whereabouts.hpp"

namespace greenveil {

class Surveyor;

/// The vehicle's own terms. Nothing that it is sent can loosen them.
struct VehiclePolicy {
  double visit_epsilon = 3;
  std::optional<double> trip_epsilon;
  Tolerance tolerance;

  /// Under `secure` it otherwise answers only counts, for a visit's whole budget. The paper's controllers
  /// need this; with it, a centre that holds two credentials can read the vehicle's answers.
  bool any_secure_query = false;

  /// Otherwise it never answers under `secure` again once the authority has named a helper.
  bool secure_despite_helper = false;

  /// The most that surveys may charge in any 28 days. With either at 0 it takes no part in them.
  double survey_epsilon_at_a_junction = 10;
  double survey_epsilon_in_all = 100;

  /// When a survey's report is sent tells no more than the slot of this length in which the visit began.
  double survey_slot_s = 900;

  /// It takes no part in live rounds, and so keeps no connection that lasts a visit.
  bool surveys_only = false;
};

/// All of a vehicle's side in the field, with no socket, file or clock of its own. Times are Unix seconds.
///
/// Give it fixes and messages as they come, each with the time of that call. At least every 50 ms, call
/// `outgoing`, bring the subscriptions up to date, and then publish what it returned.
class OnBoardUnit {
 public:
  struct Setup {
    SigningKey identity;
    TrustAnchors anchors;
    VehiclePolicy policy;
    std::string stored_budget;  ///< What `store_budget` was last given, or empty the first time.
    /// Must return only once the text is safe from a power cut, or else throw. No answer leaves before that.
    std::function<void(const std::string&)> store_budget;
    Random random = Random::from_system();
    /// Simulated vehicles share one, and so skip each other's signature checks.
    std::shared_ptr<Trust> trust;
    Servers servers;  ///< Those in the key folder. The authority publishes later ones.
  };

  /// None of these depends on an answer, so they are safe to publish.
  struct Counts {
    size_t rounds_joined = 0;
    size_t answers_sent = 0;
    size_t messages_refused = 0;
    size_t store_failures = 0;
    size_t rounds_declined = 0;
    size_t surveys_joined = 0;      ///< Visits for which it has taken on a report.
    size_t surveys_past_bound = 0;  ///< Those of them for which the owner's bounds left only *nothing*.
    size_t survey_reports_sent = 0;
  };

  /// Throws InputError if the policy or the stored budget is unusable.
  explicit OnBoardUnit(Setup setup);
  ~OnBoardUnit();
  OnBoardUnit(const OnBoardUnit&) = delete;
  OnBoardUnit& operator=(const OnBoardUnit&) = delete;

  /// For geometry that comes from elsewhere than the broker. It decides where visits end, so it must be
  /// trusted.
  void learn(SiteMap map) { whereabouts_.learn(std::move(map)); }

  void observe(const Fix& fix, double now_s);
  void receive(std::string_view topic, ByteView payload, double now_s);
  [[nodiscard]] std::vector<Publication> outgoing(double now_s);

  /// For geometry and enrolment. These and `topics::kEnrolRequest` say nothing of where the vehicle is.
  [[nodiscard]] std::set<std::string> standing_topics() const;

  /// For rounds. Keep these and the replies on a connection of their own.
  [[nodiscard]] std::set<std::string> round_topics() const;

  /// Changes after each round and with the junction. Renew that connection then, or it links the rounds.
  [[nodiscard]] uint64_t round_epoch() const { return epoch_; }

  /// For a survey's report, long after its visit. Open a new connection for these and for that report, and
  /// close it when there are none: there is always a call of `outgoing` with none between two reports.
  [[nodiscard]] std::set<std::string> survey_topics() const;
  [[nodiscard]] size_t survey_reports_held() const;

  [[nodiscard]] const Counts& counts() const { return counts_; }
  /// Why it last declined a round.
  [[nodiscard]] const std::string& decline_cause() const { return decline_cause_; }
  [[nodiscard]] size_t pseudonyms() const { return stock_.size(); }

 private:
  struct Round {
    Pseudonym pseudonym;
    double invited_s = 0;
    std::optional<SecureParty> party;  ///< Under `secure`, which has later steps.
    std::optional<Bytes> reply;
    std::optional<double> held_until_s;  ///< While an answer waits to leave.
    bool has_answered = false;
  };

  void hear_geometry(ByteView message);
  void hear_invitation(ByteView message, double now_s);
  void hear_survey(std::string_view topic, ByteView message, double now_s);
  void follow_the_centres();
  void begin_round(const RoundId& id, double now_s);
  void join_secure(ByteView invitation, double now_s);
  void report_to_two_servers(ByteView invitation, double now_s);
  void take_turn(ByteView message, double now_s);
  void hold_answer(Bytes answer, double now_s);
  [[nodiscard]] std::vector<double> measure(const Query& query) const;
  [[nodiscard]] bool round_is_over(double now_s) const;
  bool store(double now_s);

  Setup setup_;
  PseudonymStock stock_;
  BudgetBook book_;
  Directory directory_;
  Whereabouts whereabouts_;
  std::optional<std::string> junction_;  ///< Fixed while a round is open.
  std::optional<Round> round_;
  Digest last_invitation_{};
  std::optional<Publication> decline_;
  std::string decline_cause_;
  double declined_s_ = 0;
  uint64_t epoch_ = 0;
  double stored_s_ = 0;
  bool has_news_to_store_ = false;
  Counts counts_;
  std::unique_ptr<Surveyor> surveyor_;
};

}  // namespace greenveil
