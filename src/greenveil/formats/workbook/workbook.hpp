#pragma once

#include <filesystem>
#include <vector>

#include "greenveil/formats/table.hpp"

namespace greenveil {

/// Whether the file begins as an .xlsx or an .xls does, whatever its name.
[[nodiscard]] bool is_workbook(const std::filesystem::path& path);

/// A table for each sheet, the hidden ones last. It is read in a child process, with limits on memory and
/// time. Throws InputError naming the file and the cause.
[[nodiscard]] std::vector<Table> read_workbook(const std::filesystem::path& path);

/// A workbook's sheets, or the one table of a text file.
[[nodiscard]] std::vector<Table> read_tables(const std::filesystem::path& path, const std::string& code_page);

}  // namespace greenveil
