#pragma once

#include <string>
#include <vector>

#include "greenveil/signal/priority_request.hpp"
#include "greenveil/vehicle/priority/signal_request.hpp"

// SAE J2735's signal status message (SSM), as JSON with that standard's numbers.

namespace greenveil {

constexpr size_t kMostEchoes = 32;
constexpr size_t kMaxSignalStatusBytes = size_t{16} << 10;

struct SignalStatus {
  struct Echo {
    std::string vehicle;  ///< OPERATOR:ID.
    RequestTerms terms;
    RequestStatus status = RequestStatus::kRequested;
  };

  std::string junction;
  double time_s = 0;
  uint8_t update_count = 0;  ///< Steps, as a sequence number does, whenever the rest but the time changes.
  std::string mode;          ///< The control centre's, which says why it rejects every request, if it does.
  std::vector<Echo> requests;
};

[[nodiscard]] const char* status_name_of(RequestStatus status);

[[nodiscard]] Bytes encode(const SignalStatus& status);

/// Throws InputError.
[[nodiscard]] SignalStatus decode_signal_status(ByteView message);

}  // namespace greenveil
