#include "greenveil/datacentre/paper_centre.hpp"

#include <utility>

namespace greenveil {

PaperCentre::PaperCentre(std::vector<double> scales, size_t vehicles, Random& noise)
    : scales_(std::move(scales)),
      betas_(draw_betas(scales_.size(), vehicles, noise)),
      total_(scales_.size(), 0),
      vehicles_(vehicles),
      missing_(vehicles) {}

void PaperCentre::receive(const Elements& submission) {
  if (missing_ == 0 || submission.size() != total_.size()) return;
  kPaperField.accumulate(total_, submission);
  --missing_;
}

std::optional<Release> PaperCentre::release() const {
  if (missing_ > 0) return std::nullopt;
  std::vector<int64_t> sums;
  for (const uint64_t element : total_) sums.push_back(kPaperField.decode(element));
  return paper_release(sums, scales_, vehicles_);
}

}  // namespace greenveil
