#pragma once

#include "greenveil/formats/import/source.hpp"
#include "greenveil/formats/import/utdf_rings.hpp"

namespace greenveil {

/// A controller's plan as the file has it, and as a site does.
struct UtdfTiming {
  UtdfPlan plan;
  TwoRings rings;
};

/// `nodes` are those that the controller runs. No volume is read.
[[nodiscard]] UtdfTiming read_utdf_timing(const UtdfFile& file, const std::string& controller,
                                          const std::vector<std::string>& nodes,
                                          const std::optional<std::string>& plan_id, Remarks& remarks);

/// Gives the site its phases, splits and offset.
void apply_timing(const UtdfTiming& timing, Site& site, Remarks& remarks);

}  // namespace greenveil
