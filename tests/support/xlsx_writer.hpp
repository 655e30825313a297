#pragma once

#include <fmt/core.h>
#include <minizip/zip.h>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace greenveil::test {

using ZipParts = std::map<std::string, std::string>;

inline void write_zip(const std::filesystem::path& path, const ZipParts& parts) {
  zipFile zip = zipOpen64(path.c_str(), APPEND_STATUS_CREATE);
  for (const auto& [name, bytes] : parts) {
    zipOpenNewFileInZip(zip, name.c_str(), nullptr, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED, 1);
    zipWriteInFileInZip(zip, bytes.data(), static_cast<unsigned>(bytes.size()));
    zipCloseFileInZip(zip);
  }
  zipClose(zip, nullptr);
}

/// A workbook with a sheet for each name and its XML. Style 1 is a time, 2 a date and time, and 3 a number.
inline ZipParts xlsx_parts(const std::vector<std::pair<std::string, std::string>>& sheets,
                           const std::string& strings = "", bool from_1904 = false) {
  ZipParts parts = {
      {"xl/sharedStrings.xml", "<sst>" + strings + "</sst>"},
      {"xl/styles.xml",
       R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d/m/yy\ h:mm;@"/><numFmt numFmtId="165" )"
       R"(formatCode="0 &quot;veh&quot;;[Red]0"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="20"/>)"
       R"(<xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>)"}};
  std::string listed;
  std::string related = R"(<Relationship Id="a" Type="/styles" Target="styles.xml"/>)"
                        R"(<Relationship Id="b" Type="/sharedStrings" Target="/xl/sharedStrings.xml"/>)";
  for (size_t place = 0; place < sheets.size(); ++place) {
    listed += fmt::format(R"(<sheet name="{}" r:id="s{}"/>)", sheets[place].first, place);
    related += fmt::format(R"(<Relationship Id="s{0}" Type="/worksheet" Target="{0}.xml"/>)", place);
    parts[fmt::format("xl/{}.xml", place)] = "<worksheet>" + sheets[place].second + "</worksheet>";
  }
  parts["xl/workbook.xml"] = fmt::format(
      R"(<workbook><workbookPr date1904="{}"/><sheets>{}</sheets></workbook>)", from_1904, listed);
  parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + related + "</Relationships>";
  return parts;
}

}  // namespace greenveil::test
