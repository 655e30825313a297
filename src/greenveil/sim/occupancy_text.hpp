#pragma once

#include <string>
#include <string_view>

#include "greenveil/signal/road_users.hpp"

namespace greenveil {

/// From text like "bus=40,car=1.3". Kinds that it does not name have their defaults. Throws InputError.
[[nodiscard]] Occupancies occupancies_from(std::string_view text);

/// Names every kind.
[[nodiscard]] std::string text_of(const Occupancies& occupancies);

}  // namespace greenveil
