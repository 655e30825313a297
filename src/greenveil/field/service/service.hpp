#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "greenveil/field/mqtt/broker_link.hpp"
#include "greenveil/field/service/http.hpp"
#include "greenveil/field/service/metrics.hpp"

namespace greenveil {

/// One of the parties, as a service.
class Role {
 public:
  virtual ~Role() = default;

  /// Called when a link or `descriptor` has something to read, and at least every 10 ms. The time is Unix
  /// time.
  virtual void step(double now_s) = 0;

  [[nodiscard]] virtual std::vector<BrokerLink*> links() { return {}; }
  [[nodiscard]] virtual int descriptor() const { return -1; }
  [[nodiscard]] virtual std::vector<Page> pages() const { return {}; }

  /// Whether its last step asked another role for something, which a simulated clock then waits for.
  [[nodiscard]] virtual bool has_asked() const { return false; }

  /// Whether its time must never jump, even when the system's clock is set.
  [[nodiscard]] virtual bool needs_steady_time() const { return false; }

  /// SIGUSR1 or SIGUSR2.
  virtual void on_signal(int /*number*/) {}

  [[nodiscard]] virtual bool finished() const { return false; }
};

struct ServiceOptions {
  Address http;                                ///< For metrics, and the role's own pages.
  std::optional<std::filesystem::path> clock;  ///< A test bed's, in place of the real one.
};

/// Runs the role until it has finished, or SIGTERM or SIGINT arrives. Its destructor does the clearing up.
void serve(const std::string& name, const ServiceOptions& options,
           const std::function<std::unique_ptr<Role>(Metrics&)>& make_role);

[[nodiscard]] double unix_time_s();

}  // namespace greenveil
