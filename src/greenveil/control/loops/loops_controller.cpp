#include "greenveil/control/loops/loops_controller.hpp"

#include "greenveil/control/loops/calls.hpp"

namespace greenveil {
namespace {

class LoopsController : public Controller {
 public:
  explicit LoopsController(const ControllerSetup& setup)
      : calls_(setup, {}), actuation_(setup.junction, setup.log) {}

  std::optional<Query> ask(const Lights& /*lights*/) override { return std::nullopt; }
  void hear(const std::optional<Release>& /*release*/, const Lights& /*lights*/) override {}
  void sense(std::span<const LoopReading> readings) override { calls_.sense(readings); }

  std::optional<Plan> decide(const Lights& lights) override {
    return actuation_.plan(calls_.wants(lights), lights);
  }

 private:
  Calls calls_;
  Actuation actuation_;
};

}  // namespace

std::unique_ptr<Controller> make_loops_controller(const ControllerSetup& setup) {
  return std::make_unique<LoopsController>(setup);
}

}  // namespace greenveil
