#include "greenveil/field/vehicle/fix_input.hpp"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/vehicle/locator.hpp"

namespace greenveil {

int FixInput::descriptor() { return STDIN_FILENO; }

void FixInput::read(Metrics& metrics, const Take& take) {
  pollfd watched{descriptor(), POLLIN, 0};
  if (poll(&watched, 1, 0) <= 0) return;
  std::array<char, 1 << 16> buffer;
  const ssize_t count = ::read(descriptor(), buffer.data(), buffer.size());
  ended_ = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
  for (const char letter : std::string_view(buffer.data(), std::max<ssize_t>(0, count))) {
    if (letter == '\n') end_line(metrics, take);
    if (letter != '\n' && line_.size() <= kMaxFixBytes) line_ += letter;
  }
  if (ended_) end_line(metrics, take);
}

void FixInput::end_line(Metrics& metrics, const Take& take) {
  ++lines_;
  const std::string line = std::exchange(line_, {});
  if (trim(line).empty()) return;
  try {
    take(line);
    metrics.add("fixes_total");
  } catch (const InputError& error) {
    metrics.add("bad_fixes_total");
    log_refusal("fix_refused", {{"line", lines_}, {"cause", error.what()}});
  }
}

}  // namespace greenveil
