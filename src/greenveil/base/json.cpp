#include "greenveil/base/json.hpp"

#include <set>
#include <vector>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"

namespace greenveil {

namespace {

Json parse_within_limits(std::string_view text, const std::string& name) {
  std::vector<std::set<std::string>> open_objects;
  const auto check = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > kMaxJsonDepth) reject("{}: nested deeper than the limit of {}", name, kMaxJsonDepth);
    if (event == Json::parse_event_t::object_start) open_objects.emplace_back();
    if (event == Json::parse_event_t::object_end) open_objects.pop_back();
    if (event != Json::parse_event_t::key) return true;
    if (!open_objects.back().insert(parsed.get<std::string>()).second) {
      reject("{}: the key {} is given twice", name, to_text(parsed));
    }
    if (open_objects.back().size() > kMaxJsonKeys) {
      reject("{}: an object has more keys than the limit of {}", name, kMaxJsonKeys);
    }
    return true;
  };
  return Json::parse(text, check, true, /*ignore_comments=*/true);
}

}  // namespace

Json read_json(const std::filesystem::path& path) {
  try {
    return parse_within_limits(read_text(path), path.string());
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    reject("{}: {}", path.string(), message.substr(message.find("] ") + 2, 300));
  }
}

Json parse_message(std::string_view text) {
  try {
    return parse_within_limits(text, "the JSON");
  } catch (const Json::exception&) {
    reject("not valid JSON");
  }
}

std::string to_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace greenveil
