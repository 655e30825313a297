#include "greenveil/daemon/shared_options.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/junction_file.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

void add_sites(const fs::path& path, std::vector<Site>& sites) {
  std::vector<fs::path> files = {path};
  if (fs::is_directory(path)) {
    files.assign(fs::directory_iterator(path), {});
    std::erase_if(files, std::not_fn(is_junction_file));
    if (files.empty()) reject("{}: holds no .toml file", path.string());
  }
  for (const fs::path& file : files) {
    for (Site& site : read_sites(file)) {
      const auto known = std::ranges::find(sites, site.id, &Site::id);
      if (known != sites.end() && *known != site)
        reject("{}: another junction also has the id {}", file.string(), site.id);
      if (known == sites.end()) sites.push_back(std::move(site));
    }
  }
}

}  // namespace

const BrokerAccess& SharedOptions::keyed_broker() const {
  if (broker.keys.empty()) reject("--keys is required; greenveild enrol makes key folders");
  return broker;
}

const Site& SharedOptions::only_site() const {
  if (sites.size() != 1) reject("--junction must give one junction, not {}", sites.size());
  return sites.front();
}

void add_service_options(Command& command, SharedOptions& options, const std::string& junction_help) {
  command.repeated_option("junction", "FILE.toml", junction_help,
                          [&](const std::string& text) { add_sites(text, options.sites); });
  command.option("http", "HOST:PORT",
                 "Where /metrics is served (default: a free port of 127.0.0.1, which is logged)",
                 [&](const std::string& text) { options.service.http = address_from("http", text); });
  command.option("clock", "SOCKET", "Follow a test bed's simulated clock, as under greenveil field-demo",
                 [&](const std::string& text) { options.service.clock = text; });
}

void add_broker_options(Command& command, SharedOptions& options, const std::string& keys_help) {
  command.option("keys", "DIR", keys_help, [&](const std::string& text) { options.broker.keys = text; });
  command.option("broker", "HOST:PORT", "The MQTT broker (default 127.0.0.1:8883)",
                 [&](const std::string& text) { options.broker.address = address_from("broker", text); });
}

std::optional<ReleaseFilter> StoreReading::filter() const {
  if (!show.empty()) return filter_from(settings);
  if (!settings.empty()) reject("--{} goes with --show", settings.begin()->first);
  return std::nullopt;
}

void add_reading_options(Command& command, StoreReading& reading, const std::vector<std::string>& views) {
  const std::string section = "Reading the store";
  command.option(
      "show", "NAME", "Print " + join(views, " or ") + " as JSON, and stop",
      [&reading, views](const std::string& text) { reading.show = views[choice_among("show", text, views)]; },
      section);
  const auto filter = [&](const std::string& name, const char* value_name, const char* help) {
    command.option(
        name, value_name, help, [&reading, name](const std::string& text) { reading.settings[name] = text; },
        section);
  };
  filter("id", "ID", "Of this junction alone");
  filter("from", "TIME", "Unix seconds, or YYYY-MM-DD[THH:MM:SS] in UTC");
  filter("to", "TIME", "Up to, but not including");
  filter("limit", "N", "The latest so many rounds (default 100)");
}

}  // namespace greenveil
