#pragma once

#include "greenveil/formats/import/gmns_plans.hpp"
#include "greenveil/formats/import/remarks.hpp"

namespace greenveil {

/// Names the tables, the columns, and the rows that bear on `node`, which hold numbers that were not used.
/// Call it after reading. `plan` is the one that was read, or null.
void name_what_gmns_left(const GmnsFolder& folder, const std::string& node, const GmnsPlan* plan,
                         Remarks& remarks);

/// The first few, and how many more there are.
[[nodiscard]] std::string gmns_brief_list(std::vector<std::string> names);

}  // namespace greenveil
