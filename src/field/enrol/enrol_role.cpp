#include "greenveil/field/enrol/enrol_role.hpp"

#include <utility>

#include "greenveil/field/enrol/authority.hpp"
#include "greenveil/field/enrol/issuer.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/signal/site/site_map.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostRequestsASecond = 2000;

class EnrolRole : public Role {
 public:
  EnrolRole(const BrokerAccess& broker, const std::vector<Site>& sites, Metrics& metrics)
      : authority_(broker.keys),
        issuer_(authority_.signing_key(), authority_.enrolment_key(), authority_.registry()),
        link_(broker),
        metrics_(metrics) {
    const SigningKey key = authority_.signing_key();
    for (const Site& site : sites)
      geometry_.push_back({topics::of(site.id, topics::kGeometry),
                           sign_geometry(to_text(to_json(map_of(site)), -1), key), true});
    link_.subscribe(std::string(topics::kEnrolRequest));
  }

  void step(double now_s) override {
    const std::vector<Publication> requests = link_.poll(now_s);
    metrics_.set("broker_connected", link_.connected() ? 1 : 0);
    if (std::exchange(connections_, link_.connections()) != link_.connections()) {
      for (const Publication& geometry : geometry_) link_.publish(geometry);
    }
    if (requests.empty()) return;
    try {
      std::vector<Publication> grants;
      authority_.registry().transaction([&] {
        for (const Publication& request : requests) answer(request, now_s, grants);
      });
      for (const Publication& grant : grants) link_.publish(grant);
      metrics_.add("grants_total", static_cast<double>(grants.size()));
    } catch (const StoreFailure& failure) {
      metrics_.add("store_failures_total");
      log_refusal("store_failed", {{"cause", failure.what()}});
    }
  }

  std::vector<BrokerLink*> links() override { return {&link_}; }

 private:
  void answer(const Publication& request, double now_s, std::vector<Publication>& grants) {
    if (std::exchange(second_, slot_at(now_s)) != slot_at(now_s)) requests_ = 0;
    try {
      expect(++requests_ <= kMostRequestsASecond, "too frequent");
      grants.push_back(issuer_.answer(request.payload, now_s));
    } catch (const BadMessage& fault) {
      metrics_.add("refused_total");
      log_refusal("request_refused", {{"cause", fault.what()}});
    }
  }

  Authority authority_;
  Issuer issuer_;
  BrokerLink link_;
  Metrics& metrics_;
  std::vector<Publication> geometry_;
  size_t connections_ = 0;
  uint32_t second_ = 0;
  size_t requests_ = 0;  ///< In that second.
};

}  // namespace

std::unique_ptr<Role> make_enrol_role(const BrokerAccess& broker, const std::vector<Site>& sites,
                                      Metrics& metrics) {
  return std::make_unique<EnrolRole>(broker, sites, metrics);
}

}  // namespace greenveil
