#include "greenveil/field/enrol/enrol_role.hpp"

#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/field/enrol/authority.hpp"
#include "greenveil/field/enrol/issuer.hpp"
#include "greenveil/field/enrol/witness.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/field/service/store_upkeep.hpp"
#include "greenveil/signal/site/site_map.hpp"
#include "greenveil/vehicle/priority/priority_topics.hpp"

namespace greenveil {
namespace {

class EnrolRole : public Role {
 public:
  EnrolRole(const BrokerAccess& broker, const std::vector<Site>& sites, Metrics& metrics)
      : authority_(broker.keys),
        key_(authority_.signing_key()),
        issuer_(key_, authority_.enrolment_key(), authority_.registry()),
        link_(broker),
        as_a_vehicle_({broker.address, broker.keys, kFleetCertificate, kFleetKey}, true),
        trust_(key_.public_key(), {}),
        metrics_(metrics) {
    for (const Site& site : sites) maps_.push_back(map_of(site));
    sign_geometry_for(authority_.servers());
    link_.subscribe(std::string(topics::kEnrolRequest));
    as_a_vehicle_.subscribe(topics::of_every_junction(topics::kRound));
    if (authority_.holds_the_centres_key())
      log_warning(
          "holds_the_centres_key",
          {{"cause", "issue the data centre's folder again, which hands that key over and deletes it here"}});
  }

  void step(double now_s) override {
    const std::vector<Publication> requests = link_.poll(now_s);
    metrics_.set("broker_connected", link_.connected() ? 1 : 0);
    if (std::exchange(looked_slot_, slot_at(now_s)) != slot_at(now_s)) {
      follow_servers();
      publish_revoked_keys();
    }
    if (std::exchange(published_on_, link_.connections()) != link_.connections()) {
      for (const Publication& geometry : geometry_) link_.publish(geometry);
    }
    for (const Publication& message : as_a_vehicle_.poll(now_s)) witness(message, now_s);
    if (requests.empty()) return;
    std::vector<Publication> grants;
    const auto answer_all = [&] {
      for (const Publication& request : requests) answer(request, now_s, grants);
    };
    if (!try_to_store(metrics_, [&] { authority_.registry().transaction(answer_all); })) return;
    for (const Publication& grant : grants) link_.publish(grant);
    metrics_.add("grants_total", static_cast<double>(grants.size()));
  }

  std::vector<BrokerLink*> links() override { return {&link_, &as_a_vehicle_}; }

 private:
  void sign_geometry_for(const Servers& servers) {
    const Json named =
        to_json(Servers{authority_.registry().next_edition(), servers.centres, servers.helpers});
    geometry_ = {{std::string(topics::kServers), sign_geometry(to_text(named, -1), key_), true}};
    for (const SiteMap& map : maps_) {
      Json line = to_json(map);
      line.update(named);
      geometry_.push_back(
          {topics::of(map.id, topics::kGeometry), sign_geometry(to_text(line, -1), key_), true});
    }
    servers_ = servers;
    trust_.name_centres(servers.centres);
    published_on_ = 0;
  }

  /// Servers are issued and revoked by other processes, while this one runs.
  void follow_servers() {
    try {
      const Servers servers = authority_.servers();
      if (servers != servers_) try_to_store(metrics_, [&] { sign_geometry_for(servers); });
    } catch (const InputError& error) {
      log_refusal("keys_unreadable", {{"cause", error.what()}});
    }
  }

  void publish_revoked_keys() {
    try_to_store(metrics_, [&] {
      const std::pair listed(link_.connections(),
                             authority_.registry().revoked_public_vehicles(kMostRevokedKeys));
      if (listed.second.empty() || listed == revoked_) return;
      if (link_.publish(
              {std::string(topics::kRevokedPublicVehicles), sign_revoked_keys(listed.second, key_), true}))
        revoked_ = listed;
    });
  }

  void witness(const Publication& message, double now_s) {
    // Without its own link it gives no pseudonyms, and vehicles fall silent.
    if (!link_.connected()) return;
    try {
      const std::optional<Publication> echo = echo_of(message, key_, trust_, now_s);
      if (echo && as_a_vehicle_.publish(*echo)) metrics_.add("echoes_total");
    } catch (const BadMessage& fault) {
      log_refusal("invitation_refused", {{"topic", message.topic}, {"cause", fault.what()}});
    }
  }

  void answer(const Publication& request, double now_s, std::vector<Publication>& grants) {
    try {
      grants.push_back(issuer_.answer(request.payload, now_s));
    } catch (const BadMessage& fault) {
      metrics_.add("refused_total");
      log_refusal("request_refused", {{"cause", fault.what()}});
    }
  }

  Authority authority_;
  SigningKey key_;
  Issuer issuer_;
  BrokerLink link_;
  BrokerLink as_a_vehicle_;
  Trust trust_;
  Metrics& metrics_;
  std::vector<SiteMap> maps_;
  Servers servers_;
  std::vector<Publication> geometry_;
  size_t published_on_ = 0;  ///< The number of the connection that has had this geometry.
  uint32_t looked_slot_ = 0;
  std::pair<size_t, std::vector<PublicKey>> revoked_;  ///< As last published, with that connection's number.
};

}  // namespace

std::unique_ptr<Role> make_enrol_role(const BrokerAccess& broker, const std::vector<Site>& sites,
                                      Metrics& metrics) {
  return std::make_unique<EnrolRole>(broker, sites, metrics);
}

}  // namespace greenveil
