#pragma once

#include <filesystem>
#include <string>

#include "greenveil/base/descriptor.hpp"
#include "greenveil/field/cabinet/events.hpp"

namespace greenveil {

/// Appends to a high-resolution event log, in local time to a tenth of a second.
class EventLog {
 public:
  /// Throws InputError if the file cannot be written, or holds something else.
  EventLog(const std::filesystem::path& file, std::string device);

  /// False if the line was lost, as on a full disk. Part of one is never left behind.
  [[nodiscard]] bool write(CabinetEvent event, int parameter, double unix_s);

 private:
  Descriptor file_;
  std::string device_;
};

}  // namespace greenveil
