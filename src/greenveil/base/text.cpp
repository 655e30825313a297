#include "greenveil/base/text.hpp"

#include <iconv.h>

#include <algorithm>
#include <charconv>
#include <cstdint>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

std::optional<std::string> convert(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* from = const_cast<char*>(bytes.data());
  char* to = text.data();
  size_t unread = bytes.size();
  size_t room = text.size();
  const bool whole = iconv(converter, &from, &unread, &to, &room) != static_cast<size_t>(-1);
  iconv_close(converter);
  if (!whole) return std::nullopt;
  text.resize(text.size() - room);
  return text;
}

const char* wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // With no mark, a first character from ASCII gives the byte order away.
  if (bytes.size() >= 2 && bytes[1] == '\0') return "UTF-16LE";
  if (bytes.size() >= 2 && bytes[0] == '\0') return "UTF-16BE";
  return nullptr;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& letter : lowered) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lowered;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  const size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpace) - first + 1);
}

std::vector<std::string> split(std::string_view text, std::string_view separators) {
  std::vector<std::string> pieces;
  for (size_t start = 0; start < text.size();) {
    const size_t end = std::min(text.find_first_of(separators, start), text.size());
    const std::string_view piece = trim(text.substr(start, end - start));
    if (!piece.empty()) pieces.emplace_back(piece);
    start = end + 1;
  }
  return pieces;
}

std::string join(const std::vector<std::string>& pieces, std::string_view separator) {
  std::string text;
  for (const std::string& piece : pieces) {
    if (&piece != pieces.data()) text += separator;
    text += piece;
  }
  return text;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string replaced;
  for (size_t found = 0; (found = text.find(from)) != std::string_view::npos;
       text.remove_prefix(found + from.size())) {
    replaced.append(text.substr(0, found)).append(to);
  }
  return replaced.append(text);
}

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, ' ');
  return text;
}

std::optional<double> parse_number(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
  if (result.ec != std::errc() || result.ptr != text.data() + text.size()) return std::nullopt;
  return value;
}

double number_in_range(std::string_view name, std::string_view text, double low, double high) {
  const std::optional<double> value = parse_number(text);
  if (!value) reject("{} is '{}', but must be a number from {} to {}", name, text, low, high);
  require_range(name, *value, low, high);
  return *value;
}

uint64_t count_in_range(std::string_view name, std::string_view text, uint64_t low, uint64_t high) {
  text = trim(text);
  uint64_t value = 0;
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
  if (result.ec != std::errc() || result.ptr != text.data() + text.size() || value < low || value > high) {
    reject("{} is '{}', but must be a whole number from {} to {}", name, text, low, high);
  }
  return value;
}

size_t choice_among(std::string_view name, std::string_view text, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, lower_case(trim(text)));
  if (found == choices.end())
    reject("unknown {} '{}'; the known ones are {}", name, text, join(choices, ", "));
  return found - choices.begin();
}

bool is_encoding(const std::string& name) { return convert("", name.c_str()).has_value(); }

bool is_unicode(std::string_view bytes) { return wide_encoding(bytes) != nullptr || convert(bytes, "UTF-8"); }

std::optional<std::string> decode_text(std::string_view bytes, const std::string& code_page) {
  const char* wide = wide_encoding(bytes);
  std::optional<std::string> text = convert(bytes, wide != nullptr ? wide : "UTF-8");
  if (!text && wide == nullptr) text = convert(bytes, code_page.c_str());
  if (!text || text->find('\0') != std::string::npos) return std::nullopt;
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  while (text->starts_with(kByteOrderMark)) text->erase(0, kByteOrderMark.size());
  // Old DOS tools end a file with Ctrl-Z.
  if (text->ends_with('\x1A')) text->pop_back();
  return text;
}

}  // namespace greenveil
