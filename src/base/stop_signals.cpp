#include "greenveil/base/stop_signals.hpp"

#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

namespace greenveil {

StopSignals::StopSignals() {
  sigset_t stops;
  sigemptyset(&stops);
  sigaddset(&stops, SIGINT);
  sigaddset(&stops, SIGTERM);
  sigprocmask(SIG_BLOCK, &stops, &previous_);
  descriptor_ = signalfd(-1, &stops, SFD_CLOEXEC | SFD_NONBLOCK);
}

StopSignals::~StopSignals() {
  close(descriptor_);
  sigprocmask(SIG_SETMASK, &previous_, nullptr);
}

bool StopSignals::received(double wait_s) const {
  pollfd watched{descriptor_, POLLIN, 0};
  signalfd_siginfo signal{};
  return poll(&watched, 1, static_cast<int>(1000 * wait_s)) > 0 &&
         read(descriptor_, &signal, sizeof signal) > 0;
}

}  // namespace greenveil
