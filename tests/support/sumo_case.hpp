#pragma once

#include "support/shell.hpp"

namespace greenveil::test {

/// Runs a copy of one of the small scenarios in tests/cases.
class SumoCase : public Shell {
 protected:
  void use_case(const std::string& name) const {
    std::filesystem::copy(
        std::filesystem::path(PROJECT_DIR "/tests/cases") / name, path(""),
        std::filesystem::copy_options::overwrite_existing | std::filesystem::copy_options::recursive);
  }

  /// The summary. The trips are left in out/tripinfo.xml.
  Json run_case(const std::string& flags = "", const std::string& configuration = "run.sumocfg") {
    return summary(fmt::format("{} --skip-crypto --out out {}", configuration, flags));
  }

  /// An XPath number, such as "count(//tripinfo)", over the last run's trips.
  [[nodiscard]] double of_trips(const std::string& expression) const {
    return pugi::xpath_query(expression.c_str()).evaluate_number(xml("out/tripinfo.xml"));
  }

  [[nodiscard]] double finished_in_flow(const std::string& flow) const {
    return of_trips(fmt::format("count(//tripinfo[starts-with(@id, '{}.') and @arrival >= 0])", flow));
  }

  /// Replaces every `from` in the copy of a file.
  void edit(const std::string& file, const std::string& from, const std::string& to) const {
    const std::string text = read(file);
    if (text.find(from) == std::string::npos) throw std::runtime_error(file + " has no " + from);
    write(file, replace_all(text, from, to));
  }

  /// The mean delay under SUMO alone.
  double plain_sumo_delay_s(const std::string& arguments) {
    succeed(
        "sumo -X never --xml-validation.net never --xml-validation.routes never --tripinfo-output plain.xml "
        "--tripinfo-output.write-unfinished --tripinfo-output.write-undeparted " +
        arguments);
    return delay_in("plain.xml");
  }
};

}  // namespace greenveil::test
