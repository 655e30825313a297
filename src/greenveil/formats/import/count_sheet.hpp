#pragma once

#include <list>
#include <map>
#include <string>
#include <vector>

#include "greenveil/formats/import/count_volumes.hpp"

namespace greenveil {

/// The turning counts in a table, or in a workbook's sheets.
class CountSheet {
 public:
  /// Throws InputError naming the line and the cause. A table that is not of counts at all gives none.
  explicit CountSheet(std::vector<Table> tables, CountChoices choices = {});

  /// Also throws if the table is not of counts.
  explicit CountSheet(Table table, CountChoices choices = {});
  CountSheet(const CountSheet&) = delete;
  CountSheet& operator=(const CountSheet&) = delete;

  [[nodiscard]] bool empty() const { return ids_.empty(); }
  void refuse_if_empty() const;
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::vector<Listed> list() const;

  /// One unbroken stretch of one day, with remarks on how it was read and on all that is not used.
  [[nodiscard]] Counts counts(const std::string& id, ImportOptions options, Remarks& remarks) const;

 private:
  void take(const Table& table, CountRows read);
  void take_named_sheets();
  void take_first_sheet_and_its_parts();
  void name_other_sheets();
  void refuse_a_damaged_id() const;

  std::vector<Table> tables_;
  CountChoices choices_;
  std::string name_;
  std::vector<const Table*> used_;
  std::list<std::set<CountKind>> kinds_;  ///< Of each sheet used.
  std::vector<std::string> ids_;
  std::map<std::string, std::vector<CountRow>> rows_;
  CountHints hints_;
  Remarks remarks_;
};

}  // namespace greenveil
