#include "support/shell.hpp"

namespace greenveil::test {
namespace {

struct City {
  const char* name;
  const char* configuration;
  int signals;
};

class Cities : public Shell, public testing::WithParamInterface<City> {};

INSTANTIATE_TEST_SUITE_P(Real, Cities,
                         testing::Values(City{"cologne1", "cologne1", 1}, City{"cologne8", "cologne8", 8},
                                         City{"ingolstadt1", "ingolstadt1", 1},
                                         City{"ingolstadt7", "ingolstadt7", 7}, City{"acosta", "run", 7}),
                         [](const auto& city) { return city.param.name; });

TEST_P(Cities, RunToTheEndAndAgreeWithTheTripFile) {
  const std::filesystem::path folder =
      std::filesystem::path(PROJECT_DIR "/../shared/scenarios") / GetParam().name;
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";
  succeed(fmt::format("cp '{}'/* . && chmod u+w *", folder.string()));
  const Json result =
      summary(fmt::format("{}.sumocfg --controller privacy-tsp --out out", GetParam().configuration));
  EXPECT_EQ(result["signals_controlled"], GetParam().signals);
  EXPECT_NEAR(result["delay_s"], delay_in("out/tripinfo.xml"), 1e-6);
}

}  // namespace
}  // namespace greenveil::test
