#pragma once

#include <memory>

#include "greenveil/formats/import/source.hpp"
#include "greenveil/formats/table.hpp"

namespace greenveil {

/// Tells a UTDF file, a GMNS folder or one of its tables, turning counts as text or a workbook, and a
/// junction file apart.
[[nodiscard]] std::unique_ptr<Source> open_source(const std::filesystem::path& path,
                                                  const std::string& code_page = kUsualCodePage,
                                                  const CountChoices& reading = {});

/// A UTDF file or turning counts.
[[nodiscard]] std::unique_ptr<Source> open_source(Table table, const CountChoices& reading = {});

/// Valid sites, with any counts laid over them. `name` is for messages. With no ids, the source must have
/// just one junction.
[[nodiscard]] std::vector<Imported> import_from(const Source& source, const std::string& name,
                                                ImportOptions options);

}  // namespace greenveil
