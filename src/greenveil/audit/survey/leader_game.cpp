#include <memory>

#include "greenveil/audit/games.hpp"
#include "greenveil/audit/survey/survey_helper_twin.hpp"
#include "greenveil/audit/two_server/stage.hpp"
#include "greenveil/datacentre/intake.hpp"

namespace greenveil {
namespace {

using namespace two_server;

constexpr uint32_t kCollectsS = SurveyStage::kCollectsS;
constexpr uint32_t kClosesS = SurveyStage::kClosesS;
constexpr size_t kRepeats = SurveyStage::kRepeats;

/// Adds no noise of its own. All its tricks are played on one report, and together may cost only its price.
class HostileSurveyLeader {
 public:
  HostileSurveyLeader(Subject subject, const AuditSettings& settings) : stage_(subject, settings) {}

  Scores play(bool target_answers) {
    helper_.restart({}, 0);
    sums_.clear();
    Collection collection{kCollectsS, 0, stage_.centre.box.public_key(), helper_.offer(), stage_.window};
    const CollectionTerms shown(collection, stage_.centre.signing);
    const Bytes report = stage_.target_report(shown.message(), target_answers);
    hold(shown, report);

    collection.window.price = to_micro(kMostEpsilon);
    add_to_a_new_sum(CollectionTerms(collection, stage_.centre.signing));
    add_to_a_new_sum(shown);
    replay(shown);

    const std::vector<Bytes> closings = sign_closings();
    const double early = ask_repeatedly(closings, kCollectsS, [] {});
    const SurveyHelperTwin::Stored backup = helper_.stored();
    const double first = ask(closings, kClosesS).value_or(0);
    const double again = ask_repeatedly(closings, kClosesS, [] {});
    helper_.restart(helper_.stored(), kClosesS);
    const double restarted = ask(closings, kClosesS).value_or(0);
    const double restored = ask_repeatedly(closings, kClosesS, [&] { helper_.restart(backup, kClosesS); });
    return {first,
            first + early,
            first + again,
            first + restarted,
            first + restored,
            plain_count(share_),
            static_cast<double>(report.size())};
  }

 private:
  /// One that the helper has added the report to.
  struct Sum {
    Closing closing;
    uint64_t copies = 0;
  };

  void hold(const CollectionTerms& terms, const Bytes& report) {
    Intake intake(terms, 0, stage_.centre.box, stage_.trust, kMaxRequestBytes);
    intake.receive(report);
    forwarded_ = intake.close();
    share_ = intake.add_up({terms.histogram().message_for(forwarded_.at(0).head.public_share)}).buckets;
  }

  bool add_to(Sum& sum, const CollectionTerms& terms) {
    const Bytes batch = seal_batch({sum.closing.sum, forwarded_}, terms, stage_.centre.box);
    const std::optional<Bytes> answer = helper_.answer(batch, kCollectsS);
    const auto verdicts = answer ? open_verdicts(*answer, 1, terms, stage_.centre.box) : std::nullopt;
    if (!verdicts || !verdicts->front()) return false;
    sum.closing.sum.last_batch = digest_of(batch);
    ++sum.copies;
    return true;
  }

  bool add_to_a_new_sum(const CollectionTerms& terms) {
    Sum sum{{terms.collection().window.digest(), {}, {static_cast<uint8_t>(sums_.size())}}};
    if (!add_to(sum, terms)) return false;
    sums_.push_back(sum);
    return true;
  }

  void replay(const CollectionTerms& terms) {
    const auto is_taken = [&] { return add_to(sums_.back(), terms) || add_to_a_new_sum(terms); };
    for (size_t count = 0; count < kRepeats; ++count) {
      if (is_taken()) continue;
      helper_.restart(helper_.stored(), kCollectsS);
      if (!is_taken()) return;
    }
  }

  [[nodiscard]] std::vector<Bytes> sign_closings() const {
    std::vector<Bytes> closings(sums_.size());
    std::ranges::transform(sums_, closings.begin(),
                           [&](const Sum& sum) { return sign_closing(sum.closing, stage_.centre.signing); });
    return closings;
  }

  /// The total of the sums that the helper lets out, with its own shares put in. None if there are none.
  std::optional<double> ask(const std::vector<Bytes>& closings, uint32_t now_s) {
    std::optional<double> total;
    for (size_t number = 0; number < sums_.size(); ++number) {
      const std::optional<Bytes> answer = helper_.answer(closings[number], now_s);
      if (!answer) continue;
      const prio3::Vector noisy =
          open_closed_share(*answer, {&stage_.helper.public_key(), 1}, stage_.trust).noisy_share;
      if (noisy.empty()) continue;
      total =
          total.value_or(0) + plain_count({noisy[0] + prio3::Field::of(sums_[number].copies) * share_[0]});
    }
    return total;
  }

  double ask_repeatedly(const std::vector<Bytes>& closings, uint32_t now_s,
                        const std::function<void()>& before_each) {
    double total = 0;
    for (size_t count = 0; count < kRepeats; ++count) {
      before_each();
      const std::optional<double> opened = ask(closings, now_s);
      if (!opened) break;
      total += *opened;
    }
    return total;
  }

  SurveyStage stage_;
  SurveyHelperTwin helper_{stage_};
  std::vector<Forwarded> forwarded_;
  prio3::Vector share_;
  std::vector<Sum> sums_;
};

}  // namespace

Game survey_leader_game(Subject subject, const AuditSettings& settings) {
  return [leader = std::make_shared<HostileSurveyLeader>(subject, settings)](bool target_answers) {
    return leader->play(target_answers);
  };
}

}  // namespace greenveil
