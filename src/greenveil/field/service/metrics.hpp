#pragma once

#include <map>
#include <mutex>
#include <string>

namespace greenveil {

/// Numbers for Prometheus. A series is a name with any labels, such as `rounds_total{outcome="released"}`,
/// and is never made from a user's text. Names that end in _total are counters.
class Metrics {
 public:
  void add(const std::string& series, double amount = 1);
  void set(const std::string& series, double value);
  [[nodiscard]] double value(const std::string& series) const;

  /// In the text format, with each name prefixed by greenveil_.
  [[nodiscard]] std::string text() const;

 private:
  mutable std::mutex mutex_;
  std::map<std::string, double> values_;
};

}  // namespace greenveil
