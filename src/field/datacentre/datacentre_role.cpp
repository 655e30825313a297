#include "greenveil/field/datacentre/datacentre_role.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/field/datacentre/release_store.hpp"
#include "greenveil/field/enrol/key_folder.hpp"
#include "greenveil/field/service/log.hpp"

namespace greenveil {
namespace {

constexpr double kPruneEveryS = 60;
constexpr double kDayS = 86'400;

RoundHost host_for(const DatacentreOptions& options) {
  const TrustAnchors anchors = read_anchors(options.broker.keys);
  const SigningKey key(read_seed(options.broker.keys / kSigningSeed));
  if (key.public_key() != anchors.centre)
    reject("{}: not a data centre's keys", options.broker.keys.string());
  return {key, anchors.authority, options.tolerance, Random::from_system()};
}

class DatacentreRole : public Role {
 public:
  DatacentreRole(const DatacentreOptions& options, Metrics& metrics)
      : options_(options),
        link_(options.broker),
        host_(host_for(options)),
        store_(options.store, Database::Access::kWrite),
        metrics_(metrics) {
    link_.subscribe(topics::of_every_junction(topics::kQuery));
  }

  void step(double now_s) override {
    for (const Publication& message : link_.poll(now_s)) take(message, now_s);
    advance(now_s);
    prune(now_s);
    metrics_.set("broker_connected", link_.connected() ? 1 : 0);
    metrics_.set("open_rounds", static_cast<double>(host_.open_rounds()));
  }

  std::vector<BrokerLink*> links() override { return {&link_}; }

  [[nodiscard]] std::vector<Page> pages() const override {
    const auto page = [&](const char* path, Json (ReleaseStore::*read)(const ReleaseFilter&)) {
      return Page{
          path, "application/json", [file = options_.store, read](const Parameters& parameters) {
            return to_text((ReleaseStore(file, Database::Access::kRead).*read)(filter_from(parameters)), -1) +
                   "\n";
          }};
    };
    return {page("/releases", &ReleaseStore::releases), page("/statistics", &ReleaseStore::statistics)};
  }

 private:
  void take(const Publication& message, double now_s) {
    const std::optional<std::string> asking = topics::junction_in(message.topic, topics::kQuery);
    const std::optional<std::string> replying = topics::junction_in(message.topic, topics::kReply);
    try {
      if (replying) host_.receive(*replying, message.payload);
      if (!asking || instance_for(*asking, options_.instances) != options_.instance) return;
      expect(options_.junctions.empty() || options_.junctions.contains(*asking), "an unknown junction");
      host_.open(*asking, message.payload, now_s);
      link_.subscribe(topics::of(*asking, topics::kReply));
    } catch (const BadMessage& fault) {
      metrics_.add(asking ? R"(refused_total{kind="query"})" : R"(refused_total{kind="reply"})");
      log_refusal(asking ? "query_refused" : "reply_refused",
                  {{"junction", asking ? *asking : *replying}, {"cause", fault.what()}});
    }
  }

  void advance(double now_s) {
    std::vector<Publication> outgoing;
    std::vector<EndedRound> ended = host_.advance(now_s, outgoing);
    for (const Publication& publication : outgoing) link_.publish(publication);
    if (ended.empty()) return;
    // With no broker nobody could join, which must not pass for an empty zone.
    if (!link_.connected()) {
      for (EndedRound& round : ended) round.release.reset();
    }
    try {
      store_.add(ended);
    } catch (const StoreFailure& failure) {
      report(failure);
      for (EndedRound& round : ended) round.release.reset();
    }
    for (const EndedRound& round : ended) {
      link_.publish(
          {topics::of(round.junction, topics::kRelease), encode_outcome(round.order.round, round.release)});
      metrics_.add(round.release ? R"(rounds_total{outcome="released"})"
                                 : R"(rounds_total{outcome="aborted"})");
      metrics_.add("round_seconds_total", round.took_s);
    }
  }

  void prune(double now_s) {
    if (std::abs(now_s - pruned_s_) < kPruneEveryS) return;
    try {
      if (store_.remove_before(static_cast<int64_t>(now_s - options_.retain_days * kDayS))) return;
    } catch (const StoreFailure& failure) {
      report(failure);
    }
    pruned_s_ = now_s;
  }

  void report(const StoreFailure& failure) {
    metrics_.add("store_failures_total");
    log_refusal("store_failed", {{"cause", failure.what()}});
  }

  DatacentreOptions options_;
  BrokerLink link_;
  RoundHost host_;
  ReleaseStore store_;
  Metrics& metrics_;
  double pruned_s_ = 0;
};

}  // namespace

size_t instance_for(const std::string& junction, size_t instances) {
  // Rendezvous hashing.
  size_t best = 1;
  for (size_t instance = 2; instance <= instances; ++instance) {
    if (unit_hash(instance, junction) > unit_hash(best, junction)) best = instance;
  }
  return best;
}

std::unique_ptr<Role> make_datacentre_role(const DatacentreOptions& options, Metrics& metrics) {
  return std::make_unique<DatacentreRole>(options, metrics);
}

}  // namespace greenveil
