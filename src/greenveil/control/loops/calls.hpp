#pragma once

#include <optional>
#include <span>

#include "greenveil/control/controller.hpp"
#include "greenveil/control/loops/actuation.hpp"
#include "greenveil/control/loops/lane_watch.hpp"

namespace greenveil {

/// Turns what the loops see into a cabinet's calls for green, and extensions of it.
class Calls {
 public:
  struct Lane {
    Loop loop;
    LaneWatch watch;
    size_t home = 0;            ///< The phase that serves it best.
    std::vector<size_t> holds;  ///< The phases that are the best for any of its links.
    double count = 0;           ///< Of its vehicles, lately.
    bool set_aside = false;     ///< Its loop is stuck, so its phase is called, and has its own share.
    LoopReading reading = {};
    std::vector<size_t> beside = {};  ///< The lanes that carry the same through traffic.
  };

  Calls(const ControllerSetup& setup, const LoopsOptions& options);

  /// One reading for each of the setup's loops.
  void sense(std::span<const LoopReading> readings);

  /// By phase. Call once a tick.
  [[nodiscard]] std::vector<Want> wants(const Lights& lights);

  [[nodiscard]] std::vector<Lane>& lanes() { return lanes_; }

 private:
  [[nodiscard]] double service(const Lane& lane, const std::string& state) const;
  void watch(Lane& lane, const Lights& lights);
  void expect_traffic();
  void check_health(Lane& lane, const Lights& lights);
  void add_wants(const Lane& lane, const Lights& lights, std::vector<Want>& wants);

  const Junction& junction_;
  DecisionLog log_;
  double recall_after_s_;
  std::vector<std::optional<size_t>> homes_;  ///< By link. None if no phase gives it green.
  std::vector<Lane> lanes_;
  std::vector<bool> always_called_;
  std::vector<bool> owed_;       ///< By phase: a blocked lane waits for it.
  std::vector<double> green_s_;  ///< By link: when it last was.
};

}  // namespace greenveil
