#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/signal/junction.hpp"
#include "greenveil/signal/priority_request.hpp"

namespace greenveil {

/// One signal's priority requests, a vehicle at a time. It takes them to be genuine.
class RequestDesk {
 public:
  static constexpr size_t kMostRequests = 32;
  static constexpr double kLapsesAfterS = 10;
  /// From its first arrival time. A vehicle that is still asking then is stuck, parked or faulty.
  static constexpr double kTooLongS = 120;
  static constexpr double kLockedOutS = 120;

  struct Entry {
    PriorityRequest request;
    RequestStatus status = RequestStatus::kRequested;
    double heard_s = 0;
    double due_s = 0;       ///< The arrival time that it first gave.
    bool standing = false;  ///< Its arrival time slips as fast as time passes.

    /// Whether the signal still acts on it.
    [[nodiscard]] bool is_open() const { return status <= RequestStatus::kGranted; }
  };

  /// The junction must outlive it.
  explicit RequestDesk(const Junction& junction) : junction_(junction) {}

  /// A new request, or the update of one. It is rejected if no phase serves its link, if its vehicle is not a
  /// public one, or if its times are out of range. At a full desk only an emergency vehicle finds room.
  RequestStatus file(const PriorityRequest& request, double now_s);
  void cancel(const std::string& vehicle, double now_s);

  /// Drops those that are no longer repeated, and closes those that never clear.
  void expire(double now_s);

  [[nodiscard]] std::vector<Entry>& entries() { return entries_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  struct Lock {
    std::string vehicle;
    double until_s = 0;
  };

  [[nodiscard]] bool can_serve(const PriorityRequest& request, double now_s) const;
  [[nodiscard]] bool make_room_for(const PriorityRequest& request);
  void drop(std::vector<Entry>::iterator entry, double now_s);

  const Junction& junction_;
  std::vector<Entry> entries_;
  std::vector<Lock> locks_;
};

}  // namespace greenveil
