#include "greenveil/study/survey/wording.hpp"

#include <fmt/core.h>

#include <cmath>

#include "greenveil/survey/measures.hpp"

namespace greenveil {

std::string with_interval(const std::optional<Interval>& figure, int decimals) {
  if (!figure) return kTooFew;
  const double steps = std::pow(10, decimals);
  // Adding zero turns -0 into 0.
  const auto text = [&](double value) {
    return fmt::format("{:.{}f}", std::round(value * steps) / steps + 0.0, decimals);
  };
  return fmt::format("{} ({} to {})", text(figure->value), text(figure->low), text(figure->high));
}

std::string as_percent(const std::optional<Interval>& share) {
  if (!share) return kTooFew;
  std::string text = with_interval(share->times(100));
  return text.insert(text.find(' '), "%");
}

std::string levels_of_service(const std::optional<Interval>& delay_s) {
  if (!delay_s) return kTooFew;
  const char best = level_of_service(delay_s->low);
  const char worst = level_of_service(delay_s->high);
  return best == worst ? std::string(1, best)
                       : fmt::format("{} ({} to {})", level_of_service(delay_s->value), best, worst);
}

std::string turn_name(char turn) {
  switch (turn) {
    case 'l':
    case 'L':
      return "left";
    case 'r':
    case 'R':
      return "right";
    case 's':
      return "through";
    default:
      return "back";
  }
}

std::string movement_label(const MovementName& name) {
  return fmt::format("{}, {} to {}", name.from, turn_name(name.turn), name.to);
}

}  // namespace greenveil
