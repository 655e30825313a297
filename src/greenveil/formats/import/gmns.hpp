#pragma once

#include <memory>

#include "greenveil/formats/import/source.hpp"

namespace greenveil {

/// A folder of GMNS tables. It gives one junction at a time.
[[nodiscard]] std::unique_ptr<Source> open_gmns(const std::filesystem::path& folder,
                                                const std::string& code_page);

}  // namespace greenveil
