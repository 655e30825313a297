#pragma once

#include "greenveil/formats/workbook/sheet.hpp"

namespace greenveil {

/// Writes a working copy at `copy`. Throws InputError with the cause, but FreeXL may also crash or hang on a
/// damaged file: read_workbook contains that.
[[nodiscard]] std::vector<Sheet> read_xls(std::string bytes, const std::filesystem::path& copy);

}  // namespace greenveil
