#include "greenveil/field/helper/answer_store.hpp"

#include <algorithm>

#include "greenveil/field/helper/schema.hpp"
#include "greenveil/field/service/store_upkeep.hpp"

namespace greenveil {

AnswerStore::AnswerStore(const std::filesystem::path& file, Database::Access access)
    : database_(file, kHelperSchema, access) {}

void AnswerStore::add(const std::vector<const Helper::Answer*>& answers) {
  database_.transaction([&] {
    for (const Helper::Answer* answer : answers) {
      database_.run(
          "INSERT OR IGNORE INTO answers VALUES (?, ?, ?, ?, ?, ?, ?)",
          {to_hex(answer->request), answer->round.junction, static_cast<int64_t>(answer->round.number),
           answer->epsilon, static_cast<int64_t>(answer->accepted), static_cast<int64_t>(answer->rejected),
           to_hex(answer->message)});
    }
  });
}

std::optional<Bytes> AnswerStore::answer_to(const Digest& request) {
  const Database::Values row =
      database_.first_row("SELECT message FROM answers WHERE request = ?", {to_hex(request)});
  const std::string* text = row.empty() ? nullptr : std::get_if<std::string>(&row.front());
  if (text == nullptr) return std::nullopt;
  Bytes message(text->size() / 2);
  return from_hex(*text, message) ? std::optional(std::move(message)) : std::nullopt;
}

bool AnswerStore::remove_before(int64_t time_s) {
  return database_.run(
             "DELETE FROM answers WHERE rowid IN (SELECT rowid FROM answers WHERE round < ? LIMIT ?)",
             {time_s, Retention::kMostRemovedAtOnce}) == Retention::kMostRemovedAtOnce;
}

Json AnswerStore::answers(const ReleaseFilter& filter) {
  Json answers = Json::array();
  database_.run(
      "SELECT junction, round, epsilon, accepted, rejected FROM answers"
      " WHERE round >= ? AND round < ? AND (? OR junction = ?) ORDER BY round DESC LIMIT ?",
      {filter.from_s, filter.to_s, int64_t{!filter.junction}, filter.junction.value_or(""),
       static_cast<int64_t>(filter.limit)},
      [&](const Database::Values& row) {
        answers.push_back({{"junction", std::get<std::string>(row[0])},
                           {"round", std::get<int64_t>(row[1])},
                           {"epsilon", std::get<double>(row[2])},
                           {"accepted", std::get<int64_t>(row[3])},
                           {"rejected", std::get<int64_t>(row[4])}});
      });
  std::reverse(answers.begin(), answers.end());
  return answers;
}

}  // namespace greenveil
