#pragma once

#include <optional>
#include <vector>

#include "greenveil/privacy/paper_mechanism.hpp"

namespace greenveil {

/// The data centre in one round of Algorithm 1.
class PaperCentre {
 public:
  PaperCentre(std::vector<double> scales, size_t vehicles, Random& noise);

  [[nodiscard]] const std::vector<double>& betas() const { return betas_; }

  void receive(const Elements& submission);

  /// None unless every vehicle has submitted: with one missing, the sum is uniform garbage.
  [[nodiscard]] std::optional<Release> release() const;

 private:
  std::vector<double> scales_;
  std::vector<double> betas_;
  Elements total_;
  size_t vehicles_;
  size_t missing_;
};

}  // namespace greenveil
