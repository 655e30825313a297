#include "greenveil/base/stop_signals.hpp"

#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

namespace greenveil {

StopSignals::StopSignals(std::initializer_list<int> also) {
  sigset_t stops;
  sigemptyset(&stops);
  sigaddset(&stops, SIGINT);
  sigaddset(&stops, SIGTERM);
  for (const int number : also) sigaddset(&stops, number);
  sigprocmask(SIG_BLOCK, &stops, &previous_);
  descriptor_ = signalfd(-1, &stops, SFD_CLOEXEC | SFD_NONBLOCK);
}

StopSignals::~StopSignals() {
  close(descriptor_);
  sigprocmask(SIG_SETMASK, &previous_, nullptr);
}

int StopSignals::next(double wait_s) const {
  pollfd watched{descriptor_, POLLIN, 0};
  signalfd_siginfo signal{};
  const bool came =
      poll(&watched, 1, static_cast<int>(1000 * wait_s)) > 0 && read(descriptor_, &signal, sizeof signal) > 0;
  return came ? static_cast<int>(signal.ssi_signo) : 0;
}

}  // namespace greenveil
