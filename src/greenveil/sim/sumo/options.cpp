#include "greenveil/sim/sumo/options.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/sim/sumo/file_names.hpp"
#include "greenveil/sim/sumo/xml.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;
using Options = std::map<std::string, std::string>;

constexpr const char* kAdditional = "additional-files";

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
                                   {"device.tripinfo.knownveh", "device.tripinfo.explicit"},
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

struct GivenOption {
  std::string name;
  std::string value;
  bool value_follows = false;
};

/// None if the word is not an option. A switch seems to have the next word for its value.
std::optional<GivenOption> option_at(const std::vector<std::string>& words, size_t index) {
  const std::string& word = words[index];
  const size_t start = word.find_first_not_of('-');
  if (start == 0 || start == std::string::npos) return std::nullopt;
  const size_t equals = word.find('=');
  const std::string name = full_name(word.substr(start, equals - start));
  if (equals != std::string::npos) return GivenOption{name, word.substr(equals + 1)};
  return index + 1 < words.size() ? GivenOption{name, words[index + 1], true} : GivenOption{name};
}

}  // namespace

SumoOptions::SumoOptions(const std::optional<fs::path>& configuration, std::vector<std::string> arguments)
    : arguments_(std::move(arguments)) {
  if (configuration) {
    folder_ = configuration->parent_path();
    configured_ = read_configuration(*configuration);
  }
  for (size_t index = 0; index < arguments_.size(); ++index) {
    const std::optional<GivenOption> option = option_at(arguments_, index);
    if (!option) continue;
    std::string& stored = given_[option->name];
    stored = option->name == kAdditional && !stored.empty() ? fmt::format("{},{}", stored, option->value)
                                                            : option->value;
  }
}

std::set<std::string> SumoOptions::names() const {
  std::set<std::string> names;
  for (const Options* options : {&configured_, &given_}) {
    for (const auto& option : *options) names.insert(option.first);
  }
  return names;
}

std::string SumoOptions::value(const std::string& name) const {
  return has(name) ? with_variables((is_given(name) ? given_ : configured_).at(name)) : "";
}

std::vector<fs::path> SumoOptions::files(const std::string& name) const {
  std::vector<fs::path> files;
  if (configured_.contains(name) && (name == kAdditional || !is_given(name)))
    files = configured_files(configured_.at(name), folder_);
  if (!is_given(name)) return files;
  const auto normal = [](const fs::path& file) { return fs::absolute(file).lexically_normal(); };
  for (const fs::path& file : given_files(given_.at(name))) {
    if (std::ranges::count(files, normal(file), normal) == 0) files.push_back(file);
  }
  return files;
}

std::vector<std::string> SumoOptions::arguments_without(const std::set<std::string>& names) const {
  std::vector<std::string> kept;
  for (size_t index = 0; index < arguments_.size(); ++index) {
    const std::optional<GivenOption> option = option_at(arguments_, index);
    if (!option || !names.contains(option->name)) {
      kept.push_back(arguments_[index]);
      continue;
    }
    // An empty list of routes is how one runs a configuration without its own.
    if (option->value.empty() && !(option->name == "route-files" && option->value_follows))
      reject("SUMO's option {} needs a value", arguments_[index]);
    if (option->value_follows) ++index;
  }
  return kept;
}

std::string SumoOptions::environment() const {
  std::string used;
  for (const Options* options : {&configured_, &given_}) {
    for (const auto& option : *options) used += variables_in(option.second);
  }
  return used;
}

bool is_switched_on(const std::string& value) {
  static const std::set<std::string> kYes = {"1", "yes", "true", "on", "x", "t"};
  return kYes.contains(lower_case(value));
}

}  // namespace greenveil
