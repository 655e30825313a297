#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/shared_options.hpp"
#include "greenveil/field/enrol/authority.hpp"
#include "greenveil/field/enrol/enrol_role.hpp"

namespace greenveil {
namespace {

const std::vector<std::string> kRecipients = {"broker", "datacentre", "control", "vehicle"};

struct Options : SharedOptions {
  bool init = false;
  std::string issue;
  std::string out;
  std::string name;
  std::string revoke;
  std::vector<std::string> hosts;
  double days = kDefaultCertificateDays;
};

void issue(const Options& options) {
  if (options.out.empty()) reject("--issue needs --out");
  if (options.issue == "vehicle" && options.name.empty()) reject("--issue vehicle needs --name");
  Authority authority(options.broker.keys, options.days);
  if (options.issue == "broker") authority.issue_broker(options.out, options.broker.address, options.hosts);
  if (options.issue == "datacentre") authority.issue_datacentre(options.out);
  if (options.issue == "control") authority.issue_control(options.out, options.only_site().id);
  if (options.issue == "vehicle") authority.issue_vehicle(options.out, options.name);
}

void run(const Options& options) {
  const BrokerAccess& broker = options.keyed_broker();
  if (options.init) Authority::create(broker.keys);
  if (!options.revoke.empty()) Authority(broker.keys).registry().revoke(options.revoke);
  if (!options.issue.empty()) issue(options);
  if (options.init || !options.revoke.empty() || !options.issue.empty()) return;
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
  command.option(
      "issue", "ROLE",
      "Write a key folder for a broker (to listen on --broker), datacentre, control (of --junction) or "
      "vehicle",
      [&issue = options->issue](const std::string& text) {
        issue = kRecipients[choice_among("issue", text, kRecipients)];
      },
      section);
  text_option("out", "DIR", "That folder", options->out);
  text_option("name", "NAME", "The vehicle's, in the registry", options->name);
  command.option(
      "hosts", "NAME,...", "Names and addresses by which clients reach the broker",
      [&hosts = options->hosts](const std::string& text) { hosts = split(text, ","); }, section);
  command.option("days", "N", "How long a service's certificate lasts (default 365)",
                 number_into(options->days, "days", 0.001, 3650), section);
  text_option("revoke", "NAME", "Give this vehicle no more pseudonyms", options->revoke);
  command.on_run([options] { run(*options); });
}

}  // namespace greenveil
