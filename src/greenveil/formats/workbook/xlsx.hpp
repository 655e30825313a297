#pragma once

#include "greenveil/formats/workbook/sheet.hpp"

namespace greenveil {

/// Throws InputError with the cause. Its memory is not capped: read_workbook does that.
[[nodiscard]] std::vector<Sheet> read_xlsx(const std::filesystem::path& path);

}  // namespace greenveil
