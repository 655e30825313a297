#pragma once

#include "greenveil/formats/import/source.hpp"

namespace greenveil {

/// The first part of `complete`: every movement gets its phases and volumes, and every phase its minimum.
void settle_phases_and_volumes(Imported& imported);

/// Gives a site what its file lacked, mends what cannot be run as given, and warns of what is implausible.
/// Throws InputError if it is still not a valid site.
void complete(Imported& imported);

}  // namespace greenveil
