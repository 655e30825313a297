#pragma once

#include "greenveil/formats/import/count_header.hpp"

namespace greenveil {

struct StackedHeadings {
  std::vector<CountColumn> columns;
  bool off_centre = false;
};

/// What each column's headings say together. One in an upper row also stands over the columns to its right,
/// as far as the next, just as a merged cell does.
[[nodiscard]] StackedHeadings stack_headings(std::span<const Row> rows, size_t width,
                                             const CountChoices& choices);

}  // namespace greenveil
