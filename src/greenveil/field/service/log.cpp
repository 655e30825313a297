#include "greenveil/field/service/log.hpp"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <chrono>
#include <map>

namespace greenveil {
namespace {

std::shared_ptr<spdlog::logger> logger;

void write(spdlog::level::level_enum level, std::string_view event, const Json& fields) {
  if (!logger) return;
  Json line = {{"event", event}};
  line.update(fields);
  // The pattern opens the object.
  logger->log(level, to_text(line, -1).substr(1));
}

}  // namespace

void start_log(const std::string& role) {
  logger = std::make_shared<spdlog::logger>(role, std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger->set_pattern(R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l","role":"%n",%v)",
                      spdlog::pattern_time_type::utc);
}

void log_info(std::string_view event, const Json& fields) { write(spdlog::level::info, event, fields); }

void log_warning(std::string_view event, const Json& fields) { write(spdlog::level::warn, event, fields); }

void log_refusal(std::string_view event, const Json& fields) {
  static std::map<std::string, std::chrono::steady_clock::time_point> quiet_until;
  const auto now = std::chrono::steady_clock::now();
  auto& until = quiet_until[std::string(event)];
  if (now < until) return;
  until = now + std::chrono::seconds(1);
  log_warning(event, fields);
}

}  // namespace greenveil
