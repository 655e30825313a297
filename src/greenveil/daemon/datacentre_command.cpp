#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/shared_options.hpp"
#include "greenveil/daemon/show_survey.hpp"
#include "greenveil/daemon/survey_flags.hpp"
#include "greenveil/field/datacentre/datacentre_role.hpp"
#include "greenveil/field/datacentre/release_store.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostInstances = 256;

struct DatacentreFlags : SharedOptions {
  DatacentreOptions centre;
  StoreReading reading;
  SurveyFlags survey;
};

void run_datacentre(DatacentreFlags& options) {
  DatacentreOptions& centre = options.centre;
  if (options.survey.partial && options.reading.show != "survey") reject("--partial goes with --show survey");
  if (const std::optional<ReleaseFilter> filter = options.reading.filter()) {
    if (options.reading.show == "survey") return show_survey(centre.store, *filter, options.survey.partial);
    ReleaseStore store(centre.store, Database::Access::kRead);
    const bool listing = options.reading.show == "releases";
    return fmt::print("{}\n", to_text(listing ? store.releases(*filter) : store.statistics(*filter)));
  }
  centre.broker = options.keyed_broker();
  for (const Site& site : options.sites) centre.junctions.insert(site.id);
  std::erase_if(options.sites,
                [&](const Site& site) { return instance_for(site.id, centre.instances) != centre.instance; });
  centre.survey = options.survey.for_sites(options.sites);
  serve("datacentre", options.service,
        [&](Metrics& metrics) { return make_datacentre_role(centre, metrics); });
}

}  // namespace

void add_datacentre_command(CommandLine& line) {
  const auto options = std::make_shared<DatacentreFlags>();
  DatacentreOptions& centre = options->centre;
  Command command =
      line.add("datacentre", "Run rounds and surveys for many junctions, and keep their releases.",
               "greenveild datacentre --keys keys/datacentre --store releases.db\n"
               "  greenveild datacentre --keys keys/datacentre --store releases.db --junction junctions "
               "--survey 07:00-09:00,16:00-18:00\n"
               "  greenveild datacentre --store releases.db --show survey > survey.json\n"
               "  greenveild datacentre --store releases.db --show statistics --id 1");
  add_service_options(command, *options,
                      "Serve only these: files or folders, any number (default: all that ask)");
  add_broker_options(command, *options, "The data centre's key folder");
  command.required_option("store", "FILE.db", "The releases and the surveys",
                          [&](const std::string& text) { centre.store = text; });
  command.option("retain-days", "N", "Remove releases older than this (default 30)",
                 number_into(centre.retain_days, "retain-days", 1e-4, 36'500));
  command.option("instance", "I/N", "Serve the junctions that fall to instance I of N (default 1/1)",
                 [&](const std::string& text) {
                   std::tie(centre.instance, centre.instances) =
                       one_of_several("instance", text, kMostInstances);
                 });
  command.option(
      "colluding", "F",
      "secure: share of a roster that may collude; vehicles refuse less than their own (default 0.1)",
      number_into(centre.tolerance.colluding, "colluding", 0, 1));
  command.option("dropping", "F", "secure: share of a roster that may drop out (default 0.2)",
                 number_into(centre.tolerance.dropping, "dropping", 0, 0.5));
  add_survey_flags(command, options->survey);
  add_reading_options(command, options->reading, {"releases", "statistics", "survey"});
  command.on_run([options] { run_datacentre(*options); });
}

}  // namespace greenveil
