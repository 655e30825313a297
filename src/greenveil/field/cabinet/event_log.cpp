#include "greenveil/field/cabinet/event_log.hpp"

#include <fcntl.h>
#include <fmt/chrono.h>

#include <system_error>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

constexpr std::string_view kHeader = "TimeStamp,DeviceId,EventId,Parameter\n";

}  // namespace

EventLog::EventLog(const std::filesystem::path& file, std::string device)
    : file_(open(file.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666)), device_(std::move(device)) {
  if (file_.number() < 0) reject("{}: {}", file.string(), std::generic_category().message(errno));
  std::string start(kHeader.size(), '\0');
  if (pread(file_.number(), start.data(), start.size(), 0) > 0 && start != kHeader)
    reject("{}: holds something other than an event log", file.string());
}

bool EventLog::write(CabinetEvent event, int parameter, double unix_s) {
  const auto tenths = static_cast<int64_t>(10 * unix_s + 1e-3);
  // The size is read each time, since the log may have been rotated.
  const off_t size = lseek(file_.number(), 0, SEEK_END);
  const std::string line =
      fmt::format("{}{:%Y-%m-%d %H:%M:%S}.{},{},{},{}\n", size == 0 ? kHeader : "",
                  fmt::localtime(tenths / 10), tenths % 10, device_, static_cast<int>(event), parameter);
  if (::write(file_.number(), line.data(), line.size()) == std::ssize(line)) return true;
  [[maybe_unused]] const int status = ftruncate(file_.number(), size);
  return false;
}

}  // namespace greenveil
