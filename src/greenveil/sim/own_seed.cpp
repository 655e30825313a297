#include "greenveil/sim/own_seed.hpp"

#include <charconv>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/privacy/random.hpp"
#include "greenveil/sim/reference_junction.hpp"
#include "greenveil/sim/sumo/options.hpp"

namespace greenveil {

void take_own_seed(RunSettings& settings) {
  if (is_built_in(settings.scenario) || is_junction_file(settings.scenario)) return;
  const SumoOptions options(settings.scenario, settings.sumo_arguments);
  if (options.is_given("seed")) return;
  if (!options.is_given("random") && is_switched_on(options.value("random"))) {
    settings.seed = Random::from_system().below(INT32_MAX);
    return;
  }
  if (!options.has("seed")) return;
  const std::string text = options.value("seed");
  const char* end = text.data() + text.size();
  int32_t seed = 0;
  const std::from_chars_result parsed =
      std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, seed);
  if (parsed.ec != std::errc() || parsed.ptr != end)
    reject("{}: seed is '{}', but must be a whole number of 32 bits", settings.scenario, text);
  if (seed >= 0) {
    settings.seed = seed;
  } else {
    // SUMO takes it, but a run's own seed is never negative.
    settings.sumo_arguments.push_back("--seed=" + text);
  }
}

}  // namespace greenveil
