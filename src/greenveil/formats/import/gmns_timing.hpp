#pragma once

#include "greenveil/formats/import/gmns_plans.hpp"
#include "greenveil/formats/import/source.hpp"

namespace greenveil {

/// Gives a site that has its layout the phases and the offset of `chosen`, which is one of its node's
/// `plans`. `places` are those of each mvmt_id among its movements.
void read_gmns_timing(const GmnsFolder& folder, const GmnsPlans& index, const std::vector<GmnsPlan>& plans,
                      const GmnsPlan& chosen, const std::map<std::string, size_t>& places,
                      Imported& imported);

}  // namespace greenveil
