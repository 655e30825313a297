#pragma once

#include <string>
#include <vector>

namespace greenveil {

/// One signal's push buttons in SUMO: one at each kerb of each crossing.
class PushButtons {
 public:
  explicit PushButtons(const std::string& signal);

  /// The links of the crossings at which somebody is about to step off the kerb. It says nothing of how many.
  [[nodiscard]] std::vector<size_t> pressed() const;

 private:
  struct Button {
    std::string kerb;      ///< A walking area's edge.
    std::string crossing;  ///< Its edge.
    size_t link = 0;
  };

  std::vector<Button> buttons_;
};

}  // namespace greenveil
