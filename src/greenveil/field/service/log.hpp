#pragma once

#include <string>
#include <string_view>

#include "greenveil/base/json.hpp"

// One JSON object a line, on standard error. Never give these a secret, a position or anything from an
// answer.

namespace greenveil {

/// Nothing is logged before this.
void start_log(const std::string& role);

void log_info(std::string_view event, const Json& fields = Json::object());
void log_warning(std::string_view event, const Json& fields = Json::object());

/// For what a peer can cause at will: at most one line a second for each event.
void log_refusal(std::string_view event, const Json& fields = Json::object());

}  // namespace greenveil
