#pragma once

#include <map>

#include "greenveil/datacentre/survey_leader.hpp"
#include "greenveil/helper/survey_helper.hpp"
#include "greenveil/vehicle/survey_report.hpp"

namespace greenveil::test {

/// An authority and both servers of one window, whose stores hold bytes as the real ones do.
struct SurveyServers {
  static constexpr uint32_t kClosesS = 1000;
  using HelperStore = std::map<uint8_t, Bytes>;

  /// By default the noise is too small to show.
  explicit SurveyServers(double epsilon = kMostEpsilon)
      : window{"junction", {1}, kClosesS, to_micro(epsilon), 3} {
    restart_leader();
    restart_helper();
  }

  void restart_leader(bool vouched_for = false) {
    leader.emplace(decode_window_account(leaders_store), two_server::ServerRun{now_s, vouched_for},
                   [this](const WindowAccount& account) {
                     if (disk_full) throw std::runtime_error("full");
                     leaders_store = encode(account);
                   });
  }

  void restart_helper(bool vouched_for = false) {
    SurveyHelper::Setup setup{helpers_identity, draw_key_seed(random), store_name, {now_s, vouched_for}};
    for (const auto& [number, sum] : helpers_store) setup.stored.push_back(decode_running_sum(sum));
    setup.store = [this](const RunningSum& sum) {
      if (disk_full) throw std::runtime_error("full");
      helpers_store[sum.mark.number] = encode(sum);
    };
    setup.draw_noise = draw_noise;
    helper.emplace(std::move(setup), trust);
  }

  [[nodiscard]] two_server::CollectionTerms invite() {
    return accept_collection(leader->invite(keys, trust, helper->offer(7), ++now_s, 7), helpers, trust);
  }

  [[nodiscard]] Bytes report(const two_server::CollectionTerms& terms, size_t bucket) {
    Pseudonym pseudonym = enrol_locally(authority, 7, random);
    return survey_report(terms, bucket, pseudonym, random);
  }

  /// A round, up to the request to the helper.
  [[nodiscard]] Bytes batch_of(const std::vector<size_t>& buckets) {
    const two_server::CollectionTerms terms = invite();
    for (const size_t bucket : buckets) leader->receive(report(terms, bucket));
    return leader->batch().value();
  }

  [[nodiscard]] Bytes ask_helper(const Bytes& request) {
    return helper->answer(request, now_s).value().message;
  }

  size_t collect(const std::vector<size_t>& buckets) {
    return leader->finish_round(ask_helper(batch_of(buckets)));
  }

  [[nodiscard]] std::vector<Bytes> closings() {
    now_s = kClosesS;
    leader->seal(now_s, draw_noise);
    return leader->closing_requests(keys.signing);
  }

  WindowAccount::Total close() {
    for (const Bytes& request : closings()) {
      if (const std::optional<SurveyHelper::Answer> answer = helper->answer(request, now_s))
        leader->take_share(two_server::open_closed_share(answer->message, helpers, trust));
    }
    return leader->account().total();
  }

  Random random{1, "test"};
  SigningKey authority{draw_key_seed(random)};
  SigningKey helpers_identity{draw_key_seed(random)};
  std::vector<PublicKey> helpers = {helpers_identity.public_key()};
  CentreKeys keys{SigningKey(draw_key_seed(random)), BoxKey(draw_key_seed(random))};
  Trust trust{authority.public_key(), keys.signing.public_key()};
  size_t noise_draws = 0;
  two_server::DrawWindowNoise draw_noise = [this](const two_server::Window& closed) {
    ++noise_draws;
    return draw_window_noise(closed, random);
  };
  two_server::Window window;
  uint32_t now_s = 10;
  bool disk_full = false;
  Digest store_name{1};
  Bytes leaders_store = encode(WindowAccount{window});
  HelperStore helpers_store;
  std::optional<SurveyLeader> leader;
  std::optional<SurveyHelper> helper;
};

}  // namespace greenveil::test
