#pragma once

#include <string>

namespace CLI {
class App;
}

// Both are made from a program's own commands and flags, so neither can fall behind them.

namespace greenveil {

[[nodiscard]] std::string manual_page(const CLI::App& app);
[[nodiscard]] std::string bash_completion(const CLI::App& app);

}  // namespace greenveil
