#include "greenveil/field/datacentre/survey/survey_host.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/field/datacentre/helper_offers.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/field/service/store_home.hpp"
#include "greenveil/field/service/store_upkeep.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/survey_topics.hpp"

namespace greenveil {
namespace {

using State = WindowAccount::Sum::State;

constexpr size_t kMostHelperStores = 256;
/// By then the helper has forgotten its share.
constexpr double kGiveUpAfterS = 30 * 86'400;
constexpr uint32_t kStoreWatchesEveryS = 5;

static_assert(kMostFieldPeriods <= HostedWindow::kRoundEveryS);

bool is_finished(const WindowAccount& account, double now_s) {
  return now_s >= account.window.closes_s && !account.has(State::kRunning) && !account.has(State::kSealed);
}

}  // namespace

SurveyHost::SurveyHost(const SurveyOptions& options, const std::filesystem::path& store,
                       const NamedServers& named, BrokerLink& link, Metrics& metrics)
    : options_(options),
      file_(store),
      named_(named),
      link_(link),
      store_(store, Database::Access::kWrite),
      lock_(try_lock_beside(store)),
      means_{named.own_key(&Servers::centres, "a data centre's"),
             named.authority(),
             {},
             [this](const WindowAccount& account) { store_.put(account); },
             metrics} {
  // Two runs with the same sums would each release them.
  if (options.plan && !lock_)
    reject("{}: another data centre is using it, so this one can run no survey", store.string());
}

SurveyHost::~SurveyHost() { store_watches(); }

void SurveyHost::start(double now_s) {
  if (!lock_) return;
  if (!store_.settle_in(options_.store_moved)) {
    if (options_.plan) reject("{}: {}", file_.string(), kCopiedStore);
    return log_warning("no_part_in_surveys", {{"store", file_.string()}, {"cause", kCopiedStore}});
  }
  means_.run = {slot_at(now_s), options_.seal_late};
  if (options_.plan) add_planned(*options_.plan, now_s);
  // The latest comes first, since its names for the lights are the ones in use.
  const std::vector<SurveyStore::Listed> surveys = store_.list();
  for (auto listed = surveys.rbegin(); listed != surveys.rend(); ++listed) {
    if (now_s < static_cast<double>(listed->closes_s) + kGiveUpAfterS)
      host(store_.read(listed->number), now_s);
  }
  if (signals_.empty()) return;
  link_.subscribe(std::string(topics::kSurveyOffer));
  if (named_.servers().helpers.empty())
    log_warning("survey_waits", {{"cause", "the authority names no helper; see greenveild helper --help"}});
}

void SurveyHost::add_planned(const SurveyPlan& plan, double now_s) {
  const std::vector<SurveyStore::Listed> surveys = store_.list();
  std::optional<int64_t> in_place_of;
  if (!surveys.empty()) {
    const SurveyStore::Listed& latest = surveys.back();
    const bool is_open = now_s < static_cast<double>(latest.closes_s);
    if (latest.settings == settings_of(plan)) {
      if (!is_open) log_info("survey_over", {{"advice", "to run it again, give a new --survey-from"}});
      return;
    }
    if (is_open && !options_.replace) {
      reject(
          "{}: a survey of other junctions, plans or settings is open until {}; leave out --survey to let it "
          "finish, "
          "or give it up with --survey-replace",
          file_.string(), time_text(static_cast<uint32_t>(latest.closes_s)));
    }
    if (is_open) in_place_of = latest.number;
  }
  store_.add(lay_out(plan, now_s, means_.random), in_place_of);
}

void SurveyHost::host(FieldSurvey survey, double now_s) {
  size_t windows = 0;
  for (FieldSurvey::Signal& stored : survey.signals) {
    const std::string& id = stored.surveyed.id;
    // Junctions are spread over the seconds too.
    auto turn = static_cast<uint32_t>(unit_hash(0, id) * HostedWindow::kRoundEveryS);
    for (FieldSurvey::Window& window : stored.windows) {
      turn = (turn + 1) % HostedWindow::kRoundEveryS;
      if (is_finished(window.account, now_s)) continue;
      Signal& signal = signals_.try_emplace(id, Signal{LightsFollower(stored.link_names)}).first->second;
      signal.windows.emplace_back(std::move(window), turn, means_);
      for (const std::string_view kind : {topics::kSurveyReport, topics::kSurveyAnswer, topics::kSignal})
        link_.subscribe(topics::of(id, kind));
      ++windows;
    }
  }
  if (windows > 0)
    log_info("survey", {{"windows", windows},
                        {"begins", time_text(survey.begins_s)},
                        {"closes", time_text(survey.closes_s)}});
}

void SurveyHost::advance(double now_s) {
  std::vector<Publication> outgoing;
  if (std::exchange(slot_, slot_at(now_s)) != slot_at(now_s) && !signals_.empty())
    begin_second(now_s, outgoing);
  for (auto& [id, signal] : signals_) {
    for (HostedWindow& window : signal.windows) window.advance(now_s, outgoing);
  }
  for (const Publication& publication : outgoing) link_.publish(publication);
}

void SurveyHost::begin_second(double now_s, std::vector<Publication>& outgoing) {
  const std::vector<PublicKey>& helpers = named_.servers().helpers;
  std::erase_if(offers_, [&](const auto& entry) {
    return std::abs(now_s - entry.second.heard_s) > kHelperSilentAfterS ||
           std::ranges::count(helpers, entry.second.offer.helper) == 0;
  });
  means_.offers.clear();
  for (const auto& [store, heard] : offers_) means_.offers.push_back(heard.offer);

  double open = 0;
  double awaited = 0;
  for (auto& [id, signal] : signals_) {
    for (HostedWindow& window : signal.windows) {
      window.begin_second(now_s, link_.connected() && !helpers.empty(), outgoing);
      if (!is_finished(window.account(), now_s))
        ++(now_s < window.account().window.closes_s ? open : awaited);
    }
  }
  means_.metrics.set(R"(survey_windows{state="open"})", open);
  means_.metrics.set(R"(survey_windows{state="awaited"})", awaited);
  means_.metrics.set("survey_helpers", static_cast<double>(offers_.size()));
  if (slot_at(now_s) % kStoreWatchesEveryS == 0) store_watches();
}

void SurveyHost::store_watches() {
  std::vector<HostedWindow*> changed;
  std::vector<std::pair<Digest, WindowWatch>> watches;
  for (auto& [id, signal] : signals_) {
    for (HostedWindow& window : signal.windows) {
      if (window.watch_is_stored) continue;
      changed.push_back(&window);
      watches.emplace_back(window.account().window.id, window.watch);
    }
  }
  if (changed.empty() || !try_to_store(means_.metrics, [&] { store_.put(watches); })) return;
  for (HostedWindow* window : changed) window->watch_is_stored = true;
}

SurveyHost::Signal* SurveyHost::signal_in(const std::string& topic, std::string_view kind) {
  const std::optional<std::string> junction = topics::junction_in(topic, kind);
  const auto found = junction ? signals_.find(*junction) : signals_.end();
  return found == signals_.end() ? nullptr : &found->second;
}

void SurveyHost::take(const Publication& message, double now_s) {
  if (message.topic == topics::kSurveyOffer) {
    hear_offer(message.payload, now_s);
  } else if (Signal* reported = signal_in(message.topic, topics::kSurveyReport)) {
    const auto window = std::ranges::find_if(reported->windows, &HostedWindow::takes_reports);
    expect(window != reported->windows.end(), "no collection round is open");
    window->receive(message.payload);
  } else if (Signal* helped = signal_in(message.topic, topics::kSurveyAnswer)) {
    hear_helper(*helped, message.payload);
  } else if (Signal* lit = signal_in(message.topic, topics::kSignal)) {
    const std::optional<LightsFollower::Shown> shown = lit->lights.hear(message.payload, now_s);
    if (!shown) return;
    for (HostedWindow& window : lit->windows) window.note_lights(*shown, now_s);
  }
}

void SurveyHost::hear_offer(ByteView message, double now_s) {
  const two_server::SurveyOffer offer = two_server::decode_survey_offer(message);
  Trust trust(means_.authority, means_.centre.public_key());
  check_offer(offer, named_.servers().helpers, slot_at(now_s), trust);
  expect(offers_.size() < kMostHelperStores || offers_.contains(offer.store), "too many helpers");
  offers_[offer.store] = {offer, now_s};
}

// The answer to a repeated request can come after the first has done its work. That is no fault.
void SurveyHost::hear_helper(Signal& signal, ByteView message) {
  std::optional<two_server::ClosedShare> share;
  if (two_server::survey_type_of(message) != two_server::SurveyType::kVerdicts) {
    Trust trust(means_.authority, means_.centre.public_key());
    share = two_server::open_closed_share(message, named_.servers().helpers, trust);
  }
  for (HostedWindow& window : signal.windows) {
    if (share ? window.hear_share(*share) : window.hear_verdicts(message)) return;
  }
}

void SurveyHost::check_live_price(const std::string& junction, double epsilon, double now_s) {
  const auto found = signals_.find(junction);
  if (found == signals_.end()) return;
  for (const HostedWindow& window : found->second.windows) {
    const MicroEpsilon price = window.account().window.price;
    if (!window.counts_visits_after(now_s) || price + to_micro(epsilon) <= to_micro(options_.visit_epsilon))
      continue;
    const std::string cause = fmt::format(
        "the survey takes {:g} of a visit's {:g}, which leaves too little for a live query at {:g}; lower "
        "control's "
        "--epsilon",
        from_micro(price), options_.visit_epsilon, epsilon);
    if (window.counts_visits_at(now_s)) throw BadMessage(cause);
    if (!std::exchange(found->second.has_warned_of_price, true))
      log_warning("queries_will_be_refused", {{"junction", junction}, {"cause", cause}});
  }
}

}  // namespace greenveil
