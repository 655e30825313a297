#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>

#include "greenveil/base/files.hpp"
#include "greenveil/base/json.hpp"
#include "greenveil/sim/settings.hpp"

namespace greenveil {

struct RunOutcome {
  std::optional<Json> summary;
  std::string error;       ///< Why there is no summary.
  bool bad_input = false;  ///< Whether the user's files or settings are the cause.
  Json trace;
};

/// What a child process does in place of `simulate`, with the same arguments and the same form of result.
using ChildJob =
    std::function<Json(const RunSettings&, const std::filesystem::path&, const std::function<void(double)>&)>;

/// Throws InputError or std::runtime_error if the run failed.
[[nodiscard]] const Json& summary_of(const RunOutcome& outcome);

/// One simulation in a process of its own, since SUMO allows one a process and can abort it.
/// Destroying it ends the process and removes all that it had written.
class ChildRun {
 public:
  explicit ChildRun(const RunSettings& settings, const ChildJob& job = {});
  ~ChildRun();
  ChildRun(const ChildRun&) = delete;
  ChildRun& operator=(const ChildRun&) = delete;

  /// Readable when there is news.
  [[nodiscard]] int descriptor() const { return pipe_; }

  /// Reads the news. Once the process has ended, moves its results into place and returns the outcome.
  [[nodiscard]] std::optional<RunOutcome> poll();

  [[nodiscard]] double progress() const { return progress_; }

 private:
  [[nodiscard]] RunOutcome outcome(int status) const;
  void publish(const Json& summary) const;

  RunSettings settings_;
  ScratchDirectory scratch_;
  pid_t child_ = 0;
  int pipe_ = -1;
  std::string unread_;
  Json result_;
  double progress_ = 0;
};

}  // namespace greenveil
