#include "greenveil/formats/workbook/xlsx.hpp"

#include <fmt/core.h>

#include <chrono>
#include <cmath>
#include <pugixml.hpp>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/workbook/zip_archive.hpp"

namespace greenveil {
namespace {

/// Some writers give every name a prefix, as in x:row.
bool is_named(std::string_view name, std::string_view wanted) {
  return name.substr(name.find(':') + 1) == wanted;
}

std::vector<pugi::xml_node> elements(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    if (is_named(child.name(), name)) found.push_back(child);
  }
  return found;
}

pugi::xml_node element(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return is_named(child.name(), name); });
}

/// A plain string, or the runs of a rich one.
std::string string_in(pugi::xml_node item) {
  std::string text = element(item, "t").text().get();
  for (const pugi::xml_node run : elements(item, "r")) text += element(run, "t").text().get();
  return replace_all(text, "_x000D_", "");
}

class XmlPart {
 public:
  XmlPart(ZipArchive& archive, const std::string& name) : bytes_(archive.unpack(name)) {
    const pugi::xml_parse_result result = document_.load_buffer_inplace(
        bytes_.data(), bytes_.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
    if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!result) reject("the workbook is damaged: {:.80}: {}", name, result.description());
  }

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }

 private:
  std::string bytes_;
  pugi::xml_document document_;
};

struct Relation {
  std::string kind;
  std::string part;
};

/// What a part refers to, by id. The part "" is the package itself.
std::map<std::string, Relation> relations_of(ZipArchive& archive, const std::filesystem::path& part) {
  const std::string name = (part.parent_path() / "_rels" / part.filename()).string() + ".rels";
  std::map<std::string, Relation> relations;
  if (!archive.has(name)) return relations;
  const XmlPart list(archive, name);
  for (const pugi::xml_node entry : elements(list.root(), "Relationship")) {
    const std::string type = entry.attribute("Type").value();
    const std::filesystem::path target = part.parent_path() / entry.attribute("Target").value();
    relations[entry.attribute("Id").value()] = {type.substr(type.rfind('/') + 1),
                                                target.lexically_normal().relative_path().string()};
  }
  return relations;
}

enum class Shown { kNumber, kTime, kDate };

Shown shown_by_code(std::string_view code) {
  std::string letters;
  for (size_t at = 0; at < code.size(); ++at) {
    const bool elapsed = lower_case(code.substr(at, 2)) == "[h";
    if (code[at] == '"' || (code[at] == '[' && !elapsed)) {
      at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else {
      letters += code[at];
    }
  }
  if (letters.find_first_of("dDyY") != std::string::npos) return Shown::kDate;
  return letters.find_first_of("hH") != std::string::npos ? Shown::kTime : Shown::kNumber;
}

/// The formats that a workbook need not spell out, with those of East Asia.
Shown shown_by_id(int id) {
  if ((id >= 18 && id <= 21) || (id >= 32 && id <= 35) || (id >= 45 && id <= 47)) return Shown::kTime;
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? Shown::kDate
                                                                                    : Shown::kNumber;
}

std::vector<Shown> styles_in(pugi::xml_node root) {
  std::map<int, Shown> spelled;
  for (const pugi::xml_node format : elements(element(root, "numFmts"), "numFmt"))
    spelled[format.attribute("numFmtId").as_int()] = shown_by_code(format.attribute("formatCode").value());
  std::vector<Shown> styles;
  for (const pugi::xml_node style : elements(element(root, "cellXfs"), "xf")) {
    const int id = style.attribute("numFmtId").as_int();
    styles.push_back(spelled.contains(id) ? spelled.at(id) : shown_by_id(id));
  }
  return styles;
}

/// `serial` is in days. One of the first few is a time that ran past midnight, and has no date.
std::string moment_text(double serial, Shown shown, bool from_1904) {
  using namespace std::chrono;
  constexpr int64_t kSecondsInADay = 86'400;
  constexpr int64_t kFirstRealDay = 61;
  const int64_t rounded = std::llround(serial * kSecondsInADay);
  const int64_t second = rounded % kSecondsInADay;
  std::string time = fmt::format("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
  if (rounded / kSecondsInADay < kFirstRealDay) return time;
  const sys_days epoch = from_1904 ? year(1904) / 1 / 1 : year(1899) / 12 / 30;
  const year_month_day date(epoch + days(rounded / kSecondsInADay));
  const std::string calendar =
      fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                  static_cast<unsigned>(date.day()));
  return shown == Shown::kDate && second == 0 ? calendar : calendar + " " + time;
}

/// From a reference like AB12, counted from 0.
size_t column_of_reference(std::string_view reference) {
  const std::string letters = lower_case(reference.substr(0, reference.find_first_of("0123456789")));
  if (letters.empty() || letters.size() > 3 ||
      letters.find_first_not_of("abcdefghijklmnopqrstuvwxyz") != std::string::npos)
    reject("the workbook is damaged: '{:.20}' is not a cell", reference);
  size_t column = 0;
  for (const char letter : letters) column = 26 * column + (letter - 'a' + 1);
  return column - 1;
}

struct CellReader {
  std::vector<std::string> shared;
  std::vector<Shown> styles;
  bool from_1904 = false;

  [[nodiscard]] std::string text_of(pugi::xml_node cell) const {
    constexpr double kLastSerial = 2'958'466;
    const std::string_view type = cell.attribute("t").value();
    if (type == "inlineStr") return string_in(element(cell, "is"));
    std::string value = element(cell, "v").text().get();
    // A formula that was never worked out must not pass for a blank.
    if (value.empty() && type != "str" && !element(cell, "f").empty())
      return std::string("=") + element(cell, "f").text().get();
    if (value.empty()) return value;
    if (type == "b") return value == "0" ? "FALSE" : "TRUE";
    if (type == "s") {
      if (shared.empty()) reject("the workbook is damaged: its shared strings are missing");
      return shared[count_in_range("the workbook is damaged: a shared string", value.substr(0, 20), 0,
                                   shared.size() - 1)];
    }
    const std::optional<double> number = type.empty() || type == "n" ? parse_number(value) : std::nullopt;
    if (!number) return value;
    const size_t style = cell.attribute("s").as_uint();
    const Shown shown = style < styles.size() ? styles[style] : Shown::kNumber;
    return shown != Shown::kNumber && *number >= 0 && *number < kLastSerial
               ? moment_text(*number, shown, from_1904)
               : cell_text(*number);
  }

  /// Rows and cells need not say where they are, and the sheet's own idea of its size is never used.
  void read_sheet(pugi::xml_node root, SheetCollector& sheets) const {
    size_t number = 0;
    for (const pugi::xml_node row : elements(element(root, "sheetData"), "row")) {
      const size_t given = row.attribute("r").as_uint();
      number = given > 0 ? given : number + 1;
      size_t column = 0;
      for (const pugi::xml_node cell : elements(row, "c")) {
        if (!cell.attribute("r").empty()) column = column_of_reference(cell.attribute("r").value());
        sheets.put(number - 1, column++, text_of(cell));
      }
    }
  }
};

std::string main_part(ZipArchive& archive) {
  std::string part = "xl/workbook.xml";
  for (const auto& entry : relations_of(archive, "")) {
    if (entry.second.kind == "officeDocument") part = entry.second.part;
  }
  if (part.ends_with(".bin")) reject("is a binary workbook (.xlsb); save it as .xlsx");
  if (archive.has("content.xml")) reject("is an OpenDocument file; save it as .xlsx or CSV");
  if (!archive.has(part)) reject("is a zip archive, but not an Excel workbook; unpack it first");
  return part;
}

}  // namespace

std::vector<Sheet> read_xlsx(const std::filesystem::path& path) {
  ZipArchive archive(path);
  const std::string part = main_part(archive);
  const XmlPart book(archive, part);
  if (!is_named(book.root().name(), "workbook")) reject("is an Office document, but not an Excel workbook");
  const std::map<std::string, Relation> relations = relations_of(archive, part);

  CellReader reader;
  reader.from_1904 = element(book.root(), "workbookPr").attribute("date1904").as_bool();
  for (const auto& [id, relation] : relations) {
    if (relation.kind == "styles") reader.styles = styles_in(XmlPart(archive, relation.part).root());
    if (relation.kind != "sharedStrings") continue;
    const XmlPart strings(archive, relation.part);
    for (const pugi::xml_node item : elements(strings.root(), "si")) reader.shared.push_back(string_in(item));
  }

  SheetCollector sheets;
  for (const pugi::xml_node sheet : elements(element(book.root(), "sheets"), "sheet")) {
    const auto relation = relations.find(
        sheet.find_attribute([](pugi::xml_attribute given) { return is_named(given.name(), "id"); }).value());
    if (relation == relations.end())
      reject("the workbook is damaged: sheet '{:.40}' is missing", sheet.attribute("name").value());
    sheets.begin_sheet(sheet.attribute("name").value(),
                       std::string_view(sheet.attribute("state").as_string("visible")) != "visible");
    if (relation->second.kind == "worksheet")
      reader.read_sheet(XmlPart(archive, relation->second.part).root(), sheets);
  }
  return sheets.take();
}

}  // namespace greenveil
