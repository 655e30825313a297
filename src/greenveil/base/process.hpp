#pragma once

#include <csignal>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/base/descriptor.hpp"

namespace greenveil {

/// Runs a program from the PATH, with no shell, and writes all it prints to `log`.
/// Throws std::runtime_error, with that output, if it cannot start or fails.
void run_tool(const std::vector<std::string>& command, const std::filesystem::path& log);

/// A program that runs beside this one, and never outlives it.
class Process {
 public:
  /// `command` starts with the program's path. All that it prints is appended to `log`.
  Process(const std::vector<std::string>& command, const std::filesystem::path& log);
  ~Process() { stop(); }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] bool running();

  /// To its standard input.
  void write(std::string_view text) const;

  /// Sends the signal, and SIGKILL if that is not enough. Returns its exit status, or -1 if a signal ended
  /// it.
  int stop(int signal = SIGTERM);

 private:
  pid_t id_ = 0;
  Descriptor input_;
  std::optional<int> status_;
};

/// Looks beside this program, on the PATH and in /usr/sbin. Throws std::runtime_error.
[[nodiscard]] std::filesystem::path find_program(const std::string& name);

}  // namespace greenveil
