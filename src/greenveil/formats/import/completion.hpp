#pragma once

#include "greenveil/formats/import/source.hpp"

namespace greenveil {

/// Gives a site what its file lacked, mends what cannot be run as given, and warns of what is implausible.
/// Throws InputError if it is still not a valid site.
void complete(Imported& imported);

}  // namespace greenveil
