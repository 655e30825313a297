#include "greenveil/formats/workbook/workbook.hpp"

#include <csignal>
#include <random>

#include "greenveil/formats/workbook/compound_stream.hpp"
#include "greenveil/formats/workbook/contained.hpp"
#include "greenveil/formats/workbook/sheet.hpp"
#include "support/errors.hpp"
#include "support/the_hour.hpp"
#include "support/xlsx_writer.hpp"

namespace greenveil::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;

std::string sheet_of(const std::string& csv) {
  std::string xml;
  for (const std::string& line : split(csv, "\n")) {
    xml += "<row>";
    for (const std::string& cell : split(line, ","))
      xml += "<c t=\"inlineStr\"><is><t>" + cell + "</t></is></c>";
    xml += "</row>";
  }
  return "<sheetData>" + xml + "</sheetData>";
}

std::string repeated(const std::string& text, size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

class Workbook : public testing::Test {
 protected:
  /// Its name does not say what it is.
  const std::filesystem::path& saved(const ZipParts& parts) {
    write_zip(file_, parts);
    return file_;
  }
  const std::filesystem::path& saved_bytes(const std::string& bytes) {
    write_atomically(file_, bytes);
    return file_;
  }
  static std::string refusal(const std::filesystem::path& file) {
    return error_of([&] { return import_counts(file); });
  }
  static std::string bytes_of(const std::string& name) {
    return read_bytes(count_case(name), kMaxWorkbookBytes);
  }

 private:
  ScratchDirectory scratch_;
  std::filesystem::path file_ = scratch_.path() / "counts.dat";
};

TEST_F(Workbook, TheCasesGiveTheHourAloneOrOverAJunction) {
  for (const char* name : {"workbook.xlsx", "workbook.xls", "formulas.xls"}) {
    const Imported imported = import_counts(saved_bytes(bytes_of(name)));
    EXPECT_EQ(volumes_of(imported), the_hour()) << name;
    EXPECT_THAT(remarks_of(imported),
                AllOf(HasSubstr("the sheet 'Vehicles'"), HasSubstr("from 07:00 to 08:00")));
    const Imported over = import_text(example("synchro.csv"), {.ids = {"1"}, .counts = count_case(name)});
    EXPECT_EQ(volumes_of(over).at("EBT"), the_hour().at("EBT"));
  }
}

TEST_F(Workbook, AnXlsGivesItsFormulasResultsAndItsErrors) {
  const std::vector<Table> sheets = read_workbook(count_case("formulas.xls"));
  ASSERT_EQ(sheets.size(), 2);
  EXPECT_THAT(sheets[1].rows().at(0).cells, ElementsAre("#REF!", "TRUE", "Größe", "#DIV/0!", "2026-05-12"));
}

TEST_F(Workbook, CellsOfEveryKindAreRead) {
  const std::string strings =
      R"(<si><t>plain</t></si><si><r><t>North</t></r><r><t xml:space="preserve"> </t></r><r><t>bound</t></r><rPh><t>x</t></rPh></si>)";
  const std::string cells =
      R"(<dimension ref="A1:XFD1048576"/><x:sheetData><x:row r="900000"><x:c r="B900000" t="s"><x:v>1</x:v></x:c>)"
      R"(<c t="str"><f>A1</f><v>text</v></c><c s="3"><f>A1</f><v>17.999999999999996</v></c><c><f>A1+1</f></c>)"
      R"(<c s="1"><v>0.302083333</v></c><c s="2"><v>44692.3125</v></c><c t="e"><v>#REF!</v></c><c t="b"><v>1</v></c>)"
      R"(</x:row></x:sheetData><mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>)";
  for (const auto& [from_1904, moment] :
       {std::pair(false, "2022-05-11 07:30:00"), {true, "2026-05-12 07:30:00"}}) {
    const std::vector<Table> sheets = read_workbook(saved(xlsx_parts({{"One", cells}}, strings, from_1904)));
    EXPECT_EQ(sheets.at(0).rows().at(0).line, 900'000);
    EXPECT_THAT(sheets[0].rows()[0].cells,
                ElementsAre("", "North bound", "text", "18", "=A1+1", "07:15:00", moment, "#REF!", "TRUE"));
  }
}

TEST_F(Workbook, TheFirstSheetWithCountsIsUsedAndSheetsOfClassesAreAdded) {
  const auto sheet = [](int count) { return sheet_of(fmt::format("Time,EBT,NBT\n7:00-8:00,{},1", count)); };
  const auto through = [](const Imported& imported) { return volumes_of(imported).at("EBT").at(0); };
  const std::filesystem::path file =
      saved(xlsx_parts({{"Cover", sheet_of("Job,12")}, {"AM", sheet(100)}, {"PM", sheet(200)}}));
  EXPECT_EQ(through(import_counts(file)), 100);
  EXPECT_THAT(remarks_of(import_counts(file)), HasSubstr("not used: 'Cover', 'PM'; --sheet"));
  for (const char* wanted : {"pm", "3"}) EXPECT_EQ(through(import_counts(file, {.sheets = {wanted}})), 200);
  EXPECT_THAT(error_of([&] { return import_counts(file, {.sheets = {"Noon"}}); }),
              HasSubstr("Cover, AM, PM"));

  saved(xlsx_parts({{"Pedestrians", sheet(9)},
                    {"Lights", sheet(100)},
                    {"Buses", sheet(3)},
                    {"Articulated Trucks", sheet(10)},
                    {"Bicycles on Road", sheet(7)},
                    {"Totals", sheet(120)}}));
  EXPECT_EQ(through(import_counts(file)), 113);
  EXPECT_THAT(remarks_of(import_counts(file)), AllOf(HasSubstr("left out: 'Pedestrians', 'Bicycles on Road'"),
                                                     HasSubstr("the classes add up to 116")));
  saved(xlsx_parts({{"All vehicles", sheet(100)}, {"Trucks", sheet(10)}}));
  EXPECT_EQ(through(import_counts(file)), 100);
  saved(xlsx_parts({{"One", sheet_of("Time,EBT,NBT\n7:00,x7,1")}}));
  EXPECT_THAT(refusal(file), HasSubstr("counts.dat: sheet 'One': row 2: EBT is 'x7'"));
}

TEST_F(Workbook, SheetsOfOneApproachOrOneNumberOfAxlesAreJoined) {
  const auto turns = [](int count) { return sheet_of(fmt::format("Time,Left,Thru\n7:00-8:00,1,{}", count)); };
  EXPECT_EQ(volumes_of(import_counts(saved(xlsx_parts({{"Northbound", turns(10)},
                                                       {"Notes", sheet_of("Job,12")},
                                                       {"From West", turns(20)},
                                                       {"NB (2)", turns(30)}})))),
            (Volumes{{"NBL", {1}}, {"NBT", {10}}, {"EBL", {1}}, {"EBT", {20}}}));
  const auto sheet = [](int count) { return sheet_of(fmt::format("Time,EBT,NBT\n7:00-8:00,{},1", count)); };
  const std::filesystem::path file = saved(xlsx_parts({{"Peak hour", sheet_of("Name,EBT,NBT\nAM,999,1")},
                                                       {"Passenger Vehicles", sheet(100)},
                                                       {"Large 2 Axle Vehicles", sheet(10)},
                                                       {"3 Axle Vehicles", sheet(5)},
                                                       {"4+ Axle Trucks", sheet(1)}}));
  EXPECT_THAT(volumes_of(import_counts(file)).at("EBT"), ElementsAre(116));
  EXPECT_THAT(volumes_of(import_counts(file, {.sheets = {"1"}})).at("EBT"), ElementsAre(999));
}

TEST_F(Workbook, OnePastALimitIsRefused) {
  const auto with = [&](const std::string& rows, const std::string& strings = "") {
    return refusal(saved(xlsx_parts({{"One", "<sheetData>" + rows + "</sheetData>"}}, strings)));
  };
  EXPECT_THAT(with(std::string(kMaxUnpackedBytes, ' ')),
              HasSubstr("unpacks to more than the limit of 64 MiB"));
  EXPECT_THAT(with(R"(<row><c r="XFD1"><v>1</v></c></row>)"), HasSubstr("more columns than the limit"));
  EXPECT_THAT(with(repeated(R"(<row><c r="FAA1"><v>1</v></c></row>)", 600)),
              HasSubstr("more cells than the limit"));
  EXPECT_THAT(with(repeated(R"(<row><c t="s"><v>0</v></c></row>)", 40),
                   "<si><t>" + std::string(kMebibyte, 'a') + "</t></si>"),
              HasSubstr("more text than the limit"));
  EXPECT_THAT(with(repeated("<a>", 200'000) + repeated("</a>", 200'000)),
              HasSubstr("no header of turning counts"));
  EXPECT_THAT(refusal(saved(xlsx_parts({kMaxSheets + 1, {"One", ""}}))),
              HasSubstr("more sheets than the limit"));
#ifndef GREENVEIL_SANITIZED
  EXPECT_THAT(with(repeated("<a/>", 6'000'000)), HasSubstr("more memory than the limit of 256 MiB"));
#endif
}

TEST_F(Workbook, OneThatIsDamagedEncryptedOrOfAnotherKindIsRefused) {
  using namespace std::string_literals;
  EXPECT_THAT(refusal(saved_bytes(bytes_of("workbook.xlsx").substr(0, 3000))),
              HasSubstr("counts.dat: the workbook is damaged"));
  EXPECT_THAT(refusal(saved_bytes(bytes_of("workbook.xls").substr(0, 3000))), HasSubstr("damaged"));
  EXPECT_THAT(refusal(saved(xlsx_parts({{"One", "<row>"}}))), HasSubstr("damaged: xl/0.xml"));
  EXPECT_THAT(refusal(saved({{"content.xml", "<a/>"}})), HasSubstr("OpenDocument"));
  EXPECT_THAT(refusal(saved({{"counts.csv", "1"}})), HasSubstr("not an Excel workbook"));
  EXPECT_THAT(refusal(saved_bytes("<html><table></table></html>")), HasSubstr("web page"));
  std::string locked = bytes_of("workbook.xls");
  CompoundStream stream(locked);
  stream.set(4 + stream.number(2, 2), 2, 0x2F);
  EXPECT_THAT(refusal(saved_bytes(locked)), HasSubstr("without a password"));
  const std::string package = "E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e\0"s;
  locked.replace(locked.find("W\0o\0r\0k\0b\0"s), package.size(), package);
  EXPECT_THAT(refusal(saved_bytes(locked)), HasSubstr("without a password"));
}

TEST_F(Workbook, DamageAnywhereIsReadOrRefused) {
  std::mt19937 random(1);
  for (const char* name : {"formulas.xls", "workbook.xlsx"}) {
    size_t refused = 0;
    for (int trial = 0; trial < 30; ++trial) {
      std::string bytes = bytes_of(name);
      for (int edit = 0; edit < 12; ++edit)
        bytes[8 + random() % (bytes.size() - 8)] = static_cast<char>(random());
      try {
        EXPECT_FALSE(read_workbook(saved_bytes(bytes)).empty());
      } catch (const InputError& error) {
        EXPECT_THAT(error.what(), HasSubstr("counts.dat: "));
        ++refused;
      }
    }
    EXPECT_GT(refused, 0) << name;
  }
}

TEST(Contained, ACrashOrAHangIsARefusal) {
  const auto outcome = [](const std::function<std::string()>& work) {
    return error_of([&] { return run_contained({64 * kMebibyte, 1}, work); });
  };
  EXPECT_THAT(outcome([] { return std::to_string(std::raise(SIGSEGV)); }), HasSubstr("damaged"));
  EXPECT_THAT(outcome([] {
                for (volatile bool spinning = true; spinning;) continue;
                return std::string();
              }),
              HasSubstr("limit of 1 s"));
}

}  // namespace
}  // namespace greenveil::test
