#pragma once

#include <algorithm>

#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/import.hpp"

namespace greenveil::test {

inline std::string example(const std::string& name) { return read_text(PROJECT_DIR "/examples/" + name); }

/// Throws if there is nothing to replace.
inline std::string changed(const std::string& text, const std::string& from, const std::string& to) {
  if (text.find(from) == std::string::npos) throw std::logic_error("the text has no " + from);
  return replace_all(text, from, to);
}

inline Imported import_text(const std::string& text, const ImportOptions& options = {{"1"}}) {
  return import_from(*open_source(Table("file.csv", text), options.reading), "file.csv", options).front();
}

inline std::string remarks_of(const Imported& imported) {
  std::string text;
  for (const Remark& remark : imported.remarks.all)
    text += fmt::format("{}: {} ({})\n", remark.heading(), remark.text, remark.place);
  return text;
}

inline Movement movement(const Site& site, const std::string& name) {
  return site.movements.at(std::ranges::find(site.movements, name, &Movement::name) - site.movements.begin());
}

}  // namespace greenveil::test
