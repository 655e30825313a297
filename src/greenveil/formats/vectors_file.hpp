#pragma once

#include <vector>

#include "greenveil/formats/table.hpp"

namespace greenveil {

constexpr double kLargestVectorValue = 1e15;

struct VectorsFile {
  std::vector<std::vector<double>> vectors;  ///< Whole, not negative, and of one length.
  std::vector<size_t> skipped_lines;         ///< Titles, headings and comments.
  std::vector<size_t> lines;                 ///< Of the vectors.
};

/// Reads one vector from each row. Throws InputError naming the line and the cause.
[[nodiscard]] VectorsFile read_vectors(const Table& table);

}  // namespace greenveil
