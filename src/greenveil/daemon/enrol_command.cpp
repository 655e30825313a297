#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/shared_options.hpp"
#include "greenveil/field/enrol/authority.hpp"
#include "greenveil/field/enrol/enrol_role.hpp"
#include "greenveil/field/mqtt/broker_setup.hpp"

namespace greenveil {
namespace {

struct EnrolFlags : SharedOptions {
  bool init = false;
  std::optional<Party> issue;
  std::optional<Party> request;
  std::string from;
  std::string out;
  std::string name;
  std::string operator_id;
  std::optional<PublicRole> role;
  std::string revoke;
  std::string revoke_certificate;
  std::vector<std::string> hosts;
  double days = kDefaultCertificateDays;
};

void request(const EnrolFlags& options) {
  if (options.out.empty()) reject("--request needs --out");
  if (options.init || options.issue || !options.revoke.empty() || !options.revoke_certificate.empty())
    reject("--request is the party's own step, and goes with --out alone");
  request_keys(options.out, *options.request);
  fmt::print(stderr, "Take {}/{} to the authority, for --issue with --from\n", options.out, kKeyRequest);
}

/// Null if there is nothing to warn of.
const char* caution_for(Party issued, const Servers& before, Authority& authority) {
  const Servers after = authority.servers();
  if (issued == Party::kBroker && !find_broker_plugin())
    return "the broker's plugin was not built, so any vehicle can leave retained messages. Install "
           "mosquitto-dev, build, and issue again";
  if (issued == Party::kVehicle && after.centres.empty())
    return "no data centre has been issued yet, so this vehicle can learn its key only from what enrol "
           "publishes";
  if (issued == Party::kDatacentre && !before.centres.empty() && after.centres != before.centres)
    return "this data centre has a key of its own, which vehicles learn from what enrol publishes. For one "
           "key, copy the first folder instead";
  if (issued == Party::kHelper && before.helpers.empty() && authority.registry().lacks_early_certificates())
    return "rounds now change to two-server, in which vehicles and control centres that have not been "
           "upgraded cannot take part";
  return nullptr;
}

void issue(const EnrolFlags& options) {
  if (options.out.empty()) reject("--issue needs --out");
  Authority::Order order{*options.issue, options.out, options.name, options.broker.address, options.hosts};
  if (order.party == Party::kVehicle && order.name.empty()) reject("--issue vehicle needs --name");
  if (order.party == Party::kPublicVehicle) {
    if (options.name.empty() || options.operator_id.empty() || !options.role)
      reject("--issue public-vehicle needs --operator, --name and --role");
    order.public_vehicle = {options.operator_id, options.name, *options.role};
  }
  if (order.party == Party::kControl) order.name = options.only_site().id;
  if (!options.from.empty()) order.request = read_key_request(options.from);
  Authority authority(options.broker.keys, options.days);
  const Servers before = authority.servers();
  authority.issue(order);
  if (const char* caution = caution_for(order.party, before, authority))
    fmt::print(stderr, "Warning: {}\n", caution);
}

void revoke_certificate(const EnrolFlags& options) {
  Authority authority(options.broker.keys);
  const size_t count = authority.revoke_certificates(options.revoke_certificate);
  fmt::print(stderr, "Certificates revoked: {}. Copy {} to the broker's folder, and restart the broker\n",
             count, (options.broker.keys / kRevocationList).string());
  if (authority.registry().lacks_early_certificates())
    fmt::print(stderr,
               "Warning: certificates from before this authority was upgraded are not on record, so each "
               "must be revoked by its own tls.pem\n");
}

void run_enrol(const EnrolFlags& options) {
  if (!options.from.empty() && !options.issue) reject("--from goes with --issue");
  if ((options.role || !options.operator_id.empty()) && options.issue != Party::kPublicVehicle)
    reject("--operator and --role go with --issue public-vehicle");
  if (options.request) return request(options);
  const BrokerAccess& broker = options.keyed_broker();
  if (options.init) Authority::create(broker.keys);
  if (!options.revoke.empty()) Authority(broker.keys).registry().revoke(options.revoke);
  if (!options.revoke_certificate.empty()) revoke_certificate(options);
  if (options.issue) issue(options);
  if (options.init || !options.revoke.empty() || !options.revoke_certificate.empty() || options.issue) return;
  serve("enrol", options.service,
        [&](Metrics& metrics) { return make_enrol_role(broker, options.sites, metrics); });
}

}  // namespace

void add_enrol_command(CommandLine& line) {
  const auto options = std::make_shared<EnrolFlags>();
  Command command = line.add(
      "enrol", "Issue the other roles' keys, or run as the service that gives vehicles their pseudonyms.",
      "greenveild enrol --keys keys/authority --init\n"
      "  greenveild enrol --keys keys/authority --issue vehicle --name car-7 --out keys/car-7\n"
      "  greenveild enrol --keys keys/authority --issue public-vehicle --operator metro --name 12 --role bus "
      "--out keys/bus-12\n"
      "  greenveild enrol --keys keys/authority --junction junction.toml");
  add_service_options(command, *options,
                      "Whose geometry it signs and publishes: files or folders, any number");
  add_broker_options(command, *options, "The authority's folder");
  const std::string section = "Keys (these do their work and stop)";
  const auto text_option = [&](const char* name, const char* value_name, const char* help,
                               std::string& value) {
    command.option(
        name, value_name, help, [&value](const std::string& text) { value = text; }, section);
  };
  command.flag("init", "Make a new authority in the --keys folder, and stop", options->init);
  const auto party_option = [&](const std::string& name, const std::string& help,
                                std::optional<Party>& party) {
    command.option(
        name, "ROLE", fmt::format("One of {}; {}", join(party_names(), ", "), help),
        [&party, name](const std::string& text) {
          party = static_cast<Party>(choice_among(name, text, party_names()));
        },
        section);
  };
  party_option("issue", "write its key folder. A broker listens on --broker, and control is of --junction",
               options->issue);
  party_option("request",
               "make its keys where it runs, with no authority, and a request for them to be signed",
               options->request);
  text_option("from", "FILE", "Issue for that request, so that the authority never sees the party's own keys",
              options->from);
  text_option("out", "DIR", "The folder to write", options->out);
  text_option("name", "NAME", "The vehicle's, in the registry", options->name);
  text_option("operator", "NAME", "Who runs the public vehicle", options->operator_id);
  command.option(
      "role", "NAME", "The public vehicle's: one of " + join(public_role_names(), ", "),
      [&role = options->role](const std::string& text) {
        role = static_cast<PublicRole>(choice_among("role", text, public_role_names()));
      },
      section);
  command.option(
      "hosts", "NAME,...", "Names and addresses by which clients reach the broker",
      [&hosts = options->hosts](const std::string& text) { hosts = split(text, ","); }, section);
  command.option("days", "N", "How long a certificate, or a public vehicle's credential, lasts (default 365)",
                 number_into(options->days, "days", 0.001, 3650), section);
  text_option("revoke", "NAME", "Give this vehicle no more pseudonyms", options->revoke);
  text_option("revoke-certificate", "WHICH",
              "A service's or public vehicle's key folder or tls.pem, or all of datacentre, helper, j-ID or "
              "p-OPERATOR:NAME",
              options->revoke_certificate);
  command.on_run([options] { run_enrol(*options); });
}

}  // namespace greenveil
