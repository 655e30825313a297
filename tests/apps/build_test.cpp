#include <fmt/core.h>

#include "support/shell.hpp"

namespace greenveil::test {
namespace {

using Build = Shell;

TEST_F(Build, AForbiddenIncludeFailsItHoweverItIsSpelt) {
  // Each folder's check is taken from the real build, and pointed at a file of the test's.
  const auto passes = [&](const std::string& place, const std::string& line) {
    const std::string folder = place.substr(0, place.find('/'));
    const std::string commands = succeed("ninja -C " BUILD_DIR " -t commands greenveil_" + folder);
    const size_t from = commands.find("-DMAY_USE=" + folder);
    succeed(fmt::format("rm -rf {} && mkdir -p {}", folder, place));
    write(place + "/probe.hpp", line + "\n");
    return shell(fmt::format("cmake -DFOLDER=$PWD/{} {}", folder,
                             commands.substr(from, commands.find(" &&", from) - from)))
               .status == 0;
  };
  EXPECT_TRUE(passes("control", R"(#include "greenveil/base/error.hpp")"));
  for (const char* line : {R"(#include "greenveil/vehicle/answer.hpp")", "# include <greenveil/sim/run.hpp>",
                           R"(#include "../sim/run.hpp")"})
    EXPECT_FALSE(passes("control", line)) << line;
  EXPECT_FALSE(passes("helper", R"(#include "greenveil/datacentre/leader.hpp")"));
  EXPECT_TRUE(passes("privacy/secure", R"(#include "greenveil/privacy/random.hpp")"));
  EXPECT_FALSE(passes("privacy/prio3", R"(#include "greenveil/privacy/random.hpp")"));
}

TEST_F(Build, SetUpWaitsForAptsLockButNotForAnyOtherFault) {
  succeed("mkdir bin");
  write("bin/dpkg-query", "#!/bin/sh\nexit 1\n");
  write("bin/sudo", "#!/bin/sh\nexec \"$@\"\n");
  write("bin/apt-get", R"(#!/bin/sh
echo "$1" >> calls
[ -e "tried-$1" ] && exit 0
touch "tried-$1"
echo "E: $FAULT" >&2
exit 100
)");
  const std::string install = "PATH=$PWD/bin:$PATH " PROJECT_DIR "/scripts/install-packages deb";
  succeed("chmod +x bin/* && FAULT='Could not get lock /var/lib/apt/lists/lock' " + install);
  EXPECT_EQ(read("calls"), "update\nupdate\ninstall\ninstall\n");
  const Output broken = shell("rm tried-* && FAULT='No such package' " + install);
  EXPECT_NE(broken.status, 0);
  EXPECT_THAT(broken.err, HasSubstr("No such package"));
}

}  // namespace
}  // namespace greenveil::test
