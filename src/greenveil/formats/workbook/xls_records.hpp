#pragma once

#include <map>
#include <string>
#include <vector>

namespace greenveil {

/// What FreeXL would miss in a sheet.
struct XlsExtras {
  bool hidden = false;
  std::map<std::pair<size_t, size_t>, std::string> cells;  ///< By row and column, from 0.
};

/// FreeXL passes over formulas, reads #REF! as 1, stumbles on charts and allocates whatever size a sheet
/// claims. This mends the file's bytes for it, and returns the rest for each sheet. Throws InputError.
[[nodiscard]] std::vector<XlsExtras> prepare_for_freexl(std::string& file);

}  // namespace greenveil
