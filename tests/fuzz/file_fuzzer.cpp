#include <cstdlib>
#include <fstream>

#include "greenveil/base/error.hpp"
#include "greenveil/control/paper/timing_file.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/formats/vectors_file.hpp"
#include "greenveil/formats/workbook/xls_records.hpp"
#include "greenveil/formats/workbook/xlsx.hpp"
#include "greenveil/signal/site/present_plan.hpp"
#include "support/the_hour.hpp"
#include "support/xlsx_writer.hpp"

// Every reader of users' files, on its example with a few edits. Anything but an InputError is a fault.

namespace greenveil::test {
namespace {

const std::vector<std::string> kFiles = {"synchro.csv",
                                         "counts.csv",
                                         "junction.toml",
                                         "two-stage.json",
                                         "vehicles.csv",
                                         "gmns/node.csv",
                                         "gmns/link.csv",
                                         "gmns/movement.csv",
                                         "gmns/signal_timing_phase.csv",
                                         "gmns/signal_phase_mvmt.csv"};

/// Each four bytes are one edit: where, how, and with what. Whole cells reach deeper than single bytes do.
std::string edited(std::string text, const uint8_t* data, size_t size) {
  static const std::vector<std::string> kCells = {"",    "0",   "1",   "2",   "3", "8",   "-1", "12",
                                                  "0.5", "211", "999", "1e9", "*", "nan", "\"", "\n"};
  for (size_t at = 0; at + 3 < size && !text.empty(); at += 4) {
    const size_t place = (data[at] + size_t{256} * data[at + 1]) % text.size();
    const bool whole_line = data[at + 2] % 8 == 1;
    const size_t start = text.find_last_of(whole_line ? "\n" : ",\n=:", place) + 1;
    const size_t length = text.find_first_of(whole_line ? "\n" : ",\n", start) - start;
    if (data[at + 2] % 8 == 0) {
      text[place] = static_cast<char>(data[at + 3]);
    } else {
      text.replace(start, length, whole_line ? "" : kCells[data[at + 3] % kCells.size()]);
    }
  }
  return text;
}

void save(const std::filesystem::path& file, const std::string& text) {
  std::ofstream(file, std::ios::binary) << text;
}

/// A cell's value or a shared string is edited as a table's cell is, and the reader runs in this process.
void read_edited_workbook(const std::filesystem::path& file, const uint8_t* data, size_t size) {
  const std::vector<std::string> fields =
      split(edited("2,B2,0,C2,1,3,0.3125,46154.3125,Time,EBT", data, size), ",");
  const auto field = [&](size_t place) { return place < fields.size() ? fields[place] : ""; };
  const std::string sheet =
      fmt::format(R"(<sheetData><row r="{}"><c r="{}" t="s"><v>{}</v></c><c r="{}" t="s"><v>{}</v></c></row>)"
                  R"(<row><c s="{}"><v>{}</v></c><c s="2"><v>{}</v></c></row></sheetData>)",
                  field(0), field(1), field(2), field(3), field(4), field(5), field(6), field(7));
  write_zip(file, xlsx_parts({{"One", sheet}},
                             fmt::format("<si><t>{}</t></si><si><r><t>{}</t></r></si>", field(8), field(9))));
  (void)read_xlsx(file);
}

/// FreeXL itself is left out: in the product it runs in a process of its own.
void prepare_edited_xls(const uint8_t* data, size_t size) {
  std::string bytes = read_bytes(count_case("formulas.xls"), kMaxWorkbookBytes);
  for (size_t at = 0; at + 2 < size; at += 3)
    bytes[(data[at] + size_t{256} * data[at + 1]) % bytes.size()] = static_cast<char>(data[at + 2]);
  (void)prepare_for_freexl(bytes);
}

void import_all(const std::filesystem::path& file, bool with_counts, const std::filesystem::path& folder) {
  const std::unique_ptr<Source> source = open_source(file);
  ImportOptions options;
  for (const Listed& junction : source->list()) options.ids.push_back(junction.id);
  if (file.filename() == "counts.csv") options.ids.resize(1);
  if (with_counts) options.counts = folder / "counts.csv";
  for (const Imported& imported : import_from(*source, "fuzzed", options)) {
    // What is imported must be a file that reads back the same, and has a plan.
    save(folder / "out.toml", junction_file_text(imported.site));
    try {
      if (junction_file_text(read_site(folder / "out.toml")) != junction_file_text(imported.site))
        std::abort();
    } catch (const InputError& error) {
      throw std::logic_error(error.what());
    }
    if (present_plan(imported.site).empty()) std::abort();
  }
}

int fuzz_counts(const std::filesystem::path& file, size_t choice, const uint8_t* data, size_t size) {
  static const std::vector<std::string> kLayouts = {"vendor.csv", "long-form.csv", "class-columns.csv",
                                                    "night-blanks.csv"};
  choice %= kLayouts.size() + 2;
  try {
    if (choice == kLayouts.size()) {
      read_edited_workbook(file, data, size);
    } else if (choice > kLayouts.size()) {
      prepare_edited_xls(data, size);
    } else {
      (void)import_text(edited(read_text(count_case(kLayouts[choice])), data, size), {});
    }
  } catch (const InputError& error) {
    if (*error.what() == '\0') std::abort();
  }
  return 0;
}

}  // namespace
}  // namespace greenveil::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace greenveil;
  static const ScratchDirectory scratch;
  if (std::filesystem::is_empty(scratch.path()))
    std::filesystem::copy(PROJECT_DIR "/examples", scratch.path(), std::filesystem::copy_options::recursive);
  if (size == 0) return 0;
  if (data[0] % 8 == 7) return test::fuzz_counts(scratch.path() / "layout", data[0] / 8, data + 1, size - 1);
  const std::string& name = test::kFiles[data[0] % test::kFiles.size()];
  const std::filesystem::path file = scratch.path() / name;
  test::save(file, test::edited(test::example(name), data + 1, size - 1));
  try {
    if (name == "two-stage.json") {
      (void)read_timing_problem(file);
    } else if (name == "vehicles.csv") {
      (void)read_vectors(Table::read(file));
    } else {
      test::import_all(file, data[0] >= 192, scratch.path());
    }
  } catch (const InputError& error) {
    if (*error.what() == '\0') std::abort();
  }
  test::save(file, test::example(name));
  return 0;
}
