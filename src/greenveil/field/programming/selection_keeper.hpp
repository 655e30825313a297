#pragma once

#include <functional>

#include "greenveil/field/programming/pacing.hpp"
#include "greenveil/field/programming/pattern_table.hpp"

namespace greenveil {

/// Repeats the selection of `pattern` until told to stop, and then hands the cabinet back. It writes nothing
/// while the cabinet is overridden, and outlasts a dead line. It gives way, and throws std::runtime_error, if
/// another manager changes the pattern or the selection. A `backup_time_s` of 0 is none.
void keep_selected(SnmpManager& cabinet, const StoredPattern& pattern, long backup_time_s, Pacing& pacing,
                   const std::function<void(const std::string&)>& tell);

}  // namespace greenveil
