#pragma once

#include <optional>
#include <string_view>

#include "greenveil/control/decision.hpp"
#include "greenveil/control/predictive/appraisal.hpp"

namespace greenveil {

/// Decides how far the controller may depart from the own plan. Without a reason, it may not.
class Mandate {
 public:
  /// What the signal has, and where it stands.
  struct Setting {
    bool has_loops = false;
    bool actuated = false;     ///< The own plan follows detectors, whether or not it `has_loops` to read.
    bool coordinated = false;  ///< Another signal is near enough to count on its plan.
    bool close_coupled =
        false;  ///< Only a few vehicles fit between it and the next, or it feeds such a pair.
    Appraisal own_plan;
    bool retimed =
        false;  ///< The own plan comes from a survey, which heard far more than a few answers can add.
  };

  /// All but the log must outlive it.
  Mandate(const Junction& junction, const std::vector<GroupModel>& models, const Penetration& penetration,
          const PredictiveOptions& options, DecisionLog log);

  /// Its head count has no noise.
  void hear(const Release& release, double now_s);

  /// Call every so many `seconds`.
  void review(double now_s, double seconds, const Setting& setting);

  /// The own plan runs.
  [[nodiscard]] bool defers() const { return defers_; }

  /// What vehicles answer may time the greens.
  [[nodiscard]] bool believes() const { return believes_; }

 private:
  [[nodiscard]] std::optional<std::string_view> reason_to_believe(const Setting& setting) const;
  [[nodiscard]] std::optional<std::string_view> reason_to_doubt(double now_s, const Setting& setting) const;
  [[nodiscard]] bool is_wasteful(const Appraisal& own, double share) const;
  [[nodiscard]] bool is_deaf(double now_s) const;
  void check_head_count(double now_s, double seconds);
  void back_off(double now_s, std::string_view doubt);
  [[nodiscard]] std::string_view review_vehicles(double now_s, const Setting& setting);
  [[nodiscard]] std::string_view review_loops(double now_s, const Setting& setting);

  const Junction& junction_;
  const std::vector<GroupModel>& models_;
  const Penetration& penetration_;
  const PredictiveOptions& options_;
  DecisionLog log_;

  bool defers_ = true;
  bool believes_ = false;

  double believes_until_s_ = -1e18;
  double doubts_until_s_ = -1e18;
  double doubt_s_;  ///< It doubles each time.
  std::string_view doubt_;

  double wasteful_until_s_ = -1e18;   ///< As loops show.
  double saturated_until_s_ = -1e18;  ///< The same.

  double watched_s_ = 0;
  double listened_s_ = 0;
  double heard_s_ = 0;
  double heads_ = 0;
  double clarity_ = 1;      ///< Below 1 where noise drowns a single answer.
  double visits_ = 0;       ///< By connected vehicles, lately, as far as head counts tell.
  double unexplained_ = 0;  ///< Heads beyond what the belief allows, smoothed.
  double usual_heads_ = 0;  ///< Smoothed.
  double own_heads_ = 0;    ///< The most, lately, while the own plan ran.
};

}  // namespace greenveil
