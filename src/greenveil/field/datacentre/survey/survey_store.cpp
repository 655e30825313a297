#include "greenveil/field/datacentre/survey/survey_store.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/field/datacentre/schema.hpp"
#include "greenveil/field/service/store_home.hpp"
#include "greenveil/field/service/stored_bytes.hpp"
#include "greenveil/survey/survey_file.hpp"
#include "greenveil/survey/window_questions.hpp"

namespace greenveil {
namespace {

std::string watch_text(const WindowWatch& watch) {
  return to_text({{"open_s", watch.open_s},
                  {"watched_s", watch.lights.watched_s},
                  {"green_s", watch.lights.green_s},
                  {"greens", watch.lights.greens}},
                 -1);
}

Json json_in(const Database::Value& value) { return parse_message(std::get<std::string>(value)); }

WindowWatch watch_from(const Json& json) {
  return {json.at("open_s"), {json.at("watched_s"), json.at("green_s"), json.at("greens")}};
}

}  // namespace

SurveyStore::SurveyStore(const std::filesystem::path& file, Database::Access access)
    : file_(file), database_(file, kDatacentreSchema, access) {}

bool SurveyStore::settle_in(bool has_moved) {
  if (list().empty() || is_at_home(database_, file_)) return true;
  if (has_moved) record_home(database_, file_);
  return has_moved;
}

std::vector<SurveyStore::Listed> SurveyStore::list() {
  std::vector<Listed> surveys;
  if (database_.version() < kFirstSchemaWithSurveys) return surveys;
  database_.run("SELECT number, settings, begins, closes FROM surveys ORDER BY number", {},
                [&](const Database::Values& row) {
                  surveys.push_back({std::get<int64_t>(row[0]), std::get<std::string>(row[1]),
                                     std::get<int64_t>(row[2]), std::get<int64_t>(row[3])});
                });
  return surveys;
}

FieldSurvey SurveyStore::read(int64_t number) {
  try {
    return read_rows(number);
  } catch (const StoreFailure&) {
    throw;
  } catch (const std::exception& fault) {
    reject("{}: survey {} is damaged: {}", file_.string(), number, fault.what());
  }
}

FieldSurvey SurveyStore::read_rows(int64_t number) {
  const Database::Values head =
      database_.first_row("SELECT settings, begins, closes, periods FROM surveys WHERE number = ?", {number});
  FieldSurvey survey{std::get<std::string>(head.at(0)), static_cast<uint32_t>(std::get<int64_t>(head[1])),
                     static_cast<uint32_t>(std::get<int64_t>(head[2]))};
  for (const Json& period : json_in(head[3])) survey.periods.push_back({period.at(0), period.at(1)});
  database_.run("SELECT signal, link_names FROM survey_signals WHERE survey = ? ORDER BY place", {number},
                [&](const Database::Values& row) {
                  survey.signals.push_back({surveyed_signal_from(json_in(row[0])), json_in(row[1])});
                });
  database_.run("SELECT place, account, watch FROM survey_windows WHERE survey = ? ORDER BY place, period",
                {number}, [&](const Database::Values& row) {
                  FieldSurvey::Signal& signal = survey.signals.at(std::get<int64_t>(row[0]));
                  WindowAccount account = decode_window_account(stored_bytes(row[1]));
                  expect(decode_window_questions(account.window.questions).questionnaire.cells() ==
                             account.window.cells,
                         "its questions are not those of this release");
                  signal.windows.push_back({std::move(account), watch_from(json_in(row[2]))});
                });
  const auto is_whole = [&](const FieldSurvey::Signal& signal) {
    return signal.windows.size() == survey.periods.size();
  };
  expect(!survey.signals.empty() && !survey.periods.empty() && std::ranges::all_of(survey.signals, is_whole),
         "windows are missing");
  return survey;
}

void SurveyStore::add(const FieldSurvey& survey, std::optional<int64_t> in_place_of) {
  Json periods = Json::array();
  for (const Period& period : survey.periods) periods.push_back({period.from_s, period.to_s});
  database_.transaction([&] {
    for (const char* statement :
         {"DELETE FROM surveys WHERE number = ?", "DELETE FROM survey_signals WHERE survey = ?",
          "DELETE FROM survey_windows WHERE survey = ?"}) {
      if (in_place_of) database_.run(statement, {*in_place_of});
    }
    database_.run(
        "INSERT INTO surveys VALUES (NULL, ?, ?, ?, ?)",
        {survey.settings, int64_t{survey.begins_s}, int64_t{survey.closes_s}, to_text(periods, -1)});
    const Database::Value number = database_.first_row("SELECT last_insert_rowid()").front();
    record_home(database_, file_);
    int64_t place = 0;
    for (const FieldSurvey::Signal& signal : survey.signals) {
      database_.run("INSERT INTO survey_signals VALUES (?, ?, ?, ?)",
                    {number, place, to_text(to_json(signal.surveyed), -1), to_text(signal.link_names, -1)});
      int64_t period = 0;
      for (const FieldSurvey::Window& window : signal.windows) {
        database_.run("INSERT INTO survey_windows VALUES (?, ?, ?, ?, ?, ?)",
                      {to_hex(window.account.window.id), number, place, period++,
                       to_hex(encode(window.account)), watch_text(window.watch)});
      }
      ++place;
    }
  });
}

void SurveyStore::put(const WindowAccount& account) {
  database_.run("UPDATE survey_windows SET account = ? WHERE id = ?",
                {to_hex(encode(account)), to_hex(account.window.id)});
  if (!account.has(WindowAccount::Sum::State::kRunning)) database_.erase_history();
}

void SurveyStore::put(const std::vector<std::pair<Digest, WindowWatch>>& watches) {
  database_.transaction([&] {
    for (const auto& [id, watch] : watches)
      database_.run("UPDATE survey_windows SET watch = ? WHERE id = ?", {watch_text(watch), to_hex(id)});
  });
}

}  // namespace greenveil
