#pragma once

#include <fmt/core.h>

#include <string>
#include <vector>

namespace greenveil {

/// What an import assumed, doubts, or understood.
struct Remark {
  enum class Kind { kDefault, kWarning, kRead };

  Kind kind = Kind::kDefault;
  std::string text;
  std::string place;  ///< A file and line, if there is one. Apart, so that a file's layout changes no text.

  [[nodiscard]] const char* heading() const {
    return kind == Kind::kDefault ? "Default" : kind == Kind::kWarning ? "Warning" : "Read";
  }
};

struct Remarks {
  template <typename... Args>
  void assume(fmt::format_string<Args...> format, Args&&... args) {
    all.push_back({Remark::Kind::kDefault, fmt::format(format, std::forward<Args>(args)...)});
  }

  template <typename... Args>
  Remark& warn(fmt::format_string<Args...> format, Args&&... args) {
    return all.emplace_back(Remark{Remark::Kind::kWarning, fmt::format(format, std::forward<Args>(args)...)});
  }

  template <typename... Args>
  Remark& tell(fmt::format_string<Args...> format, Args&&... args) {
    return all.emplace_back(Remark{Remark::Kind::kRead, fmt::format(format, std::forward<Args>(args)...)});
  }

  std::vector<Remark> all;
};

}  // namespace greenveil
