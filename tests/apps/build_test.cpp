#include <fmt/core.h>

#include "support/shell.hpp"

namespace greenveil::test {
namespace {

using Build = Shell;

TEST_F(Build, AForbiddenIncludeFailsItHoweverItIsSpelt) {
  succeed("mkdir project && cd " PROJECT_DIR
          " && cp -r CMakeLists.txt cmake src tests bench examples $OLDPWD/project");
  succeed("cmake -S project -B built -G Ninja");
  const auto check = [&](const std::string& folder, const std::string& line) {
    write("project/src/greenveil/" + folder + "/probe.hpp", line + "\n");
    const Output output =
        shell(fmt::format("ninja -C built src/{}.includes-checked", folder.substr(0, folder.find('/'))));
    return output.status == 0 ? "" : output.out;
  };
  EXPECT_EQ(check("control", R"(#include "greenveil/base/error.hpp")"), "");
  for (const char* line : {R"(#include "greenveil/vehicle/answer.hpp")", "# include <greenveil/sim/run.hpp>",
                           R"(#include "../sim/run.hpp")"})
    EXPECT_THAT(check("control", line), HasSubstr("forbidden include")) << line;
  EXPECT_NE(check("helper", R"(#include "greenveil/datacentre/leader.hpp")"), "");
  EXPECT_NE(check("privacy/prio3", R"(#include "greenveil/privacy/random.hpp")"), "");
  // The library is not built past that.
  EXPECT_THAT(shell("ninja -C built -t inputs greenveil_helper").out, HasSubstr("helper.includes-checked"));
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
