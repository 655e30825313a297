#pragma once

#include <functional>
#include <map>

#include "greenveil/field/ntcip/snmp_line.hpp"

namespace greenveil {

/// Runs code that is written to wait for its answers, over a line that does not wait. The job is run from its
/// start again whenever more has been fetched, so it must change nothing until its last read.
class BackgroundReader : private SnmpReader {
 public:
  using Job = std::function<void(SnmpReader&)>;

  /// The line must outlive it.
  explicit BackgroundReader(SnmpLine& line) : line_(line) {}

  /// Gives up any job that is under way, and forgets all that has been fetched.
  void start(Job job);

  /// Call after the line has received. What the job throws passes on, and ends it; so does a refusal, as
  /// SnmpFailure.
  void step(double now_s);

  [[nodiscard]] bool busy() const { return job_ != nullptr; }
  [[nodiscard]] bool is_answered() const { return busy() && unanswered_ == 0; }

 private:
  [[nodiscard]] std::vector<SnmpValue> get(const std::vector<Oid>& names) override;
  void run_job();
  void ask(double now_s);

  SnmpLine& line_;
  Job job_;
  size_t job_number_ = 0;
  std::map<Oid, SnmpValue> fetched_;
  std::vector<Oid> wanted_;
  std::optional<double> asked_s_;
  size_t unanswered_ = 0;
  std::optional<std::string> refusal_;
};

}  // namespace greenveil
