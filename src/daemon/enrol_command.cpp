#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/shared_options.hpp"
#include "greenveil/field/enrol/authority.hpp"
#include "greenveil/field/enrol/enrol_role.hpp"
#include "greenveil/field/mqtt/broker_setup.hpp"

namespace greenveil {
namespace {

struct Options : SharedOptions {
  bool init = false;
  std::optional<Party> issue;
  std::optional<Party> request;
  std::string from;
  std::string out;
  std::string name;
  std::string revoke;
  std::string revoke_certificate;
  std::vector<std::string> hosts;
  double days = kDefaultCertificateDays;
};

void request(const Options& options) {
  if (options.out.empty()) reject("--request needs --out");
  if (options.init || options.issue || !options.revoke.empty() || !options.revoke_certificate.empty())
    reject("--request is the party's own step, and goes with --out alone");
  request_keys(options.out, *options.request);
  fmt::print(stderr, "Take {}/{} to the authority, for --issue with --from\n", options.out, kKeyRequest);
}

void issue(const Options& options) {
  if (options.out.empty()) reject("--issue needs --out");
  Authority::Order order{*options.issue, options.out, options.name, options.broker.address, options.hosts};
  if (order.party == Party::kVehicle && order.name.empty()) reject("--issue vehicle needs --name");
  if (order.party == Party::kControl) order.name = options.only_site().id;
  if (!options.from.empty()) order.request = read_key_request(options.from);
  Authority(options.broker.keys, options.days).issue(order);
  if (order.party == Party::kBroker && !find_broker_plugin())
    fmt::print(stderr,
               "Warning: the broker's plugin was not built, so any vehicle can leave retained messages. "
               "Install mosquitto-dev, build, and issue again\n");
}

void revoke_certificate(const Options& options) {
  const size_t count = Authority(options.broker.keys).revoke_certificates(options.revoke_certificate);
  fmt::print(stderr, "Certificates revoked: {}. Copy {} to the broker's folder, and restart the broker\n",
             count, (options.broker.keys / kRevocationList).string());
}

void run(const Options& options) {
  if (!options.from.empty() && !options.issue) reject("--from goes with --issue");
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
  const auto options = std::make_shared<Options>();
  Command command = line.add(
      "enrol", "Issue the other roles' keys, or run as the service that gives vehicles their pseudonyms.",
      "greenveild enrol --keys keys/authority --init\n"
      "  greenveild enrol --keys keys/authority --issue vehicle --name bus-12 --out keys/bus-12\n"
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
  command.option(
      "hosts", "NAME,...", "Names and addresses by which clients reach the broker",
      [&hosts = options->hosts](const std::string& text) { hosts = split(text, ","); }, section);
  command.option("days", "N", "How long a service's certificate lasts (default 365)",
                 number_into(options->days, "days", 0.001, 3650), section);
  text_option("revoke", "NAME", "Give this vehicle no more pseudonyms", options->revoke);
  text_option("revoke-certificate", "WHICH",
              "A service's key folder or tls.pem, or all of datacentre, helper or j-ID",
              options->revoke_certificate);
  command.on_run([options] { run(*options); });
}

}  // namespace greenveil
