#include "greenveil/rounds/paper_round.hpp"

#include "greenveil/datacentre/paper_centre.hpp"
#include "greenveil/vehicle/paper_party.hpp"

namespace greenveil {

std::optional<Release> run_paper_round(const Answers& answers, const std::vector<double>& scales,
                                       Random& noise, Random& shares) {
  const size_t count = answers.size();
  std::vector<PaperParty> parties;
  for (const std::vector<double>& values : answers) parties.emplace_back(values, count);
  for (size_t dealer = 0; dealer < count; ++dealer) {
    size_t receiver = dealer;
    for (const Elements& share : parties[dealer].deal(shares)) parties[++receiver % count].receive(share);
  }
  PaperCentre centre(scales, count, noise);
  for (const PaperParty& party : parties) centre.receive(party.submit(scales, centre.betas(), noise));
  return centre.release();
}

Release emulate_paper_round(const Answers& answers, const std::vector<double>& scales, Random& noise) {
  const std::vector<double> betas = draw_betas(scales.size(), answers.size(), noise);
  std::vector<int64_t> sums(scales.size(), 0);
  for (const std::vector<double>& values : answers) {
    const std::vector<int64_t> parts = draw_noise_parts(scales, betas, noise);
    for (size_t cell = 0; cell < sums.size(); ++cell)
      sums[cell] += to_fixed_point(values[cell]) + parts[cell];
  }
  return paper_release(sums, scales, answers.size());
}

}  // namespace greenveil
