#include <cstdlib>
#include <fstream>

#include "greenveil/base/error.hpp"
#include "greenveil/control/paper/timing_file.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/formats/vectors_file.hpp"
#include "greenveil/signal/site/present_plan.hpp"
#include "support/imports.hpp"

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

}  // namespace
}  // namespace greenveil::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace greenveil;
  static const ScratchDirectory scratch;
  if (std::filesystem::is_empty(scratch.path()))
    std::filesystem::copy(PROJECT_DIR "/examples", scratch.path(), std::filesystem::copy_options::recursive);
  if (size == 0) return 0;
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
