#include "greenveil/field/datacentre/datacentre_role.hpp"

#include <fmt/core.h>

#include "greenveil/field/datacentre/release_store.hpp"
#include "greenveil/field/datacentre/survey/survey_host.hpp"
#include "greenveil/field/named_servers.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/field/service/store_upkeep.hpp"

namespace greenveil {
namespace {

RoundHost host_for(const DatacentreOptions& options, const NamedServers& named) {
  return {named.own_key(&Servers::centres, "a data centre's"), named.authority(), options.tolerance,
          Random::from_system()};
}

class DatacentreRole : public Role {
 public:
  DatacentreRole(const DatacentreOptions& options, Metrics& metrics)
      : options_(options),
        link_(options.broker),
        named_(options.broker.keys),
        host_(host_for(options, named_)),
        store_(options.store, Database::Access::kWrite),
        retention_(options.retain_days),
        metrics_(metrics),
        surveys_(options_.survey, options.store, named_, link_, metrics) {
    link_.subscribe(topics::of_every_junction(topics::kQuery));
    link_.subscribe(std::string(topics::kServers));
    link_.subscribe(std::string(topics::kHelperOffer));
    follow_helpers();
  }

  void step(double now_s) override {
    // It may end the service, which is not safe while the first poll's thread is connecting.
    if (!std::exchange(has_started_, true)) surveys_.start(now_s);
    for (const Publication& message : link_.poll(now_s)) take(message, now_s);
    surveys_.advance(now_s);
    advance(now_s);
    retention_.prune(now_s, metrics_, [&](int64_t time_s) { return store_.remove_before(time_s); });
    metrics_.set("live_helpers", static_cast<double>(host_.live_helpers()));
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
  void follow_helpers() {
    const std::vector<PublicKey>& helpers = named_.servers().helpers;
    host_.name_helpers(helpers);
    metrics_.set("named_helpers", static_cast<double>(helpers.size()));
    if (std::exchange(has_helper_, !helpers.empty()) == !helpers.empty()) return;
    if (!helpers.empty()) return log_info("helper_named", {{"mechanism", "two-server"}});
    log_warning("no_helper", {{"mechanism", "secure"},
                              {"cause",
                               "the authority names no helper, so a vehicle's privacy rests on a crowd of "
                               "others; see greenveild helper --help"}});
  }

  void take(const Publication& message, double now_s) {
    const auto junction = [&](std::string_view kind) { return topics::junction_in(message.topic, kind); };
    std::string kind = "helper";
    try {
      if (const std::optional<std::string> replying = junction(topics::kReply)) {
        kind = "reply";
        host_.receive(*replying, message.payload);
      } else if (const std::optional<std::string> asking = junction(topics::kQuery)) {
        kind = "query";
        open(*asking, message.payload, now_s);
      } else if (message.topic == topics::kServers) {
        kind = "servers";
        if (named_.hear(message.payload)) follow_helpers();
      } else if (const std::optional<std::string> helped = junction(topics::kHelperAnswer)) {
        host_.hear_helper(*helped, message.payload);
      } else if (message.topic == topics::kHelperOffer) {
        host_.hear_offer(message.payload, now_s);
      } else {
        kind = "survey";
        surveys_.take(message, now_s);
      }
    } catch (const BadMessage& fault) {
      metrics_.add(fmt::format(R"(refused_total{{kind="{}"}})", kind));
      log_refusal(kind + "_refused", {{"junction", junction(kind).value_or("")}, {"cause", fault.what()}});
    }
  }

  void open(const std::string& junction, ByteView order, double now_s) {
    if (instance_for(junction, options_.instances) != options_.instance) return;
    expect(options_.junctions.empty() || options_.junctions.contains(junction), "an unknown junction");
    surveys_.check_live_price(junction, decode_order(order).query.epsilon, now_s);
    host_.open(junction, order, now_s);
    for (const std::string_view kind : {topics::kReply, topics::kHelperAnswer})
      link_.subscribe(topics::of(junction, kind));
  }

  void advance(double now_s) {
    std::vector<Publication> outgoing;
    std::vector<EndedRound> ended = host_.advance(now_s, outgoing);
    for (const Publication& publication : outgoing) link_.publish(publication);
    if (ended.empty()) return;
    // A sum may be short of the vehicles that replied after the connection went.
    if (!link_.connected()) {
      for (EndedRound& round : ended) round.fail("the broker is out of reach");
    }
    if (!try_to_store(metrics_, [&] { store_.add(ended); })) {
      for (EndedRound& round : ended) round.fail("it could not be stored");
    }
    for (const EndedRound& round : ended) announce(round);
  }

  void announce(const EndedRound& round) {
    link_.publish({topics::of(round.junction, topics::kRelease),
                   encode_outcome(round.order.round, round.release, round.mechanism)});
    metrics_.add(round.release ? R"(rounds_total{outcome="released"})"
                               : R"(rounds_total{outcome="aborted"})");
    metrics_.add("round_seconds_total", round.took_s);
    metrics_.add("reports_rejected_total", static_cast<double>(round.rejected));
    if (!round.release) log_refusal("round_failed", {{"junction", round.junction}, {"cause", round.failure}});
  }

  DatacentreOptions options_;
  BrokerLink link_;
  NamedServers named_;
  RoundHost host_;
  ReleaseStore store_;
  Retention retention_;
  Metrics& metrics_;
  SurveyHost surveys_;
  std::optional<bool> has_helper_;
  bool has_started_ = false;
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
