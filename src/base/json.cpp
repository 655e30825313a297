#include "greenveil/base/json.hpp"

#include <set>
#include <vector>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"

namespace greenveil {

Json read_json(const std::filesystem::path& path) {
  std::vector<std::set<std::string>> open_objects;
  const auto check = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > kMaxJsonDepth) reject("{}: nested deeper than the limit of {}", path.string(), kMaxJsonDepth);
    if (event == Json::parse_event_t::object_start) open_objects.emplace_back();
    if (event == Json::parse_event_t::object_end) open_objects.pop_back();
    if (event != Json::parse_event_t::key) return true;
    if (!open_objects.back().insert(parsed.get<std::string>()).second) {
      reject("{}: the key {} is given twice", path.string(), to_text(parsed));
    }
    if (open_objects.back().size() > kMaxJsonKeys) {
      reject("{}: an object has more keys than the limit of {}", path.string(), kMaxJsonKeys);
    }
    return true;
  };
  try {
    return Json::parse(read_text(path), check, true, /*ignore_comments=*/true);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    reject("{}: {}", path.string(), message.substr(message.find("] ") + 2, 300));
  }
}

std::string to_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace greenveil
