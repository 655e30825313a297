#include "greenveil/sim/child_run.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <deque>
#include <fstream>
#include <iostream>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/sim/simulation.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLogName = "sumo.log";
constexpr size_t kQuotedLines = 6;

fs::path scratch_parent(const RunSettings& settings) {
  if (!settings.out) return fs::temp_directory_path();
  create_output_directory(*settings.out);
  // SUMO reads a comma in a path as a list, and a colon as a socket.
  const bool plain = fs::absolute(*settings.out).string().find_first_of(",;:%$") == std::string::npos;
  return plain ? *settings.out : fs::temp_directory_path();
}

void send(int pipe, const Json& message) {
  const std::string line = to_text(message, -1) + "\n";
  for (size_t sent = 0; sent < line.size();) {
    const ssize_t count = write(pipe, line.data() + sent, line.size() - sent);
    if (count <= 0) _exit(1);
    sent += count;
  }
}

[[noreturn]] void be_the_child(const RunSettings& settings, const ChildJob& job, const fs::path& scratch,
                               int pipe, pid_t parent) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  // Some configurations print, and standard output is for results.
  const int log = open((scratch / kLogName).c_str(), O_WRONLY | O_CREAT | O_APPEND, 0666);
  dup2(log, STDOUT_FILENO);
  dup2(log, STDERR_FILENO);

  Json result;
  try {
    const auto progress = [&](double share) { send(pipe, share); };
    result = job ? job(settings, scratch, progress) : simulate(settings, scratch, progress);
  } catch (const InputError& error) {
    result = {{"error", error.what()}, {"bad_input", true}};
  } catch (const std::exception& error) {
    result = {{"error", error.what()}, {"bad_input", false}};
  }
  std::cout.flush();
  send(pipe, result);
  _exit(0);
}

/// SUMO's first error with the lines that continue it or, if it has `died`, its last words.
std::string quote_log(const fs::path& log, bool died) {
  std::ifstream stream(log);
  std::deque<std::string> lines;
  bool in_error = false;
  for (std::string line; std::getline(stream, line) && !(in_error && lines.size() == kQuotedLines);) {
    if (!in_error && line.starts_with("Error:")) {
      in_error = true;
      lines.clear();
    }
    if (trim(line).empty() || line.starts_with("Warning:") || !(in_error || died)) continue;
    lines.push_back(line);
    if (lines.size() > kQuotedLines) lines.pop_front();
  }
  std::string quote;
  for (const std::string& line : lines) quote += fmt::format("\n  {}", trim(line));
  return quote;
}

}  // namespace

const Json& summary_of(const RunOutcome& outcome) {
  if (outcome.summary) return *outcome.summary;
  if (outcome.bad_input) throw InputError(outcome.error);
  throw std::runtime_error(outcome.error);
}

ChildRun::ChildRun(const RunSettings& settings, const ChildJob& job)
    : settings_(settings), scratch_(scratch_parent(settings)) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot start a run");
  // Otherwise the child would print what is still buffered a second time.
  std::cout.flush();
  std::fflush(nullptr);
  const pid_t parent = getpid();
  child_ = fork();
  if (child_ == 0) be_the_child(settings_, job, scratch_.path(), ends[1], parent);
  const int cause = errno;
  close(ends[1]);
  pipe_ = ends[0];
  if (child_ < 0) {
    close(pipe_);
    throw std::system_error(cause, std::generic_category(), "cannot start a run");
  }
  setpgid(child_, child_);
}

ChildRun::~ChildRun() {
  if (child_ > 0) {
    kill(-child_, SIGKILL);
    waitpid(child_, nullptr, 0);
  }
  close(pipe_);
}

std::optional<RunOutcome> ChildRun::poll() {
  std::array<char, 1 << 16> buffer;
  const ssize_t count = read(pipe_, buffer.data(), buffer.size());
  if (count < 0 && errno == EINTR) return std::nullopt;
  if (count > 0) {
    unread_.append(buffer.data(), count);
    const bool ends_a_line = std::memchr(buffer.data(), '\n', count) != nullptr;
    for (size_t end = 0; ends_a_line && (end = unread_.find('\n')) != std::string::npos;
         unread_.erase(0, end + 1)) {
      Json message = Json::parse(std::string_view(unread_).substr(0, end));
      if (message.is_number()) progress_ = std::max(progress_, message.get<double>());
      if (message.is_object()) result_ = std::move(message);
    }
    return std::nullopt;
  }
  int status = 0;
  waitpid(std::exchange(child_, 0), &status, 0);
  if (settings_.verbose && fs::file_size(scratch_.path() / kLogName) > 0) {
    std::cerr << std::ifstream(scratch_.path() / kLogName).rdbuf();
  }
  RunOutcome ended = outcome(status);
  if (ended.summary && settings_.out) publish(*ended.summary);
  return ended;
}

RunOutcome ChildRun::outcome(int status) const {
  if (result_.contains("summary"))
    return {std::make_optional<Json>(result_["summary"]), "", false, result_["trace"]};
  const std::string quote = quote_log(scratch_.path() / kLogName, result_.is_null());
  if (!result_.is_null())
    return {std::nullopt, result_["error"].get<std::string>() + quote, result_["bad_input"]};
  const std::string how = WIFSIGNALED(status)
                              ? fmt::format("signal {}, {}", WTERMSIG(status), strsignal(WTERMSIG(status)))
                              : fmt::format("exit status {}", WEXITSTATUS(status));
  return {std::nullopt, fmt::format("{}: SUMO died ({}){}", settings_.scenario, how, quote)};
}

void ChildRun::publish(const Json& summary) const {
  // A summary always describes the files beside it, so the old one goes first and the new one comes last.
  fs::remove(*settings_.out / "summary.json");
  fs::remove(*settings_.out / "report.html");
  if (const fs::path built = scratch_.path() / kScenarioFolder; fs::exists(built)) {
    fs::create_directories(*settings_.out / kScenarioFolder);
    for (const fs::path& file : fs::directory_iterator(built)) {
      if (const std::string name = file.filename();
          name.starts_with("reference.") || name.starts_with("scenario."))
        copy_atomically(file, *settings_.out / kScenarioFolder / file.filename());
    }
  }
  for (const char* name : {kTripFileName, kLogName}) {
    std::error_code error;
    fs::rename(scratch_.path() / name, *settings_.out / name, error);
    if (error) copy_atomically(scratch_.path() / name, *settings_.out / name);
  }
  write_atomically(*settings_.out / "summary.json", to_text(summary) + "\n");
}

}  // namespace greenveil
