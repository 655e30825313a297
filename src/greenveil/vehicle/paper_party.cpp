#include "greenveil/vehicle/paper_party.hpp"

#include <stdexcept>

namespace greenveil {

PaperParty::PaperParty(const std::vector<double>& answer, size_t vehicles) : vehicles_(vehicles) {
  for (const double value : answer) total_.push_back(kPaperField.encode(to_fixed_point(value)));
}

std::vector<Elements> PaperParty::deal(Random& random) {
  std::vector<Elements> shares(vehicles_ - 1, Elements(total_.size()));
  for (Elements& share : shares) {
    for (size_t cell = 0; cell < total_.size(); ++cell) {
      share[cell] = kPaperField.draw(random);
      total_[cell] = kPaperField.subtract(total_[cell], share[cell]);
    }
  }
  ++shares_held_;
  return shares;
}

void PaperParty::receive(const Elements& share) {
  if (share.size() != total_.size()) return;
  kPaperField.accumulate(total_, share);
  ++shares_held_;
}

Elements PaperParty::submit(const std::vector<double>& scales, const std::vector<double>& betas,
                            Random& noise) const {
  if (shares_held_ != vehicles_)
    throw std::logic_error("a vehicle cannot submit before it holds every share");
  Elements submission = total_;
  const std::vector<int64_t> parts = draw_noise_parts(scales, betas, noise);
  for (size_t cell = 0; cell < submission.size(); ++cell) {
    submission[cell] = kPaperField.add(submission[cell], kPaperField.encode(parts[cell]));
  }
  return submission;
}

}  // namespace greenveil
