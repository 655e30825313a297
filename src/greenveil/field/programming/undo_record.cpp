#include "greenveil/field/programming/undo_record.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/base/json.hpp"
#include "greenveil/field/service/file_lock.hpp"

namespace greenveil {
namespace {

constexpr int kRecordVersion = 1;
constexpr size_t kMostChanges = 100;
constexpr long kLargestCell = 65'535;
const std::vector<std::string> kStageNames = {"closed", "writing", "verifying", "committing"};

Json json_of(const StoredPattern& row) {
  Json json = {{"number", row.number},
               {"split_number", row.split_number},
               {"cycle_s", row.cycle_s},
               {"offset_s", row.offset_s}};
  if (row.sequence) json["sequence"] = *row.sequence;
  if (row.offset_point) json["offset_to"] = offset_point_names()[static_cast<size_t>(*row.offset_point)];
  json["splits"] = Json::array();
  for (const auto& [phase, split] : row.splits) {
    json["splits"].push_back({{"phase", phase},
                              {"seconds", split.seconds},
                              {"mode", split.mode},
                              {"coordinated", split.coordinated}});
  }
  return json;
}

long count_in(const Json& json, const char* key, long low = 0, long high = kLargestCell) {
  return static_cast<long>(count_in_range(key, to_text(json.at(key)), low, high));
}

StoredPattern row_from(const Json& json) {
  StoredPattern row{count_in(json, "number", 1, kLastPattern), count_in(json, "split_number", 1),
                    count_in(json, "cycle_s"), count_in(json, "offset_s")};
  if (json.contains("sequence")) row.sequence = count_in(json, "sequence");
  if (json.contains("offset_to")) {
    row.offset_point = static_cast<OffsetPoint>(
        choice_among("offset_to", json["offset_to"].get<std::string>(), offset_point_names()));
  }
  for (const Json& split : json.at("splits")) {
    row.splits[static_cast<int>(count_in(split, "phase", 1, 255))] = {
        count_in(split, "seconds"), count_in(split, "mode"), count_in(split, "coordinated")};
  }
  return row;
}

PatternChange change_from(const Json& json) {
  PatternChange change{json.at("cabinet").get<std::string>(),
                       json.at("junction").get<std::string>(),
                       row_from(json.at("before")),
                       row_from(json.at("after")),
                       json.at("selects").get<bool>(),
                       count_in(json, "selected_before", 0, kFlashPattern),
                       json.at("written").get<bool>(),
                       static_cast<TransactionStage>(choice_among(
                           "transaction", json.at("transaction").get<std::string>(), kStageNames)),
                       json.at("time_s").get<double>(),
                       json.at("undoing").get<bool>()};
  const auto name = &SnmpWrites::value_type::first;
  if (change.before.splits.empty() ||
      !std::ranges::equal(change.before.cells(), change.after.cells(), {}, name, name))
    reject("before and after are not of one pattern and its splits");
  return change;
}

std::vector<PatternChange> read_changes(const std::filesystem::path& file) {
  const Json json = read_json(file);
  std::vector<PatternChange> changes;
  try {
    if (const long version = count_in(json, "format_version", 1); version > kRecordVersion)
      reject("its format_version is {}, and this release reads up to {}", version, kRecordVersion);
    for (const Json& change : json.at("installed")) changes.push_back(change_from(change));
  } catch (const std::exception& error) {
    reject("{}: is no record of installed plans: {}", file.string(), error.what());
  }
  return changes;
}

}  // namespace

UndoRecord::UndoRecord(std::filesystem::path file) : file_(std::move(file)), lock_(try_lock_beside(file_)) {
  if (!lock_) throw std::runtime_error(fmt::format("{}: another run is using it", file_.string()));
  if (std::filesystem::exists(file_)) changes_ = read_changes(file_);
}

PatternChange* UndoRecord::latest(const std::string& cabinet) {
  const auto found = std::ranges::find(changes_.rbegin(), changes_.rend(), cabinet, &PatternChange::cabinet);
  return found != changes_.rend() ? &*found : nullptr;
}

PatternChange& UndoRecord::add(PatternChange change) {
  if (changes_.size() >= kMostChanges)
    reject("{}: holds {} installations, which is its limit; --record names another", file_.string(),
           kMostChanges);
  changes_.push_back(std::move(change));
  save();
  return changes_.back();
}

void UndoRecord::remove(const PatternChange& change) {
  changes_.erase(changes_.begin() + (&change - changes_.data()));
  save();
}

void UndoRecord::save() const {
  Json installed = Json::array();
  for (const PatternChange& change : changes_) {
    installed.push_back({{"cabinet", change.cabinet},
                         {"junction", change.junction},
                         {"selects", change.selects},
                         {"selected_before", change.selected_before},
                         {"written", change.written},
                         {"transaction", kStageNames[static_cast<size_t>(change.stage)]},
                         {"time_s", change.stage_time_s},
                         {"undoing", change.undoing},
                         {"before", json_of(change.before)},
                         {"after", json_of(change.after)}});
  }
  write_privately(file_, to_text({{"format_version", kRecordVersion}, {"installed", installed}}) + "\n");
}

}  // namespace greenveil
