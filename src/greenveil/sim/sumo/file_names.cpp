#include "greenveil/sim/sumo/file_names.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cstdlib>
#include <ctime>
#include <functional>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

std::string from_environment(const std::string& name) {
  const char* value = std::getenv(name.c_str());
  return value == nullptr ? "" : value;
}

std::string time_stamp(bool utc) {
  const auto now = std::chrono::system_clock::now();
  const std::time_t seconds = std::chrono::system_clock::to_time_t(now);
  std::tm parts{};
  (utc ? gmtime_r : localtime_r)(&seconds, &parts);
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%Y-%m-%d-%H-%M-%S", &parts);
  const auto fraction = now.time_since_epoch() % std::chrono::seconds(1);
  return fmt::format("{}.{}", text.data(), fraction / std::chrono::microseconds(1));
}

std::string substituted(std::string_view value,
                        const std::function<std::string(const std::string&)>& lookup) {
  std::string text = replace_all(value, ",~", ",${HOME}");
  if (text.starts_with('~')) text.replace(0, 1, "${HOME}");
  for (size_t open = 0; (open = text.find("${", open)) != std::string::npos;) {
    const size_t close = text.find('}', open + 3);
    if (close == std::string::npos) break;
    const std::string replacement = lookup(text.substr(open + 2, close - open - 2));
    text.replace(open, close + 1 - open, replacement);
    open += replacement.size();
  }
  return text;
}

/// SUMO leaves a name as it is if any of its escapes is not one.
std::string percent_decoded(const std::string& name) {
  std::string decoded;
  for (size_t at = 0; at < name.size(); ++at) {
    if (name[at] != '%') {
      decoded += name[at];
      continue;
    }
    const std::string digits = name.substr(at + 1, 2);
    unsigned char byte = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ec != std::errc())
      return name;
    decoded += static_cast<char>(byte);
    at += 2;
  }
  return decoded;
}

/// A semicolon is part of a name to SUMO. Where there is no such file, it parts names, as it long did there.
void add_file(const fs::path& folder, const std::string& name, std::vector<fs::path>& files) {
  std::error_code ignored;
  const bool one_name = fs::exists(located_from(folder, name), ignored);
  for (const std::string& part : one_name ? std::vector{name} : split(name, ";"))
    files.push_back(located_from(folder, part));
}

}  // namespace

std::string with_variables(std::string_view value) {
  return substituted(value, [](const std::string& name) {
    if (name == "PID") return std::to_string(getpid());
    return name == "LOCALTIME" || name == "UTC" ? time_stamp(name == "UTC") : from_environment(name);
  });
}

std::string variables_in(std::string_view value) {
  std::string used;
  (void)substituted(value, [&](const std::string& name) {
    used += fmt::format("{}={}\n", name, from_environment(name));
    return std::string();
  });
  return used;
}

bool names_no_file(std::string_view name) {
  constexpr std::array<std::string_view, 7> kStreams = {"NUL",    "nul",    "-",     "stdout",
                                                        "STDOUT", "stderr", "STDERR"};
  return std::ranges::count(kStreams, name) > 0;
}

fs::path located_from(const fs::path& folder, const std::string& name) {
  // To SUMO a colon marks a drive or a socket, and a leading backslash a root.
  const bool rooted = name.find(':', 1) != std::string::npos || name.starts_with('\\');
  return rooted || names_no_file(name) ? fs::path(name) : folder / name;
}

std::vector<fs::path> given_files(std::string_view value) {
  std::vector<fs::path> files;
  for (const std::string& name : split(with_variables(value), ",")) add_file({}, name, files);
  return files;
}

std::vector<fs::path> configured_files(std::string_view value, const fs::path& folder) {
  std::vector<fs::path> files;
  for (const std::string& name : split(with_variables(value), ","))
    add_file(folder, percent_decoded(name), files);
  return files;
}

}  // namespace greenveil
