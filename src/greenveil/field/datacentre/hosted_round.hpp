#pragma once

#include <memory>

#include "greenveil/datacentre/centre_keys.hpp"
#include "greenveil/privacy/topics.hpp"
#include "greenveil/privacy/two_server/messages.hpp"

namespace greenveil {

/// Each costs a signature check at worst, so past this one junction's flood would slow the others.
constexpr size_t kMostRefusalsInARound = 500;

/// Of a request to the helper, besides its reports.
constexpr size_t kRoomForFramingBytes = 2048;

/// One mechanism's round at the data centre, with its deadlines and its topics.
class HostedRound {
 public:
  /// The keys and the trust must outlive the round.
  struct Setup {
    CentreKeys& keys;
    Trust& trust;
    RoundId id;
    const Query& query;
  };

  virtual ~HostedRound() = default;

  [[nodiscard]] virtual const Bytes& invitation() const = 0;

  /// Both throw BadMessage.
  virtual void receive(ByteView reply) = 0;
  virtual void hear_helper(ByteView /*answer*/) { throw BadMessage("not asked for"); }

  /// Closes what is due, counting from the invitation. Returns whether the round is still open.
  [[nodiscard]] virtual bool advance(double elapsed_s, std::vector<Publication>& outgoing) = 0;

  /// Once it has ended. A release over no vehicles says only that none was heard.
  [[nodiscard]] virtual std::optional<Release> take_release() = 0;

  /// Why there is none.
  [[nodiscard]] virtual const char* failure() const = 0;

  /// Vehicles' messages that were left out of the sum.
  [[nodiscard]] virtual size_t rejected() const = 0;

 protected:
  [[nodiscard]] static bool is_due(double deadline_s, double elapsed_s) {
    return elapsed_s >= deadline_s - 1e-3;
  }
};

[[nodiscard]] std::unique_ptr<HostedRound> host_secure(const HostedRound::Setup& setup,
                                                       const Tolerance& tolerance);

/// Throws InputError unless the query is one-hot.
[[nodiscard]] std::unique_ptr<HostedRound> host_two_server(const HostedRound::Setup& setup,
                                                           const two_server::Offer& offer, Random& noise);

}  // namespace greenveil
