#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/privacy/random.hpp"

namespace greenveil {

/// What a vehicle knows once it has passed a signal. It never leaves the vehicle.
struct Passage {
  uint16_t link = 0;
  double arrival_s = 0;  ///< When it would have reached the line unhindered, on the signal's clock.
  double delay_s = 0;
  int stops = 0;
  double stood_m = 0;    ///< From the line, at its last stop before it.
  bool blocked = false;  ///< It came to a stand just beyond the junction.
};

/// One cell of the main question: so many stops, where 2 stands for more too, and about so much delay.
struct Outcome {
  int stops = 0;
  double delay_s = 0;
};

constexpr size_t kOutcomes = 9;
constexpr size_t kArrivalBins = 6;
constexpr std::array<double, 4> kStoodMarksM = {0, 25, 70, 200};
constexpr size_t kMaxSurveyCells = 2048;

/// A signal's survey: one histogram, in which a vehicle marks one cell. All of it is public.
///
/// The vehicle draws lots for its question. A quantity that lies between two marks goes to either by lot, the
/// nearer more often, so a few cells give its mean without bias.
struct Questionnaire {
  struct Movement {
    std::vector<uint16_t> links;
    size_t approach = 0;
    double red_s = 0;  ///< Under the present plan. It scales the marks for delay.

    bool operator==(const Movement&) const = default;
  };

  // The lots. Those who draw the last two and were blocked say that instead.
  static constexpr double kAskedOutcome = 0.76;
  static constexpr double kAskedArrival = 0.1;
  static constexpr double kAskedPlace = 1 - kAskedOutcome - kAskedArrival;

  std::vector<Movement> movements;
  size_t approaches = 0;
  double cycle_s = 0;  ///< Arrivals are folded over it, from time 0. It is 0 if the signal keeps no cycle.

  [[nodiscard]] size_t cells() const;
  [[nodiscard]] std::array<Outcome, kOutcomes> outcomes(size_t movement) const;

  [[nodiscard]] static size_t outcome_cell(size_t movement, size_t outcome);
  [[nodiscard]] static size_t blocked_cell(size_t movement);
  [[nodiscard]] size_t arrival_cell(size_t approach, size_t bin) const;
  [[nodiscard]] size_t stood_cell(size_t mark) const;

  [[nodiscard]] std::optional<size_t> movement_of(uint16_t link) const;

  /// `cells()` stands for *nothing*: the link is not asked about, or the question does not apply.
  [[nodiscard]] size_t cell_for(const Passage& passage, Random& lots) const;

  bool operator==(const Questionnaire&) const = default;
};

[[nodiscard]] Json to_json(const Questionnaire& questionnaire);

/// Throws InputError or Json::exception.
[[nodiscard]] Questionnaire questionnaire_from(const Json& json);

}  // namespace greenveil
