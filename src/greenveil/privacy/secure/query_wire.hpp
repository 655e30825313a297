#pragma once

#include "greenveil/privacy/secure/messages.hpp"

namespace greenveil {

void put_round(Writer& writer, const RoundId& round);
[[nodiscard]] RoundId get_round(Reader& reader);

void put_query(Writer& writer, const Query& query);

/// Throws BadMessage unless `validate` passes the query.
[[nodiscard]] Query get_query(Reader& reader, void (*validate)(const Query&) = validate_secure);

}  // namespace greenveil
