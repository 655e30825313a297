#include "greenveil/base/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

std::vector<char*> arguments_of(const std::vector<std::string>& command) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (const std::string& word : command) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  return arguments;
}

}  // namespace

void run_tool(const std::vector<std::string>& command, const std::filesystem::path& log) {
  const std::vector<char*> arguments = arguments_of(command);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments.front(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot run " + command.front());

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (status != 0)
    throw std::runtime_error(fmt::format("{} failed: {}", command.front(), trim(read_text(log))));
}

Process::Process(const std::vector<std::string>& command, const std::filesystem::path& log) {
  const std::vector<char*> arguments = arguments_of(command);
  const Descriptor output(open(log.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
  // A socket, since a write to a pipe that nobody reads would raise SIGPIPE.
  std::array<int, 2> ends = {-1, -1};
  const bool ready =
      output.number() >= 0 && socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0;
  const Descriptor far_end(ends[0]);
  input_ = Descriptor(ends[1]);
  const pid_t parent = getpid();
  if (!ready || (id_ = fork()) < 0)
    throw std::system_error(errno, std::generic_category(), "cannot run " + command.front());
  if (id_ > 0) return;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // In a group of its own, so that Ctrl-C leaves the order of stopping to the parent.
  setpgid(0, 0);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  dup2(far_end.number(), STDIN_FILENO);
  dup2(output.number(), STDOUT_FILENO);
  dup2(output.number(), STDERR_FILENO);
  closefrom(STDERR_FILENO + 1);
  if (getppid() == parent) execv(arguments.front(), arguments.data());
  _exit(127);
}

bool Process::running() {
  int status = 0;
  if (!status_ && waitpid(id_, &status, WNOHANG) != 0) status_ = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  return !status_;
}

void Process::write(std::string_view text) const {
  send(input_.number(), text.data(), text.size(), MSG_NOSIGNAL);
}

int Process::stop(int signal) {
  constexpr int kPatienceMs = 10'000;
  if (running()) kill(id_, signal);
  for (int waited_ms = 0; running(); ++waited_ms) {
    if (waited_ms == kPatienceMs) kill(id_, SIGKILL);
    usleep(1000);
  }
  return status_.value();
}

std::filesystem::path find_program(const std::string& name) {
  const char* path = std::getenv("PATH");
  std::vector<std::string> folders = split(path != nullptr ? path : "", ":");
  folders.insert(folders.begin(), std::filesystem::read_symlink("/proc/self/exe").parent_path());
  folders.emplace_back("/usr/sbin");
  for (const std::filesystem::path folder : folders) {
    if (access((folder / name).c_str(), X_OK) == 0) return folder / name;
  }
  throw std::runtime_error(name + " is not installed");
}

}  // namespace greenveil
