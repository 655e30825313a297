#pragma once

#include <string>
#include <string_view>

namespace greenveil {

// A state is a string with one letter for each link, as in SUMO: G protected green, g permissive green,
// y yellow, r red, s stop and then go, u red and yellow, O and o dark with and without priority.

constexpr bool is_protected(char aspect) { return aspect == 'G' || aspect == 'O'; }
constexpr bool is_green(char aspect) { return is_protected(aspect) || aspect == 'g' || aspect == 'o'; }
constexpr bool is_yellow(char aspect) { return aspect == 'y' || aspect == 'Y'; }
constexpr bool is_red(char aspect) { return !is_green(aspect) && !is_yellow(aspect); }

/// 2 for a protected green, 1 for a permissive one, otherwise 0.
constexpr int green_rank(char aspect) {
  return is_protected(aspect) ? 2 : static_cast<int>(is_green(aspect));
}

/// Adds what another ring shows to `state`. A protected green's yellow is not hidden by a permissive green.
inline void overlay(std::string& state, std::string_view other) {
  constexpr std::string_view kWeakestFirst = "rsuogyYOG";
  for (size_t link = 0; link < state.size(); ++link) {
    if (kWeakestFirst.find(other[link]) > kWeakestFirst.find(state[link])) state[link] = other[link];
  }
}

}  // namespace greenveil
