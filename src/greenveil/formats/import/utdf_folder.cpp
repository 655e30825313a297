#include "greenveil/formats/import/utdf_folder.hpp"

#include <algorithm>
#include <fstream>
#include <map>
#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/import/utdf_file.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostFilesInAFolder = 2000;
/// Enough for any titles above a header.
constexpr size_t kOpeningBytes = 8192;
constexpr const char* kVolumePart = "volume";

/// Files of no known kind are under "".
using FilesByPart = std::map<std::string, std::vector<fs::path>>;

bool is_named_for_volumes(const fs::path& file) {
  return key_of(file.stem().string()).find("vol") != std::string::npos;
}

/// The part that a file plays, or nothing. Only its opening is read, since a folder may hold much else.
std::string part_of(const fs::path& file) {
  std::string opening(kOpeningBytes, '\0');
  std::ifstream stream(file, std::ios::binary);
  opening.resize(static_cast<size_t>(stream.read(opening.data(), kOpeningBytes).gcount()));
  // Headers are ASCII, so this finds them in every encoding.
  std::erase_if(opening, [](unsigned char letter) { return letter == 0 || letter == '"' || letter > '~'; });
  const std::string key = key_of(opening);
  if (key.find("intid") == std::string::npos && key.find("recordname") == std::string::npos) return "";
  try {
    const Table table(file.string(), opening);
    if (UtdfFile::recognises(table)) return "";
    const bool counts = is_named_for_volumes(file) || key.find("datetimeintid") != std::string::npos;
    return UtdfFile::section_in(table).value_or(counts ? kVolumePart : "");
  } catch (const InputError&) {
    return "";
  }
}

/// What a name has besides Synchro's own word: "am" of AM_LANES.csv.
std::string set_name_of(const fs::path& file) {
  std::string name = key_of(file.stem().string());
  for (const char* word : {"layout", "lanes", "phasing", "phases", "timings", "timing", "volumes", "volume"})
    name = replace_all(name, word, "");
  return name;
}

FilesByPart files_by_part(const fs::path& folder) {
  static const std::set<std::string> kEndings = {".csv", ".txt", ".tsv", ".dat"};
  std::set<fs::path> files;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    const fs::path name = entry.path().filename();
    if (entry.is_regular_file(ignored) && kEndings.contains(lower_case(name.extension().string())) &&
        !name.string().starts_with('.'))
      files.insert(folder / name);
    if (files.size() > kMostFilesInAFolder)
      reject("{}: holds more tables than the limit of {}", folder.string(), kMostFilesInAFolder);
  }
  FilesByPart by_part;
  for (const fs::path& file : files) by_part[part_of(file)].push_back(file);
  return by_part;
}

/// A file that is empty or damaged must not pass for one that is absent.
void refuse_unknown_members(const FilesByPart& by_part) {
  static const std::map<std::string, std::string> kParts = {{"layout", "nodes"},
                                                            {"lanes", "lanes"},
                                                            {"phasing", "phases"},
                                                            {"timing", "timing"},
                                                            {"volume", kVolumePart}};
  if (!by_part.contains("")) return;
  for (const fs::path& file : by_part.at("")) {
    const auto part = kParts.find(key_of(file.stem().string()));
    if (part != kParts.end() && !by_part.contains(part->second))
      reject("{}: lacks the header that Synchro gives a file of that name; export it again, or remove it",
             file.string());
  }
}

fs::path one_among(std::vector<fs::path> files, const std::string& set_name) {
  for (const std::string& wanted : {set_name, std::string()}) {
    const auto is_other = [&](const fs::path& file) { return set_name_of(file) != wanted; };
    if (std::ranges::all_of(files, is_other)) continue;
    std::erase_if(files, is_other);
    break;
  }
  if (files.size() > 1) {
    reject("{} and {} are Synchro files of one kind: name the one to read, or put each set in its own folder",
           files[0].string(), files[1].string());
  }
  return files.front();
}

}  // namespace

std::optional<SeparateUtdf> find_separate_utdf(const fs::path& path, const std::string& code_page) {
  std::error_code ignored;
  const bool is_folder = fs::is_directory(path, ignored);
  const std::string given = fs::is_regular_file(path, ignored) ? part_of(path) : "";
  if (!is_folder && given.empty()) return std::nullopt;
  // Any count sheet may have VOLUME's layout, and is then read alone.
  if (given == kVolumePart && !is_named_for_volumes(path)) return std::nullopt;
  FilesByPart by_part = files_by_part(is_folder ? path : path.parent_path());
  if (!is_folder) by_part[given] = {path};
  if (!by_part.contains("lanes") &&
      (given == kVolumePart || (is_folder && !by_part.contains("phases") && !by_part.contains("timing"))))
    return std::nullopt;
  refuse_unknown_members(by_part);
  by_part.erase("");
  SeparateUtdf set;
  for (const auto& [part, files] : by_part) {
    const fs::path file = one_among(files, is_folder ? "" : set_name_of(path));
    if (part == kVolumePart) {
      set.volumes = file;
    } else {
      set.tables.push_back(Table::read(file, code_page));
    }
  }
  return set;
}

}  // namespace greenveil
