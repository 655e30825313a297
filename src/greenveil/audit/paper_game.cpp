#include <memory>

#include "greenveil/audit/games.hpp"
#include "greenveil/privacy/paper_mechanism.hpp"
#include "greenveil/rounds/paper_round.hpp"

namespace greenveil {

Game paper_game(const AuditSettings& settings) {
  struct Streams {
    Random noise;
    Random replica;  ///< Kept in step with `noise`, to recall what the centre and the colluders drew.
    Random shares;
  };
  const auto streams = std::make_shared<Streams>(
      Streams{{settings.seed, "noise"}, {settings.seed, "noise"}, {settings.seed, "keys"}});
  const size_t colluders = shape_for(settings.vehicles, settings.tolerance).colluders;
  return [settings, streams, colluders](bool target_answers) {
    const std::vector<double> scales = {1 / settings.epsilon};
    Answers answers(settings.vehicles, {0.0});
    answers.back()[0] = target_answers ? 1 : 0;
    const Release release = settings.skip_crypto
                                ? emulate_paper_round(answers, scales, streams->noise)
                                : run_paper_round(answers, scales, streams->noise, streams->shares).value();

    const std::vector<double> betas = draw_betas(1, settings.vehicles, streams->replica);
    double unexplained = release.sums[0].value;
    for (size_t vehicle = 0; vehicle < settings.vehicles; ++vehicle) {
      const double part = from_fixed_point(draw_noise_parts(scales, betas, streams->replica)[0]);
      if (vehicle < colluders) unexplained -= part;
    }
    // Given beta the noise is nearly normal, with a variance in proportion to it: this is the log-likelihood
    // ratio.
    return Scores{(unexplained - 0.5) / betas[0], unexplained};
  };
}

}  // namespace greenveil
