#include "greenveil/apps/setting_options.hpp"

#include <fmt/core.h>

namespace greenveil {

void add_setting_options(Command& command,
                         const std::function<void(const Setting&, const std::string&)>& take) {
  for (const Setting& setting : all_settings()) {
    const Json standard = setting.get({});
    std::string help = setting.help;
    if (standard.is_number()) help += fmt::format(" (default {:g})", standard.get<double>());
    if (standard.is_string() && setting.name != "mechanism")
      help += fmt::format(" (default {})", standard.get<std::string>());
    command.option(
        setting.name,
        setting.name == "survey" ? "FILE"
        : standard.is_string()   ? "NAME"
                                 : "N",
        help, [&setting, take](const std::string& text) { take(setting, text); }, setting.section);
  }
}

void add_tolerance_options(Command& command, Tolerance& tolerance) {
  command.option("colluding", "F", "Share of the roster that may collude with the data centre (default 0.1)",
                 number_into(tolerance.colluding, "colluding", 0, 1));
  command.option("dropping", "F", "Share of the roster that may drop out (default 0.2)",
                 number_into(tolerance.dropping, "dropping", 0, 0.5));
}

}  // namespace greenveil
