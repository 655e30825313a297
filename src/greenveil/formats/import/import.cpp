#include "greenveil/formats/import/import.hpp"

#include <algorithm>
#include <array>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/completion.hpp"
#include "greenveil/formats/import/counts.hpp"
#include "greenveil/formats/import/gmns.hpp"
#include "greenveil/formats/import/utdf.hpp"
#include "greenveil/formats/import/utdf_file.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/formats/workbook/workbook.hpp"
#include "greenveil/signal/site/sides.hpp"

namespace greenveil {
namespace {

class JunctionFile : public Source {
 public:
  JunctionFile(const std::filesystem::path& path, const std::string& code_page)
      : sites_(read_sites(path, code_page)) {}

  [[nodiscard]] std::vector<Listed> list() const override {
    std::vector<Listed> junctions;
    junctions.reserve(sites_.size());
    for (const Site& site : sites_)
      junctions.push_back({id_of(site.id), site.name, fmt::format("{} phases", site.phases.size())});
    return junctions;
  }

  [[nodiscard]] std::vector<Imported> read(const ImportOptions& options) const override {
    std::vector<Imported> junctions;
    for (const Site& site : sites_) {
      if (std::ranges::count(options.ids, id_of(site.id)) == 0) continue;
      Imported& imported = junctions.emplace_back(Imported{site});
      for (const Movement& movement : site.movements) {
        if (!movement.signalled()) imported.free_movements.push_back(movement.name);
      }
    }
    return junctions;
  }

 private:
  std::vector<Site> sites_;
};

bool is_gmns_table(const Table& table) {
  return !table.rows().empty() &&
         std::ranges::any_of(table.rows().front().cells, [](const std::string& cell) {
           const std::string key = key_of(cell);
           return key == "xcoord" || key == "fromnodeid" || key == "mvmtid" || key == "timingplanid" ||
                  key == "datasetname";
         });
}

/// Its format is not published, so only its name tells.
void refuse_a_synchro_model(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 4> kEndings = {".syn", ".sy5", ".sy6", ".sy7"};
  if (std::ranges::count(kEndings, lower_case(path.extension().string())) > 0 &&
      !decode_text(read_bytes(path, kMaxTextFileBytes)))
    reject(
        "{}: this is a Synchro model, which only Synchro can read. Export it from there as a combined UTDF "
        "file (.csv), and import that",
        path.string());
}

std::string some_ids(const std::vector<Listed>& junctions) {
  constexpr size_t kMostShown = 30;
  std::vector<std::string> ids;
  for (size_t index = 0; index < std::min(kMostShown, junctions.size()); ++index)
    ids.push_back(junctions[index].id.substr(0, kLongestName));
  return join(ids, ", ") + (junctions.size() > kMostShown ? " and more" : "");
}

std::vector<std::string> checked_ids(const std::vector<Listed>& junctions, const std::string& name,
                                     const std::vector<std::string>& given) {
  if (junctions.empty()) reject("{}: has no junctions", name);
  if (given.empty() && junctions.size() > 1)
    reject("{}: has {} junctions, so choose with --id: {}", name, junctions.size(), some_ids(junctions));
  if (given.empty()) return {junctions.front().id};
  if (given.size() > kMaxCorridor) reject("a corridor has at most {} junctions", kMaxCorridor);
  std::vector<std::string> ids;
  for (const std::string& text : given) {
    const std::string id = id_of(text);
    if (std::ranges::count(junctions, id, &Listed::id) == 0)
      reject("{}: has no junction {}; it has {}", name, text, some_ids(junctions));
    if (std::ranges::count(ids, id) == 0) ids.push_back(id);
  }
  return ids;
}

std::vector<Counts> counts_for(std::vector<Imported>& junctions, const ImportOptions& options) {
  refuse_a_synchro_model(*options.counts);
  const CountSheet sheet(read_tables(*options.counts, options.code_page), options.reading);
  sheet.refuse_if_empty();
  const std::vector<Listed> counted = sheet.list();
  if (options.counts_id && junctions.size() > 1)
    reject("--counts-id goes with one junction; a corridor's counts are matched by their ids");
  std::vector<Counts> counts;
  for (Imported& junction : junctions) {
    std::string id = id_of(options.counts_id.value_or(junction.site.id));
    const bool known = std::ranges::count(counted, id, &Listed::id) > 0;
    if (!known && !options.counts_id && junctions.size() == 1 && counted.size() == 1) {
      junction.remarks.warn("the counts are of junction {}, and are taken to be of this one",
                            id = counted.front().id);
    } else if (!known) {
      reject("{}: has no junction {}; it has {}{}", sheet.name(), id, some_ids(counted),
             junctions.size() == 1 ? ", and --counts-id picks one" : "");
    }
    counts.push_back(sheet.counts(id, options, junction.remarks));
  }
  return counts;
}

/// Completion's rules are those of traffic that keeps right.
void complete_on_its_side(Imported& junction) {
  const bool keeps_left = junction.site.keeps_left;
  if (keeps_left) junction.site = mirrored(junction.site);
  complete(junction);
  if (keeps_left) junction.site = mirrored(junction.site);
}

}  // namespace

std::unique_ptr<Source> open_source(const std::filesystem::path& path, const std::string& code_page,
                                    const CountChoices& reading) {
  std::error_code ignored;
  if (std::optional<SeparateUtdf> files = find_separate_utdf(path, code_page))
    return open_utdf(path.string(), std::move(*files));
  if (std::filesystem::is_directory(path, ignored)) return open_gmns(path, code_page);
  if (is_junction_file(path)) return std::make_unique<JunctionFile>(path, code_page);
  refuse_a_synchro_model(path);
  std::vector<Table> tables = read_tables(path, code_page);
  if (tables.front().sheet() && !UtdfFile::recognises(tables.front())) {
    auto sheet = std::make_unique<CountSheet>(std::move(tables), reading);
    sheet->refuse_if_empty();
    return open_counts(std::move(sheet));
  }
  Table table = std::move(tables.front());
  return is_gmns_table(table) ? open_gmns(std::filesystem::absolute(path).parent_path(), code_page)
                              : open_source(std::move(table), reading);
}

std::unique_ptr<Source> open_source(Table table, const CountChoices& reading) {
  if (UtdfFile::recognises(table)) return open_utdf(std::move(table));
  auto sheet = std::make_unique<CountSheet>(alone(std::move(table)), reading);
  if (!sheet->empty()) return open_counts(std::move(sheet));
  reject(
      "{}: not a Synchro UTDF file (with [Lanes]), turning counts (with columns such as NBL) or a GMNS table",
      sheet->name());
}

std::vector<Imported> import_from(const Source& source, const std::string& name, ImportOptions options) {
  options.ids = checked_ids(source.list(), name, options.ids);
  std::vector<Imported> junctions = source.read(options);
  const std::vector<Counts> counts = options.counts ? counts_for(junctions, options) : std::vector<Counts>();
  const auto for_each_junction = [&](const auto& step) {
    for (size_t index = 0; index < junctions.size(); ++index) {
      try {
        step(index);
      } catch (const InputError& error) {
        reject("{}: junction {}: {}", name, junctions[index].site.id, error.what());
      }
    }
  };
  for_each_junction([&](size_t index) {
    if (options.keeps_left && !junctions[index].site.keeps_left)
      reject("--left-hand is given, but the file has no traffic_keeps = \"left\"");
    if (options.counts) lay_over(counts[index], junctions[index]);
  });
  source.join_under_controllers(junctions);
  for_each_junction([&](size_t index) { complete_on_its_side(junctions[index]); });
  return junctions;
}

}  // namespace greenveil
