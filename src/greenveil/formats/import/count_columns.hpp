#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "greenveil/formats/import/count_header.hpp"

// How a column's job is told, from its title and from the first cells under it.

namespace greenveil {

/// The first rows under a header that have numbers.
class CountSample {
 public:
  explicit CountSample(std::span<const Row> following);

  [[nodiscard]] size_t size() const { return rows_.size(); }
  [[nodiscard]] size_t width() const;

  /// Of the column's cells that are not empty, or 0 if all are.
  [[nodiscard]] double share(const CountColumn& column,
                             const std::function<bool(const std::string&)>& test) const;
  [[nodiscard]] size_t distinct(const CountColumn& column) const;

 private:
  std::vector<const Row*> rows_;
};

[[nodiscard]] bool title_has(const CountColumn& column, std::initializer_list<std::string_view> words);

using ColumnScore = std::function<double(const CountColumn&)>;

/// Takes out the column that `score` puts highest above 0, or the first of equals.
std::optional<CountColumn> take_best(std::vector<CountColumn>& columns, const ColumnScore& score);
std::optional<size_t> take_index(std::vector<CountColumn>& columns, const ColumnScore& score);

}  // namespace greenveil
