#include "greenveil/apps/setting_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

const char* value_name_of(const Setting& setting) {
  if (setting.name == "survey") return "FILE";
  if (setting.name == "leave-alone") return "IDS";
  if (setting.name == "occupancy") return "KIND=N,...";
  return setting.get({}).is_string() ? "NAME" : "N";
}

std::string help_of(const Setting& setting) {
  const Json standard = setting.get({});
  std::string help = setting.help;
  if (standard.is_number()) help += fmt::format(" (default {:g})", standard.get<double>());
  if (standard.is_string() && setting.name != "mechanism")
    help += fmt::format(" (default {})", standard.get<std::string>());
  return help;
}

}  // namespace

void add_setting_options(Command& command,
                         const std::function<void(const Setting&, const std::string&)>& take) {
  for (const Setting& setting : all_settings()) {
    const bool one_list = setting.name == "occupancy" || setting.name == "leave-alone";
    command.option(
        setting.name, value_name_of(setting), help_of(setting),
        // A sweep takes commas to part its values, and these settings take spaces too.
        [&setting, take, one_list](const std::string& text) {
          take(setting, one_list ? replace_all(text, ",", " ") : text);
        },
        setting.section);
    if (setting.name == "priority") {
      command.flag(
          "no-priority", "The same as --priority off", [&setting, take] { take(setting, "off"); },
          setting.section);
    }
  }
}

void add_setting_options(Command& command, const std::vector<std::string>& names, RunSettings& settings) {
  for (const std::string& name : names) {
    const Setting& setting = *std::ranges::find(all_settings(), name, &Setting::name);
    command.option(name, value_name_of(setting), help_of(setting),
                   [&](const std::string& text) { setting.set(settings, text); });
  }
}

}  // namespace greenveil
