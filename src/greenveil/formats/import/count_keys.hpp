#pragma once

#include <map>

#include "greenveil/formats/import/count_header.hpp"

namespace greenveil {

/// Reads the cells that say what each row counts, as in long form. An empty one is that of the row above, as
/// under a merged cell.
class CountKeys {
 public:
  explicit CountKeys(const CountChoices& choices) : choices_(choices) {}

  void begin_block(const CountHeader& header) { cells_.assign(header.keys.size(), ""); }
  [[nodiscard]] CountWords read(const CountHeader& header, const Row& row);

  /// Of the row last read.
  [[nodiscard]] const std::vector<std::string>& cells() const { return cells_; }
  [[nodiscard]] const std::string& lane() const { return lane_; }

 private:
  CountWords meaning_of(const KeyColumn& key, const std::string& cell);

  const CountChoices& choices_;
  std::vector<std::string> cells_;
  std::string lane_;
  std::map<std::pair<bool, std::string>, CountWords> meanings_;
};

}  // namespace greenveil
