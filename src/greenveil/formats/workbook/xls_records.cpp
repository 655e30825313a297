#include "greenveil/formats/workbook/xls_records.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/workbook/compound_stream.hpp"
#include "greenveil/formats/workbook/sheet.hpp"

// The records are those of [MS-XLS]: a type and a length of two bytes each, and then a body.

namespace greenveil {
namespace {

enum RecordType : uint16_t {
  kFormulaRecord = 0x0006,
  kEndRecord = 0x000A,
  kPasswordRecord = 0x002F,
  kSheetRecord = 0x0085,
  kPackedNumbersRecord = 0x00BD,
  kRichLabelRecord = 0x00D6,
  kSharedLabelRecord = 0x00FD,
  kDimensionsRecord = 0x0200,
  kBlankRecord = 0x0201,
  kNumberRecord = 0x0203,
  kLabelRecord = 0x0204,
  kBooleanOrErrorRecord = 0x0205,
  kFormulaTextRecord = 0x0207,
  kPackedNumberRecord = 0x027E,
  kBeginRecord = 0x0809,
};

struct XlsRecord {
  uint64_t type = 0;
  size_t body = 0;
  size_t end = 0;
};

std::string error_text(uint64_t code) {
  static const std::map<uint64_t, std::string> kErrors = {{0x00, "#NULL!"},  {0x07, "#DIV/0!"},
                                                          {0x0F, "#VALUE!"}, {0x17, "#REF!"},
                                                          {0x1D, "#NAME?"},  {0x24, "#NUM!"}};
  return kErrors.contains(code) ? kErrors.at(code) : "#N/A";
}

class RecordMender {
 public:
  explicit RecordMender(std::string& file) : stream_(file) {}

  std::vector<XlsExtras> mend() {
    constexpr uint64_t kExcel97 = 0x0600;
    XlsRecord record = record_at(0);
    excel_97_ = stream_.number(record.body, 2) == kExcel97;
    std::vector<XlsRecord> listed;
    for (; record.type != kEndRecord; record = record_at(record.end)) {
      if (record.type == kPasswordRecord) reject("is encrypted; save it without a password");
      if (record.type == kSheetRecord) listed.push_back(record);
    }
    if (listed.size() > kMaxSheets) reject("more sheets than the limit of {}", kMaxSheets);
    std::vector<XlsExtras> sheets;
    sheets.reserve(listed.size());
    for (const XlsRecord& sheet : listed) {
      sheets.push_back({stream_.number(sheet.body + 4, 1) % 4 != 0});
      mend_sheet(record_at(stream_.number(sheet.body, 4)), sheets.back());
    }
    return sheets;
  }

 private:
  [[nodiscard]] XlsRecord record_at(size_t at) const {
    return {stream_.number(at, 2), at + 4, at + 4 + stream_.number(at + 2, 2)};
  }

  void retype(const XlsRecord& record, RecordType type) { stream_.set(record.body - 4, 2, type); }

  void mend_sheet(XlsRecord record, XlsExtras& extras) {
    if (record.type != kBeginRecord) reject("the workbook is damaged: a sheet is not where it is listed");
    rows_ = columns_ = 1;
    std::optional<XlsRecord> dimensions;
    for (int depth = 1; depth > 0;) {
      record = record_at(record.end);
      depth += static_cast<int>(record.type == kBeginRecord);
      if (depth > 1) {
        retype(record, kBlankRecord);
      } else if (record.type == kDimensionsRecord) {
        if (dimensions) retype(*dimensions, kBlankRecord);
        dimensions = record;
      } else {
        mend_cell(record, extras);
      }
      depth -= static_cast<int>(record.type == kEndRecord);
    }
    if ((cells_ += rows_ * columns_) > kMaxWorkbookCells)
      reject("a sheet of {} rows and {} columns: more cells than the limit of {}", rows_, columns_,
             kMaxWorkbookCells);
    if (!dimensions) return;
    stream_.set(dimensions->body + (excel_97_ ? 4 : 2), excel_97_ ? 4 : 2, rows_);
    stream_.set(dimensions->body + (excel_97_ ? 10 : 6), 2, columns_);
  }

  void mend_cell(const XlsRecord& record, XlsExtras& extras) {
    if (record.type == kFormulaTextRecord) extras.cells[cell_] = text_in(record);
    constexpr auto kCellRecords =
        std::to_array<uint64_t>({kFormulaRecord, kPackedNumbersRecord, kRichLabelRecord, kSharedLabelRecord,
                                 kNumberRecord, kLabelRecord, kBooleanOrErrorRecord, kPackedNumberRecord});
    if (std::ranges::count(kCellRecords, record.type) == 0) return;
    cell_ = {stream_.number(record.body, 2), stream_.number(record.body + 2, 2)};
    rows_ = std::max(rows_, cell_.first + 1);
    columns_ = std::max<size_t>(
        columns_,
        1 + (record.type == kPackedNumbersRecord ? stream_.number(record.end - 2, 2) : cell_.second));
    const auto byte = [&](size_t at) { return stream_.number(record.body + at, 1); };
    const auto truth = [](uint64_t value) { return value == 0 ? "FALSE" : "TRUE"; };
    if (record.type == kRichLabelRecord) retype(record, kLabelRecord);
    if (record.type == kBooleanOrErrorRecord)
      extras.cells[cell_] = byte(7) == 0 ? truth(byte(6)) : error_text(byte(6));
    if (record.type != kFormulaRecord) return;
    // A formula begins just as a number does, with its last result, unless that is marked as of another kind.
    if (stream_.number(record.body + 12, 2) != 0xFFFF) return retype(record, kNumberRecord);
    if (byte(6) == 1) extras.cells[cell_] = truth(byte(8));
    if (byte(6) == 2) extras.cells[cell_] = error_text(byte(8));
  }

  [[nodiscard]] std::string text_in(const XlsRecord& record) const {
    const size_t width = excel_97_ && stream_.number(record.body + 2, 1) % 2 == 1 ? 2 : 1;
    std::string wide = "\xFF\xFE";
    for (size_t at = record.body + (excel_97_ ? 3 : 2); at + width <= record.end; at += width) {
      const uint64_t letter = stream_.number(at, width);
      wide += {static_cast<char>(letter), static_cast<char>(letter >> 8)};
    }
    return decode_text(wide).value_or("#VALUE!");
  }

  CompoundStream stream_;
  bool excel_97_ = true;
  size_t cells_ = 0;
  size_t rows_ = 0;  ///< These three are of the sheet being mended.
  size_t columns_ = 0;
  std::pair<size_t, size_t> cell_;
};

}  // namespace

std::vector<XlsExtras> prepare_for_freexl(std::string& file) { return RecordMender(file).mend(); }

}  // namespace greenveil
