#include "greenveil/field/service/metrics.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <ctime>
#include <fstream>

namespace greenveil {
namespace {

double resident_bytes() {
  double size_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/self/statm") >> size_pages >> resident_pages;
  return resident_pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

}  // namespace

void Metrics::add(const std::string& series, double amount) {
  const std::scoped_lock lock(mutex_);
  values_[series] += amount;
}

void Metrics::set(const std::string& series, double value) {
  const std::scoped_lock lock(mutex_);
  values_[series] = value;
}

double Metrics::value(const std::string& series) const {
  const std::scoped_lock lock(mutex_);
  const auto found = values_.find(series);
  return found == values_.end() ? 0 : found->second;
}

std::string Metrics::text() const {
  std::string text = fmt::format(
      "# TYPE process_resident_memory_bytes gauge\nprocess_resident_memory_bytes {}\n"
      "# TYPE process_cpu_seconds_total counter\nprocess_cpu_seconds_total {}\n",
      resident_bytes(), static_cast<double>(std::clock()) / CLOCKS_PER_SEC);
  const std::scoped_lock lock(mutex_);
  std::string last_name;
  for (const auto& [series, value] : values_) {
    const std::string name = series.substr(0, series.find('{'));
    if (name != last_name)
      text += fmt::format("# TYPE greenveil_{} {}\n", name, name.ends_with("_total") ? "counter" : "gauge");
    last_name = name;
    text += fmt::format("greenveil_{} {}\n", series, value);
  }
  return text;
}

}  // namespace greenveil
