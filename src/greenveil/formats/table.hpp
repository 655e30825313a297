#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "greenveil/base/text.hpp"

namespace greenveil {

constexpr size_t kMaxTableCells = 20'000'000;
constexpr size_t kMaxTableColumns = 4096;

struct Row {
  size_t line = 0;
  std::vector<std::string> cells;  ///< Trimmed, with no empty ones at the end.

  /// Empty past the last cell.
  [[nodiscard]] const std::string& operator[](size_t column) const;
};

/// A file of delimited text as a spreadsheet or a person saved it: any usual encoding, line ending and
/// separator.
class Table {
 public:
  /// `name` is for messages. Both throw InputError naming the file and the line.
  Table(std::string name, std::string_view text);
  [[nodiscard]] static Table read(const std::filesystem::path& path,
                                  const std::string& code_page = kUsualCodePage);

  /// A sheet of the workbook `file`.
  Table(const std::string& file, std::string sheet, std::vector<Row> rows);

  /// Those that are not empty.
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::optional<std::string>& sheet() const { return sheet_; }

  /// Its name and the row's line, for messages.
  [[nodiscard]] std::string place(const Row& row) const;

  /// The cell as a finite number, in this file's style of decimals and thousands, or none if it is not one.
  /// Throws InputError if it could be either of two, as 1.234 can.
  [[nodiscard]] std::optional<double> number(const Row& row, size_t column) const;

  [[noreturn]] void reject_at(const Row& row, const std::string& cause) const;

 private:
  void parse(std::string_view text, char separator);

  std::string name_;
  std::vector<Row> rows_;
  std::optional<char> decimal_mark_;  ///< None if nothing in the file tells.
  std::optional<std::string> sheet_;
};

/// As a workbook's only sheet would be.
[[nodiscard]] std::vector<Table> alone(Table table);

}  // namespace greenveil
