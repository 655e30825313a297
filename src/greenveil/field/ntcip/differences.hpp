#pragma once

#include "greenveil/field/ntcip/objects.hpp"

// Each of these depends on nothing but what the reader returns, and lets whatever it throws pass.

namespace greenveil {

/// Each way in which the cabinet's programming differs from the site's, in words. Throws SnmpFailure.
[[nodiscard]] std::vector<std::string> differences_between(SnmpReader& cabinet, const Site& site);

/// The seconds after which commands lapse, for a manager that keeps writing all of `written` and then stops.
/// It is 0 if the cabinet has no backup time, or one that those writes do not restart. Throws SnmpFailure.
[[nodiscard]] long backup_time_of(SnmpReader& cabinet, const Site& site, const std::vector<Oid>& written);

/// For a control centre, each of whose commands has omits, holds, force-offs, calls and the pattern.
[[nodiscard]] long backup_time_of(SnmpReader& cabinet, const Site& site);

}  // namespace greenveil
