#include "greenveil/apps/setting_options.hpp"

#include <fmt/core.h>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

const char* value_name_of(const Setting& setting) {
  if (setting.name == "survey") return "FILE";
  if (setting.name == "leave-alone") return "IDS";
  if (setting.name == "occupancy") return "KIND=N,...";
  return setting.get({}).is_string() ? "NAME" : "N";
}

}  // namespace

void add_setting_options(Command& command,
                         const std::function<void(const Setting&, const std::string&)>& take) {
  for (const Setting& setting : all_settings()) {
    const Json standard = setting.get({});
    std::string help = setting.help;
    if (standard.is_number()) help += fmt::format(" (default {:g})", standard.get<double>());
    if (standard.is_string() && setting.name != "mechanism")
      help += fmt::format(" (default {})", standard.get<std::string>());
    const bool one_list = setting.name == "occupancy" || setting.name == "leave-alone";
    command.option(
        setting.name, value_name_of(setting), help,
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

void add_tolerance_options(Command& command, Tolerance& tolerance) {
  command.option("colluding", "F", "Share of the roster that may collude with the data centre (default 0.1)",
                 number_into(tolerance.colluding, "colluding", 0, 1));
  command.option("dropping", "F", "Share of the roster that may drop out (default 0.2)",
                 number_into(tolerance.dropping, "dropping", 0, 0.5));
}

}  // namespace greenveil
