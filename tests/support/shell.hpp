#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <pugixml.hpp>

#include "greenveil/base/files.hpp"
#include "greenveil/base/json.hpp"

namespace greenveil::test {

using testing::HasSubstr;

struct Output {
  int status;
  std::string out;
  std::string err;
};

/// Runs commands as a user would, in a folder of their own, with the built programs on the PATH.
class Shell : public testing::Test {
 protected:
  Output shell(const std::string& command) {
    const std::string line =
        fmt::format("cd '{}' && unset SUMO_HOME && PATH='{}':$PATH && ({}\n) >.out 2>.err",
                    scratch_.path().string(), BUILD_DIR, command);
    const int status = std::system(line.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
  }

  std::string succeed(const std::string& command) {
    const Output output = shell(command);
    if (output.status != 0) throw std::runtime_error(command + " failed: " + output.err);
    return output.out;
  }

  void expect_refusal(const std::string& command, const std::string& cause, int status = 2) {
    const Output output = shell(command);
    EXPECT_EQ(output.status, status) << command;
    EXPECT_THAT(output.err, HasSubstr(cause)) << command;
    EXPECT_EQ(output.out, "") << command;
  }

  Json summary(const std::string& arguments) {
    return Json::parse(succeed("greenveil run --json " + arguments));
  }

  /// The page once Chromium has run its scripts.
  std::string rendered(const std::string& file) {
    return succeed(
        fmt::format("HOME=$PWD chromium --headless --disable-gpu --disable-quic --no-first-run "
                    "--disable-background-networking "
                    "--disable-component-update --disable-sync --host-resolver-rules='MAP * ~NOTFOUND' "
                    "--user-data-dir=browser {} "
                    "--virtual-time-budget=5000 --dump-dom \"file://$PWD/{}\"",
                    geteuid() == 0 ? "--no-sandbox" : "", file));
  }

  static size_t occurrences(const std::string& text, const std::string& piece) {
    return (text.size() - replace_all(text, piece, "").size()) / piece.size();
  }

  [[nodiscard]] std::filesystem::path path(const std::string& name) const { return scratch_.path() / name; }
  [[nodiscard]] std::string read(const std::string& name) const {
    return read_bytes(path(name), kMaxTextFileBytes);
  }
  void write(const std::string& name, const std::string& text) const { write_atomically(path(name), text); }

  [[nodiscard]] pugi::xml_document xml(const std::string& name) const {
    pugi::xml_document document;
    if (!document.load_string(read(name).c_str())) throw std::runtime_error(name + " is not whole");
    return document;
  }

  [[nodiscard]] double delay_in(const std::string& trip_file) const {
    return pugi::xpath_query(
               "(sum(//tripinfo/@timeLoss) + sum(//tripinfo/@departDelay)) div count(//tripinfo)")
        .evaluate_number(xml(trip_file));
  }

 private:
  ScratchDirectory scratch_;
};

}  // namespace greenveil::test
