#include "greenveil/field/release_filter.hpp"

#include <ctime>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

int64_t time_from(const std::string& name, const std::string& text) {
  if (parse_number(text)) return static_cast<int64_t>(count_in_range(name, text, 0, UINT32_MAX));
  for (const char* layout : {"%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d"}) {
    std::tm time{};
    const char* end = strptime(text.c_str(), layout, &time);
    if (end != nullptr && *end == '\0') return timegm(&time);
  }
  reject("{} must be Unix seconds, YYYY-MM-DD or YYYY-MM-DDTHH:MM:SS", name);
}

}  // namespace

ReleaseFilter filter_from(const std::map<std::string, std::string>& settings) {
  ReleaseFilter filter;
  for (const auto& [name, text] : settings) {
    const size_t setting = choice_among("a parameter", name, {"id", "from", "to", "limit"});
    if (setting == 0) filter.junction = text;
    if (setting == 1) filter.from_s = time_from(name, text);
    if (setting == 2) filter.to_s = time_from(name, text);
    if (setting == 3) filter.limit = count_in_range(name, text, 1, kMostReleasesListed);
  }
  return filter;
}

}  // namespace greenveil
