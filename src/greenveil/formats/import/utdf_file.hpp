#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/formats/table.hpp"

namespace greenveil {

/// The sections of a Synchro UTDF file, by node, record and column. All three are compared as `key_of` gives
/// them.
class UtdfFile {
 public:
  /// One node's rows in one section. It may have none.
  class Records {
   public:
    [[nodiscard]] bool empty() const { return rows_ == nullptr; }
    [[nodiscard]] const std::vector<std::string>& columns() const { return *columns_; }
    [[nodiscard]] bool has(const std::string& record) const { return row(record) != nullptr; }

    /// Empty if there is no such cell.
    [[nodiscard]] const std::string& text(const std::string& record,
                                          const std::string& column = "data") const;

    /// None for an empty cell. Throws InputError for anything but a number in the range.
    [[nodiscard]] std::optional<double> number(const std::string& record, const std::string& column,
                                               double low, double high) const;
    [[nodiscard]] std::optional<int> whole(const std::string& record, const std::string& column, int low,
                                           int high) const;

    [[noreturn]] void refuse(const std::string& record, const std::string& column,
                             const std::string& cause) const;

   private:
    friend class UtdfFile;
    [[nodiscard]] const Row* row(const std::string& record) const;
    [[nodiscard]] size_t place_of(const std::string& column) const;

    const Table* table_ = nullptr;
    const std::vector<std::string>* columns_ = nullptr;
    const std::map<std::string, const Row*>* rows_ = nullptr;
  };

  /// Whether the table has one of the format's section headings.
  [[nodiscard]] static bool recognises(const Table& table);

  explicit UtdfFile(Table table);
  UtdfFile(const UtdfFile&) = delete;
  UtdfFile& operator=(const UtdfFile&) = delete;

  [[nodiscard]] const std::string& name() const { return table_.name(); }

  /// [Network] has no nodes, and [Nodes] no records: give "" for those.
  [[nodiscard]] Records of(const std::string& section, const std::string& node) const;

  /// In the file's order.
  [[nodiscard]] std::vector<std::string> nodes_in(const std::string& section) const;

 private:
  struct Section {
    std::vector<std::string> columns;
    std::optional<size_t> record_column;
    std::optional<size_t> node_column;
    std::vector<std::string> nodes;
    std::map<std::string, std::map<std::string, const Row*>> rows;
  };

  void read_header(const Row& row, Section& section) const;
  void read_record(const Row& row, Section& section) const;

  Table table_;
  std::map<std::string, Section> sections_;
};

}  // namespace greenveil
