#pragma once

#include "greenveil/formats/import/count_captions.hpp"

namespace greenveil {

/// Gives a time to counts that have none, from their label or the title above them.
class PeakHours {
 public:
  void note(const CountCaption& caption);

  /// None unless something says how long the count is, and the row is one of traffic.
  [[nodiscard]] std::optional<TimeSpan> span_of(const std::string& label, std::optional<int> titled_minutes);

  void report(Remarks& remarks) const;

 private:
  CountCaption above_;
  bool made_up_a_time_ = false;
};

}  // namespace greenveil
