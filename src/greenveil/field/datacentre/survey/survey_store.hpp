#pragma once

#include "greenveil/field/datacentre/survey/field_survey.hpp"
#include "greenveil/field/service/database.hpp"

namespace greenveil {

/// The data centre's surveys, in the file of its releases. Each call may throw StoreFailure.
class SurveyStore {
 public:
  struct Listed {
    int64_t number = 0;
    std::string settings;
    int64_t begins_s = 0;
    int64_t closes_s = 0;
  };

  SurveyStore(const std::filesystem::path& file, Database::Access access);

  /// Makes this its home. Returns false if it has surveys from elsewhere, unless it `has_moved`.
  [[nodiscard]] bool settle_in(bool has_moved);

  /// Oldest first.
  [[nodiscard]] std::vector<Listed> list();

  /// Throws InputError if it is damaged.
  [[nodiscard]] FieldSurvey read(int64_t number);

  /// Removes the survey `in_place_of` in the same step.
  void add(const FieldSurvey& survey, std::optional<int64_t> in_place_of = std::nullopt);

  void put(const WindowAccount& account);

  /// By the window's id. All or none.
  void put(const std::vector<std::pair<Digest, WindowWatch>>& watches);

 private:
  [[nodiscard]] FieldSurvey read_rows(int64_t number);

  std::filesystem::path file_;
  Database database_;
};

}  // namespace greenveil
