// A controller that counts each queue at every barrier, and gives it the green to clear.
#include <greenveil/control/registry.hpp>
#include <greenveil/sim/run.hpp>
#include <iostream>

using namespace greenveil;

class ClearTheQueue : public Controller {
 public:
  explicit ClearTheQueue(const ControllerSetup& setup)
      : streams_(streams_of(setup.junction)),
        plan_(own_plan(setup.junction)),
        epsilon_(setup.settings.epsilon) {}

  std::optional<Query> ask(const Lights& lights) override {
    if (lights.now_s != lights.group_start_s) return std::nullopt;
    // A vehicle may wait through two barriers, so a question costs half of its budget.
    Query query{.epsilon = epsilon_ / 2};
    for (const Stream& stream : streams_)
      query.cells.push_back({Measure::kCount, {stream.links.begin(), stream.links.end()}, Motion::kQueued});
    return query;
  }

  void hear(const std::optional<Release>& release, const Lights& /*lights*/) override {
    for (size_t phase = 0; release && phase < plan_.size(); ++phase) {
      const auto lanes = static_cast<double>(std::max<size_t>(1, streams_[phase].lanes));
      plan_[phase].green_s = 10 + 3 * release->sums[phase].value / lanes;
    }
  }

  std::optional<Plan> decide(const Lights& /*lights*/) override { return plan_; }

 private:
  std::vector<Stream> streams_;
  Plan plan_;
  double epsilon_;
};

int main(int argc, char** argv) try {
  register_controller({"clear-the-queue", Mechanism::kSecure,
                       [](const ControllerSetup& setup) { return std::make_unique<ClearTheQueue>(setup); }});
  const RunSettings settings{
      .scenario = argc > 1 ? argv[1] : "low", .controller = "clear-the-queue", .skip_crypto = true};
  std::cout << to_text(run(settings).summary) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
