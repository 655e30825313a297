#pragma once

#include <map>
#include <string>
#include <vector>

#include "greenveil/base/files.hpp"

namespace greenveil {

constexpr size_t kMaxWorkbookBytes = 32 * kMebibyte;
constexpr size_t kMaxUnpackedBytes = 64 * kMebibyte;
constexpr size_t kMaxSheets = 256;
/// With the empty ones to the left of a value.
constexpr size_t kMaxWorkbookCells = 2'000'000;

/// A worksheet's cells as text. Dates and times are like 2026-05-12 07:15:00.
struct Sheet {
  std::string name;
  bool hidden = false;
  std::map<size_t, std::vector<std::string>> rows;  ///< By their number, from 1.
};

/// Gathers sheets, and throws InputError once they are past a limit.
class SheetCollector {
 public:
  void begin_sheet(std::string name, bool hidden);

  /// Into the last sheet. Both places count from 0.
  void put(size_t row, size_t column, std::string text);

  [[nodiscard]] std::vector<Sheet> take() { return std::move(sheets_); }

 private:
  std::vector<Sheet> sheets_;
  size_t cells_ = 0;
  size_t text_bytes_ = 0;
};

/// To the 15 digits that Excel shows.
[[nodiscard]] std::string cell_text(double number);

}  // namespace greenveil
