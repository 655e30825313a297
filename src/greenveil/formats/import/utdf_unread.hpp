#pragma once

#include "greenveil/formats/import/source.hpp"
#include "greenveil/formats/import/utdf_plan.hpp"

namespace greenveil {

/// Names each of the node's and its controller's rows and columns that has a number other than 0, and that
/// the import did not use.
void name_what_is_unread(const UtdfFile& file, const std::string& controller, const UtdfPlan& plan,
                         Imported& imported);

}  // namespace greenveil
