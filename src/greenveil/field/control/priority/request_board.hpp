#pragma once

#include <map>
#include <optional>
#include <string>

#include "greenveil/control/priority/request_desk.hpp"
#include "greenveil/vehicle/priority/signal_status.hpp"

namespace greenveil {

/// Takes genuine requests to a junction's desk, and tells the vehicles what has become of them. A null desk
/// is that of a signal which cannot be planned for just now.
class RequestBoard {
 public:
  /// The site must outlive it.
  explicit RequestBoard(const Site& site) : site_(site) {}

  void take(const SignalRequest& request, RequestDesk* desk, double now_s);

  /// What to publish, if anything: at each change, and once a second while anyone asks. Unless the control
  /// centre `may_serve`, every request is shown as rejected.
  [[nodiscard]] std::optional<SignalStatus> status(const RequestDesk* desk, const std::string& mode,
                                                   bool may_serve, double now_s);

 private:
  struct Heard {
    RequestTerms terms;
    double heard_s = 0;
  };

  [[nodiscard]] std::vector<SignalStatus::Echo> echoes(const RequestDesk* desk, bool may_serve) const;

  const Site& site_;
  std::map<std::string, Heard> heard_;  ///< By vehicle.
  SignalStatus published_;
  bool has_news_ = false;  ///< Somebody has been heard or has lapsed since.
};

}  // namespace greenveil
