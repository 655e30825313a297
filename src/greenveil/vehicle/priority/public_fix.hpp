#pragma once

#include "greenveil/vehicle/locator.hpp"

namespace greenveil {

/// What a public vehicle knows at one moment.
struct PublicFix {
  struct Stop {
    double ahead_m = 0;  ///< By road. 0 while it stands there.
    double dwell_s = 0;  ///< How long it expects to stand there, or still to stand.
  };

  Fix fix;
  std::optional<Stop> stop = {};  ///< Its next, on whichever side of the line.
  bool wants_priority = true;     ///< Not, say, an ambulance on its way home.
};

/// From one line of JSON, which is a fix with further fields. Throws InputError naming the field.
[[nodiscard]] PublicFix public_fix_from(std::string_view line);

/// As `fix_from` and `public_fix_from` read them.
[[nodiscard]] Json to_json(const Fix& fix);
[[nodiscard]] Json to_json(const PublicFix& given);

}  // namespace greenveil
