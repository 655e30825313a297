#include "greenveil/field/vehicle/public_vehicle_role.hpp"

#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/field/vehicle/fix_input.hpp"

namespace greenveil {
namespace {

class PublicVehicleRole : public Role {
 public:
  PublicVehicleRole(const BrokerAccess& broker, const std::vector<Site>& sites, Metrics& metrics)
      : unit_(priority_unit_for(broker.keys, unix_time_s())), link_(broker), metrics_(metrics) {
    for (const Site& site : sites) unit_.learn(map_of(site));
    metrics_.set("credential_expires_s", static_cast<double>(unit_.credential().expires_s));
  }

  void step(double now_s) override {
    input_.read(metrics_, [&](std::string_view line) { unit_.observe(public_fix_from(line), now_s); });
    for (const Publication& message : link_.poll(now_s)) hear(message);
    metrics_.set("broker_connected", link_.connected() ? 1 : 0);
    // A request made with no connection would be lost, and the next is seconds away.
    if (link_.connected()) send(now_s);
    report_answer();
    if (unit_.credential().has_expired(now_s) && !std::exchange(told_of_expiry_, true))
      log_warning("credential_expired", {{"cause", "it asks for nothing until its folder is issued again"}});
  }

  std::vector<BrokerLink*> links() override { return {&link_}; }
  [[nodiscard]] int descriptor() const override { return FixInput::descriptor(); }
  [[nodiscard]] bool finished() const override { return input_.ended(); }

 private:
  void hear(const Publication& message) {
    try {
      unit_.receive(message);
    } catch (const BadMessage& fault) {
      metrics_.add("refused_total");
      log_refusal("message_refused", {{"topic", message.topic}, {"cause", fault.what()}});
    }
  }

  void send(double now_s) {
    const std::vector<Publication> requests = unit_.outgoing(now_s);
    link_.subscribe_only(unit_.topics());
    for (const Publication& request : requests) {
      if (link_.publish(request)) metrics_.add("priority_requests_total");
    }
  }

  void report_answer() {
    const std::optional<PriorityUnit::Answer>& answer = unit_.answer();
    metrics_.set("priority_status", answer ? static_cast<double>(answer->status) : 0);
    if (std::exchange(reported_, answer) == answer || !answer) return;
    log_info(
        "priority",
        {{"junction", answer->junction}, {"status", status_name_of(answer->status)}, {"mode", answer->mode}});
  }

  PriorityUnit unit_;
  BrokerLink link_;
  Metrics& metrics_;
  FixInput input_;
  std::optional<PriorityUnit::Answer> reported_;
  bool told_of_expiry_ = false;
};

}  // namespace

PriorityUnit priority_unit_for(const std::filesystem::path& key_folder, double now_s) {
  const SigningKey key(read_seed(key_folder / kSigningSeed));
  const PublicCredential credential = read_public_credential(key_folder);
  const PublicKey authority = read_anchors(key_folder).authority;
  const std::string file = key_folder / kPublicCredential;
  if (!credential.is_from(authority)) reject("{}: has been changed, or is another authority's", file);
  if (credential.key != key.public_key()) reject("{}: is not for the {} beside it", file, kSigningSeed);
  if (credential.has_expired(now_s)) reject("{}: has expired; issue the folder again", file);
  return {key, credential, authority};
}

std::unique_ptr<Role> make_public_vehicle_role(const BrokerAccess& broker, const std::vector<Site>& sites,
                                               Metrics& metrics) {
  return std::make_unique<PublicVehicleRole>(broker, sites, metrics);
}

}  // namespace greenveil
