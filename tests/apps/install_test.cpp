#include "support/shell.hpp"

namespace greenveil::test {
namespace {

class Installed : public Shell {
 protected:
  void expect_to_do_its_job(const std::string& prefix) {
    const std::string start =
        fmt::format("P=$PWD/{} && mkdir -p empty && cd empty && env -i PATH=$P/bin:/usr/bin:/bin ", prefix);
    succeed(start + "greenveil import $P/share/doc/greenveil/examples/synchro.csv --id 2 --out mine");
    EXPECT_GT(
        Json::parse(succeed(start + "greenveil run mine/junction.toml --json --out result"))["vehicles"],
        1000);
    EXPECT_THAT(succeed(start + "greenveild --version"), HasSubstr("greenveild"));
    for (const char* program : {"greenveil", "greenveild"}) {
      const Output page = shell(
          fmt::format("zcat {}/share/man/man1/{}.1.gz | groff -man -Tascii -P-cbou -ww", prefix, program));
      EXPECT_THAT(page.out, HasSubstr("--controller NAME"));
      EXPECT_EQ(page.err, "");
    }
  }
};

TEST_F(Installed, ByCMakeItRunsCompletesAndBuildsAnOutsideController) {
  succeed("cmake --install " BUILD_DIR " --prefix $PWD/first && mv first moved");
  expect_to_do_its_job("moved");
  const auto complete = [&](const std::string& words) {
    return succeed(fmt::format(
        "bash -c '. moved/share/bash-completion/completions/greenveil; COMP_WORDS=(greenveil {}); "
        "COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _greenveil; echo ${{COMPREPLY[@]}}'",
        words));
  };
  EXPECT_EQ(complete("im"), "import\n");
  EXPECT_EQ(complete("run --pen"), "--penetration\n");
  EXPECT_EQ(complete("run --controller pri"), "privacy-lp privacy-tsp\n");

  succeed(
      "cp -r moved/share/doc/greenveil/examples/own-controller . && cd own-controller && "
      "cmake -B build -G Ninja -DCMAKE_PREFIX_PATH=$PWD/../moved && cmake --build build");
  EXPECT_LT(std::ranges::count(read("own-controller/main.cpp"), '\n'), 60);
  const Json result = Json::parse(succeed("own-controller/build/own_controller empty/mine/junction.toml"));
  EXPECT_EQ(result["settings"]["controller"], "clear-the-queue");
  EXPECT_GT(result["privacy"]["rounds_completed"], 50);
}

TEST_F(Installed, FromThePackageItRunsAndNamesWhatItNeeds) {
  succeed("cpack --config " BUILD_DIR
          "/CPackConfig.cmake -B $PWD && dpkg-deb --extract greenveil_*.deb root");
  expect_to_do_its_job("root/usr");
  const std::string needs = succeed("dpkg-deb --field greenveil_*.deb Depends");
  for (const char* package :
       {"sumo", "libsodium", "coinor-libclp", "libmosquitto", "libsnmp", "libsqlite3", "libcsv"})
    EXPECT_THAT(needs, HasSubstr(package));
}

}  // namespace
}  // namespace greenveil::test
