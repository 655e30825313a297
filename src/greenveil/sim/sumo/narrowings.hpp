#pragma once

#include <map>
#include <string>
#include <vector>

#include "greenveil/retiming/present_signal.hpp"

namespace greenveil {

/// Finds the turning bays of the loaded network.
class NarrowingFinder {
 public:
  NarrowingFinder();

  [[nodiscard]] std::vector<Narrowing> find(const std::vector<Link>& links) const;

 private:
  std::multimap<std::string, std::string> behind_;  ///< The lanes that run straight on into each.
};

}  // namespace greenveil
