#include "greenveil/formats/workbook/contained.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <fstream>
#include <system_error>

#include "greenveil/base/descriptor.hpp"
#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

enum ChildStatus { kChildDone = 0, kChildRefused = 70, kChildOutOfMemory, kChildUnheard };

template <typename Resource>
void lower_limit(Resource resource, rlim_t most) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min(limit.rlim_cur, most);
  setrlimit(resource, &limit);
}

void confine(const Allowance& allowance) {
  for (const int fatal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGXCPU}) std::signal(fatal, SIG_DFL);
  dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
  lower_limit(RLIMIT_CORE, 0);
  lower_limit(RLIMIT_CPU, allowance.processor_s);
  size_t pages = 0;
  if (std::ifstream("/proc/self/statm") >> pages)
    lower_limit(RLIMIT_AS, pages * sysconf(_SC_PAGESIZE) + allowance.memory_bytes);
}

[[noreturn]] void work_and_exit(const std::function<std::string()>& work, int output) {
  std::string result;
  ChildStatus status = kChildDone;
  try {
    result = work();
  } catch (const std::bad_alloc&) {
    status = kChildOutOfMemory;
  } catch (const std::exception& error) {
    result = error.what();
    status = kChildRefused;
  }
  for (std::string_view rest = result; !rest.empty();) {
    const ssize_t count = write(output, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) _exit(kChildUnheard);
    if (count > 0) rest.remove_prefix(count);
  }
  _exit(status);
}

}  // namespace

std::string run_contained(const Allowance& allowance, const std::function<std::string()>& work) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  Descriptor from_child(ends[0]);
  Descriptor to_parent(ends[1]);
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "fork");
  if (child == 0) {
    from_child = Descriptor();
    confine(allowance);
    work_and_exit(work, to_parent.number());
  }
  to_parent = Descriptor();
  std::string result;
  std::array<char, 65'536> chunk{};
  for (ssize_t count = 0; (count = read(from_child.number(), chunk.data(), chunk.size())) != 0;) {
    if (count < 0 && errno != EINTR) break;
    if (count > 0) result.append(chunk.data(), count);
  }
  from_child = Descriptor();
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;

  const int code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  if (code == kChildDone) return result;
  if (code == kChildRefused) throw InputError(printable(result));
  if (code == kChildOutOfMemory)
    reject("needs more memory than the limit of {} MiB", allowance.memory_bytes / kMebibyte);
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGXCPU)
    reject("takes longer to read than the limit of {} s, and may be damaged", allowance.processor_s);
  reject("is damaged, and cannot be read");
}

}  // namespace greenveil
