#include "greenveil/formats/toml_file.hpp"

#include <toml++/toml.h>

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/base/json.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {

struct TomlReader {
  static TomlValue convert(const toml::node& node, const std::string& file, const std::string& key) {
    TomlValue value;
    value.place_ = fmt::format("{}: line {}", file, node.source().begin.line);
    value.key_ = key;
    if (const toml::table* table = node.as_table()) {
      value.kind_ = TomlValue::Kind::kTable;
      for (const auto& [name, child] : *table)
        value.children_.push_back(convert(child, file, lower_case(trim(name.str()))));
      std::ranges::stable_sort(value.children_, {}, &TomlValue::key_);
      const auto repeat = std::ranges::adjacent_find(value.children_, {}, &TomlValue::key_);
      if (repeat != value.children_.end()) repeat->refuse("is given twice");
    } else if (const toml::array* array = node.as_array()) {
      value.kind_ = TomlValue::Kind::kList;
      for (const toml::node& child : *array) value.children_.push_back(convert(child, file, key));
    } else if (node.is_string()) {
      value.text_ = node.as_string()->get();
    } else if (node.is_boolean()) {
      value.text_ = node.as_boolean()->get() ? "true" : "false";
    } else if (node.is_number()) {
      value.text_ = node.is_integer() ? std::to_string(node.as_integer()->get())
                                      : fmt::format("{}", node.as_floating_point()->get());
    } else {
      value.refuse("is a date or a time, which nothing here takes");
    }
    return value;
  }
};

namespace {

/// toml++ limits the nesting of values, but not of dotted keys, which it frees recursively.
void refuse_deep_keys(const std::string& text, const std::string& file) {
  constexpr size_t kMostDots = 256;
  size_t line = 1;
  size_t dots = 0;
  for (const char letter : text) {
    line += static_cast<size_t>(letter == '\n');
    dots = letter == '\n' || letter == ',' ? 0 : dots + static_cast<size_t>(letter == '.');
    if (dots > kMostDots) reject("{}: line {}: nested deeper than the limit of {}", file, line, kMostDots);
  }
}

}  // namespace

const std::string& TomlValue::text() const {
  if (kind_ != Kind::kScalar) refuse("must be a single value");
  return text_;
}

double TomlValue::number(double low, double high) const {
  double value = 0;
  const std::string& given = text();
  blame([&] { value = number_in_range(key_, given, low, high); });
  return value;
}

uint64_t TomlValue::count(uint64_t low, uint64_t high) const {
  uint64_t value = 0;
  const std::string& given = text();
  blame([&] { value = count_in_range(key_, given, low, high); });
  return value;
}

size_t TomlValue::choice(const std::vector<std::string>& choices) const {
  size_t place = 0;
  const std::string& given = text();
  blame([&] { place = choice_among(key_, given, choices); });
  return place;
}

bool TomlValue::flag() const {
  const std::string given = lower_case(text());
  if (given != "true" && given != "false") refuse("must be true or false");
  return given == "true";
}

std::vector<TomlValue> TomlValue::items() const {
  return kind_ == Kind::kList ? children_ : std::vector{*this};
}

std::vector<std::string> TomlValue::texts() const {
  std::vector<std::string> texts;
  for (const TomlValue& item : items()) texts.push_back(item.text());
  return texts;
}

const std::vector<TomlValue>& TomlValue::entries() const {
  if (kind_ != Kind::kTable) refuse("must be a table");
  return children_;
}

const TomlValue* TomlValue::find(const std::string& key) const {
  const auto found = std::ranges::find(entries(), key, &TomlValue::key_);
  return found == children_.end() ? nullptr : &*found;
}

const TomlValue& TomlValue::operator[](const std::string& key) const {
  if (find(key) == nullptr) refuse("has no " + key);
  return *find(key);
}

void TomlValue::allow_only(const std::vector<std::string>& keys) const {
  for (const TomlValue& entry : entries()) {
    if (std::ranges::count(keys, entry.key_) == 0)
      entry.refuse("is not known here; the keys are " + join(keys, ", "));
  }
}

void TomlValue::refuse(const std::string& cause) const {
  reject("{}: {} {}", place_, key_.empty() ? "the file" : key_, cause);
}

void TomlValue::blame(const std::function<void()>& check) const {
  try {
    check();
  } catch (const InputError& error) {
    reject("{}: {}", place_, error.what());
  }
}

TomlValue read_toml(const std::filesystem::path& path, int newest_version, const std::string& code_page) {
  const std::string text = replace_all(replace_all(read_text(path, code_page), "\r\n", "\n"), "\r", "\n");
  refuse_deep_keys(text, path.string());
  try {
    TomlValue file = TomlReader::convert(toml::parse(text), path.string(), "");
    const TomlValue* version = file.find("format_version");
    if (version != nullptr && version->number(1, 1e9) > newest_version) {
      version->refuse(fmt::format("is {}, but this release reads up to {}", version->text(), newest_version));
    }
    return file;
  } catch (const toml::parse_error& error) {
    reject("{}: line {}: {}", path.string(), error.source().begin.line, error.description());
  }
}

// Every JSON string is a TOML string, but for one control character.
std::string toml_string(const std::string& text) {
  return replace_all(to_text(Json(text)), "\x7F", "\\u007F");
}

}  // namespace greenveil
