#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/formats/table.hpp"

namespace greenveil {

/// Where a value stands in the user's files.
struct UtdfCell {
  const Table* table = nullptr;
  const Row* row = nullptr;
  size_t column = 0;
};

/// The sections of a Synchro UTDF file, by node, record and column. All three are compared as `key_of` gives
/// them. Of separate files, each is one section: LAYOUT gives "nodes" and "links", and TIMING gives "timing",
/// whose records are its plans.
class UtdfFile {
  struct Section;

 public:
  /// One node's rows in one section. It may have none.
  class Records {
   public:
    [[nodiscard]] bool empty() const { return rows_ == nullptr; }
    [[nodiscard]] const std::vector<std::string>& columns() const;
    [[nodiscard]] bool has(const std::string& record) const { return row(record) != nullptr; }

    /// In the file's order.
    [[nodiscard]] std::vector<std::string> names() const;

    /// As the file spells them.
    [[nodiscard]] const std::string& spelled_record(const std::string& record) const;
    [[nodiscard]] const std::string& spelled_column(const std::string& column) const;

    /// Empty if there is no such cell.
    [[nodiscard]] const std::string& text(const std::string& record,
                                          const std::string& column = "data") const;

    /// None for an empty cell. Throws InputError for anything but a number in the range.
    [[nodiscard]] std::optional<double> number(const std::string& record, const std::string& column,
                                               double low, double high) const;
    [[nodiscard]] std::optional<int> whole(const std::string& record, const std::string& column, int low,
                                           int high) const;

    /// More than one where the record is repeated, and none if it or the column is absent.
    [[nodiscard]] std::vector<UtdfCell> cells(const std::string& record, const std::string& column) const;

    [[noreturn]] void refuse(const std::string& record, const std::string& column,
                             const std::string& cause) const;

   private:
    friend class UtdfFile;
    [[nodiscard]] const Row* row(const std::string& record) const;
    [[nodiscard]] size_t place_of(const std::string& column) const;

    const Section* section_ = nullptr;
    const std::map<std::string, const Row*>* rows_ = nullptr;
  };

  /// Whether the table has one of the combined format's section headings.
  [[nodiscard]] static bool recognises(const Table& table);

  /// The section that a separate file holds, as its header shows.
  [[nodiscard]] static std::optional<std::string> section_in(const Table& table);

  /// One combined file, or separate files of different sections. `name` is for messages.
  UtdfFile(std::string name, std::vector<Table> tables);
  UtdfFile(const UtdfFile&) = delete;
  UtdfFile& operator=(const UtdfFile&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<Table>& tables() const { return tables_; }
  [[nodiscard]] bool is_separate() const { return separate_; }

  [[nodiscard]] bool has(const std::string& section) const;

  /// [Network] has no nodes, and [Nodes] no records: give "" for those.
  [[nodiscard]] Records of(const std::string& section, const std::string& node) const;

  /// In the file's order.
  [[nodiscard]] std::vector<std::string> nodes_in(const std::string& section) const;

  /// The headings of sections that are not UTDF's.
  [[nodiscard]] const std::vector<std::string>& other_sections() const { return other_sections_; }

 private:
  struct Section {
    const Table* table = nullptr;
    const Row* header = nullptr;
    std::vector<std::string> columns;
    std::optional<size_t> record_column;
    std::optional<size_t> node_column;
    std::vector<std::string> nodes;
    std::map<std::string, std::map<std::string, const Row*>> rows;
    std::multimap<const Row*, const Row*> repeats;
  };

  void read_combined(const Table& table);
  void read_separate(const Table& table);
  void make_links_from_layout();
  static void read_header(const Row& row, Section& section);
  static void read_record(const Row& row, Section& section);

  std::string name_;
  std::vector<Table> tables_;
  bool separate_ = false;
  std::map<std::string, Section> sections_;
  std::deque<Row> made_rows_;
  std::vector<std::string> other_sections_;
};

}  // namespace greenveil
