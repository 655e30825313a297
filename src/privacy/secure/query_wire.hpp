#pragma once

#include "greenveil/privacy/query.hpp"
#include "greenveil/privacy/secure/wire.hpp"

namespace greenveil {

void put_query(Writer& writer, const Query& query);

/// Throws BadMessage unless the secure mechanism can carry the query.
[[nodiscard]] Query get_query(Reader& reader);

}  // namespace greenveil
