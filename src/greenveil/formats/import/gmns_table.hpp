#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "greenveil/formats/table.hpp"

namespace greenveil {

/// One of a GMNS folder's tables. Columns are named as `key_of` gives them, by their present names in GMNS,
/// and ids as `id_of` does.
class GmnsTable {
 public:
  /// The first of `names`.csv that there is, in any letter case. Its header is the first row that has one of
  /// the columns `keys`, and rows are found by the first of those. With no such file, it has no rows. Throws
  /// InputError.
  GmnsTable(const std::filesystem::path& folder, const std::string& code_page,
            const std::vector<std::string>& names, const std::vector<std::string>& keys);
  GmnsTable(const GmnsTable&) = delete;
  GmnsTable& operator=(const GmnsTable&) = delete;

  /// Of its file, in lower case.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<const Row*>& rows() const { return rows_; }
  [[nodiscard]] bool has(const std::string& column) const { return columns_.contains(column); }

  /// Those whose key, or whose `column`, is `id`.
  [[nodiscard]] const std::vector<const Row*>& with(const std::string& id) const { return with(key_, id); }
  [[nodiscard]] const std::vector<const Row*>& with(const std::string& column, const std::string& id) const;

  /// The row that `column` of another table's `row` refers to. Throws InputError unless there is exactly one.
  [[nodiscard]] const Row& target_of(const GmnsTable& other, const Row& row, const std::string& column) const;

  /// Empty for NULL, and for a column that the table lacks.
  [[nodiscard]] const std::string& text(const Row& row, const std::string& column) const;
  [[nodiscard]] std::string id(const Row& row, const std::string& column) const;

  /// Both throw InputError for anything but a number in the range, and `whole` also for none if there is no
  /// `standard`.
  [[nodiscard]] std::optional<double> number(const Row& row, const std::string& column, double low,
                                             double high) const;
  /// Some tools write 0 for what they do not know.
  [[nodiscard]] std::optional<double> unless_zero(const Row& row, const std::string& column, double low,
                                                  double high) const;
  [[nodiscard]] int whole(const Row& row, const std::string& column, int low, int high,
                          std::optional<int> standard = {}) const;

  /// The headings of the columns that nothing has asked for, and that hold a number other than an id.
  [[nodiscard]] std::vector<std::string> unread_columns() const;

  [[noreturn]] void refuse(const Row& row, const std::string& column, const std::string& cause) const;

 private:
  void read_header(const Row& header);
  [[nodiscard]] size_t place_of(const std::string& column) const;

  std::string name_;
  std::string key_;
  std::optional<Table> table_;
  const Row* header_ = nullptr;
  std::map<std::string, size_t> columns_;
  std::vector<const Row*> rows_;
  mutable std::set<size_t> asked_;
  mutable std::map<std::string, std::map<std::string, std::vector<const Row*>>>
      indexes_;  ///< Made on demand.
};

/// The tables that are read, each keyed by what it is mostly looked up by.
struct GmnsFolder {
  std::filesystem::path path;
  std::string code_page;
  GmnsTable config{path, code_page, {"config"}, {"longlength", "speed", "crs", "datasetname"}};
  GmnsTable nodes{path, code_page, {"node"}, {"nodeid"}};
  GmnsTable links{path, code_page, {"link", "road_link"}, {"linkid"}};
  GmnsTable lines{path, code_page, {"geometry"}, {"geometryid", "geometry"}};
  GmnsTable lanes{path, code_page, {"lane"}, {"linkid"}};
  GmnsTable movements{path, code_page, {"movement"}, {"nodeid"}};
  GmnsTable plans{path, code_page, {"signal_timing_plan"}, {"timingplanid"}};
  GmnsTable timings{path, code_page, {"signal_timing_phase"}, {"timingphaseid", "mingreen"}};
  GmnsTable phase_movements{path, code_page, {"signal_phase_mvmt"}, {"mvmtid"}};
  GmnsTable coordination{path, code_page, {"signal_coordination"}, {"timingplanid"}};
  /// These two are of earlier versions of GMNS.
  GmnsTable phases{path, code_page, {"signal_phase"}, {"signalphaseid", "signalphasenum", "mvmtid"}};
  GmnsTable concurrency{path, code_page, {"signal_phase_concurrency"}, {"nodeid", "ring"}};

  [[nodiscard]] std::vector<const GmnsTable*> tables() const {
    return {&config, &nodes,   &links,           &lines,        &lanes,  &movements,
            &plans,  &timings, &phase_movements, &coordination, &phases, &concurrency};
  }

  /// The first row of config.csv that gives it, or null.
  [[nodiscard]] const Row* row_setting(const std::string& column) const;

  /// Empty if none does.
  [[nodiscard]] std::string setting(const std::string& column) const;
};

}  // namespace greenveil
