#include <fmt/core.h>

#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/shared_options.hpp"
#include "greenveil/field/helper/answer_store.hpp"
#include "greenveil/field/helper/helper_role.hpp"

namespace greenveil {
namespace {

struct HelperFlags : SharedOptions {
  HelperOptions helper;
  StoreReading reading;
};

void run_helper(HelperFlags& options) {
  HelperOptions& helper = options.helper;
  if (const std::optional<ReleaseFilter> filter = options.reading.filter())
    return fmt::print("{}\n", to_text(AnswerStore(helper.store, Database::Access::kRead).answers(*filter)));
  helper.broker = options.keyed_broker();
  for (const Site& site : options.sites) helper.junctions.insert(site.id);
  serve("helper", options.service, [&](Metrics& metrics) { return make_helper_role(helper, metrics); });
}

}  // namespace

void add_helper_command(CommandLine& line) {
  const auto options = std::make_shared<HelperFlags>();
  HelperOptions& helper = options->helper;
  Command command = line.add("helper",
                             "Be the second server, which checks reports and adds noise of its own. A body "
                             "other than the data centre's must run it.",
                             "greenveild enrol --keys keys/authority --issue helper --out keys/helper\n"
                             "  greenveild helper --keys keys/helper --store answers.db\n"
                             "  greenveild helper --store answers.db --show answers --id 1");
  add_service_options(command, *options,
                      "Serve only these: files or folders, any number (default: all that are asked about)");
  add_broker_options(command, *options, "The helper's key folder");
  command.required_option("store", "FILE.db", "Its answers, and its shares of open surveys",
                          [&](const std::string& text) { helper.store = text; });
  command.option("retain-days", "N", "Remove answers older than this (default 7)",
                 number_into(helper.retain_days, "retain-days", 1e-4, 36'500));
  command.flag(
      "seal-late",
      "Release surveys that closed while it was down. Never give this with a restored or copied store",
      helper.seal_late);
  command.flag("store-moved",
               "Go on with the surveys in a store from elsewhere, whose original will never run again",
               helper.store_moved);
  add_reading_options(command, options->reading, {"answers"});
  command.on_run([options] { run_helper(*options); });
}

}  // namespace greenveil
