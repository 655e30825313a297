#include "greenveil/field/control/control_record.hpp"

#include "greenveil/base/files.hpp"
#include "greenveil/base/json.hpp"
#include "greenveil/field/service/log.hpp"

namespace greenveil {
namespace {

constexpr const char* kRecordFile = "in-control.json";
constexpr int kControlRecordVersion = 1;

}  // namespace

std::optional<bool> read_control_record(const std::filesystem::path& keys) {
  if (keys.empty()) return std::nullopt;
  try {
    const Json record = Json::parse(read_text(keys / kRecordFile));
    if (record.at("format_version") != kControlRecordVersion) return std::nullopt;
    return record.at("in_control").get<bool>();
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

void write_control_record(const std::filesystem::path& keys, bool in_control) {
  if (keys.empty()) return;
  try {
    write_privately(keys / kRecordFile,
                    to_text({{"format_version", kControlRecordVersion}, {"in_control", in_control}}) + "\n");
  } catch (const std::exception& failure) {
    std::error_code ignored;
    std::filesystem::remove(keys / kRecordFile, ignored);
    log_refusal("control_not_recorded", {{"cause", failure.what()}});
  }
}

}  // namespace greenveil
