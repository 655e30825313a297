#include "greenveil/sim/sumo/command.hpp"

#include <algorithm>
#include <map>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/sim/sumo/xml.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;
using Options = std::map<std::string, std::string>;

std::string full_name(const std::string& name) {
  static const Options kAliases = {{"a", "additional-files"},
                                   {"additional", "additional-files"},
                                   {"tripinfo", "tripinfo-output"},
                                   {"b", "begin"},
                                   {"n", "net-file"},
                                   {"net", "net-file"},
                                   {"srand", "seed"},
                                   {"r", "route-files"},
                                   {"routes", "route-files"},
                                   {"w", "weight-files"},
                                   {"weights", "weight-files"},
                                   {"abs-rand", "random"},
                                   {"X", "xml-validation"},
                                   {"S", "start"},
                                   {"Q", "quit-on-end"},
                                   {"d", "delay"}};
  const auto found = kAliases.find(name);
  return found == kAliases.end() ? name : found->second;
}

Options read_configuration(const fs::path& path) {
  struct Collector : pugi::xml_tree_walker {
    bool for_each(pugi::xml_node& node) override {
      const std::string_view value =
          trim(node.attribute("value").as_string(node.attribute("v").as_string(node.child_value())));
      if (!value.empty()) options[full_name(node.name())] = value;
      return true;
    }
    Options options;
  } collector;
  read_xml(path, kMaxTextFileBytes).traverse(collector);
  return collector.options;
}

/// The user's arguments, with the two options that have to be merged taken out.
struct Arguments {
  Options given;
  std::vector<std::string> passed_on;
};

Arguments read_arguments(const std::vector<std::string>& words) {
  Arguments arguments;
  for (size_t index = 0; index < words.size(); ++index) {
    const std::string& word = words[index];
    const size_t start = word.find_first_not_of('-');
    if (start == 0 || start == std::string::npos) {
      arguments.passed_on.push_back(word);
      continue;
    }
    const size_t equals = word.find('=');
    const std::string name = full_name(word.substr(start, equals - start));
    const bool value_follows = equals == std::string::npos && index + 1 < words.size();
    const std::string value = value_follows                 ? words[index + 1]
                              : equals == std::string::npos ? ""
                                                            : word.substr(equals + 1);
    if (name == "additional-files" || name == "tripinfo-output") {
      if (value.empty()) reject("SUMO's option {} needs a file", word);
      if (value_follows) ++index;
    } else {
      arguments.passed_on.push_back(word);
    }
    std::string& stored = arguments.given[name];
    stored = name == "additional-files" && !stored.empty() ? fmt::format("{},{}", stored, value) : value;
  }
  return arguments;
}

std::string merged_additional_files(const fs::path& folder, const std::string& configured,
                                    const std::string& given) {
  std::vector<std::string> files;
  const auto add = [&](const fs::path& file) {
    const std::string normal = fs::absolute(file).lexically_normal();
    if (std::ranges::count(files, normal) == 0) files.push_back(normal);
  };
  for (const std::string& file : split(configured, ",;")) add(folder / file);
  for (const std::string& file : split(given, ",;")) add(file);
  return join(files, ",");
}

void require_a_network(const fs::path& configuration, const Options& configured, const Options& given) {
  if (!configured.contains("net-file") && !given.contains("net-file"))
    reject("{}: not a SUMO configuration: it names no net-file", configuration.string());
}

/// SUMO writes a space in a file's name as %20.
fs::path as_saved(const fs::path& file) {
  return fs::exists(file) ? file : fs::path(replace_all(file.string(), "%20", " "));
}

}  // namespace

std::vector<fs::path> input_files(const std::optional<fs::path>& configuration,
                                  const std::vector<std::string>& arguments) {
  std::vector<fs::path> files;
  const auto add = [&](const Options& options, const fs::path& folder) {
    for (const auto& [name, value] : options) {
      const bool names_files = name.ends_with("-file") || name.ends_with("-files") || name == "load-state" ||
                               name.ends_with("distances");
      if (!names_files || name.find("log") != std::string::npos || name.starts_with("output")) continue;
      for (const std::string& file : split(value, ",;")) files.push_back(as_saved(folder / file));
    }
  };
  add(read_arguments(arguments).given, {});
  if (!configuration) return files;
  files.push_back(*configuration);
  try {
    add(read_configuration(*configuration), configuration->parent_path());
  } catch (const InputError&) {
    // The run itself will say what is wrong with it.
    return files;
  }
  return files;
}

NetworkFiles network_files(const fs::path& configuration, const std::vector<std::string>& arguments) {
  Options configured = read_configuration(configuration);
  Options given = read_arguments(arguments).given;
  require_a_network(configuration, configured, given);
  const fs::path folder = configuration.parent_path();
  configured.emplace("begin", "0");
  NetworkFiles files{
      as_saved(given.contains("net-file") ? fs::path(given["net-file"]) : folder / configured["net-file"]),
      {},
      (given.contains("begin") ? given : configured)["begin"]};
  for (const std::string& file :
       split(merged_additional_files(folder, configured["additional-files"], given["additional-files"]), ","))
    files.additional.push_back(as_saved(file));
  return files;
}

SumoCommand sumo_command(const fs::path& configuration, const RunSettings& settings,
                         const fs::path& trip_file) {
  Options configured = read_configuration(configuration);
  Arguments arguments = read_arguments(settings.sumo_arguments);
  require_a_network(configuration, configured, arguments.given);

  SumoCommand command{
      {settings.gui ? "sumo-gui" : "sumo", "-c", configuration, "--tripinfo-output", trip_file}};
  const auto add_unless_given = [&](const std::string& name, const std::string& value) {
    if (!arguments.given.contains(name)) command.words.insert(command.words.end(), {"--" + name, value});
  };
  add_unless_given("seed", std::to_string(settings.seed));
  add_unless_given("random", "false");
  for (const char* name :
       {"tripinfo-output.write-unfinished", "tripinfo-output.write-undeparted", "no-step-log"}) {
    add_unless_given(name, "true");
  }
  // Validation looks for schemas under SUMO_HOME, and failing that on the web.
  for (const char* name : {"xml-validation", "xml-validation.net", "xml-validation.routes"})
    add_unless_given(name, "never");
  if (settings.gui) {
    add_unless_given("start", "true");
    add_unless_given("quit-on-end", "true");
    if (!configured.contains("delay")) add_unless_given("delay", "50");
  }

  const fs::path folder = configuration.parent_path();
  if (arguments.given.contains("additional-files")) {
    command.words.insert(command.words.end(),
                         {"-a", merged_additional_files(folder, configured["additional-files"],
                                                        arguments.given["additional-files"])});
  }
  if (configured.contains("tripinfo-output")) command.user_trip_file = folder / configured["tripinfo-output"];
  if (arguments.given.contains("tripinfo-output"))
    command.user_trip_file = arguments.given["tripinfo-output"];
  command.output_prefix =
      (arguments.given.contains("output-prefix") ? arguments.given : configured)["output-prefix"];
  if (!settings.keep_sumo_outputs && !arguments.given.contains("output-prefix")) {
    // SUMO puts the prefix between a file's folder and its name, so climbing to the root leads them all to
    // scratch.
    constexpr int kDeepestFolder = 64;
    command.output_prefix.clear();
    for (int level = 0; level < kDeepestFolder; ++level) command.output_prefix += "../";
    command.output_prefix += trip_file.parent_path().relative_path().string() + "/";
    add_unless_given("output-prefix", command.output_prefix);
    command.user_trip_file.reset();
  }
  command.words.insert(command.words.end(), arguments.passed_on.begin(), arguments.passed_on.end());
  // With its GUI, libsumo 1.15 writes one pointer past its copy of the words. An even count leaves padding
  // there.
  if (settings.gui && command.words.size() % 2 == 1) {
    command.words[1] = "--configuration-file=" + configuration.string();
    command.words.erase(command.words.begin() + 2);
  }
  return command;
}

}  // namespace greenveil
