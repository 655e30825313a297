#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "greenveil/vehicle/directory.hpp"
#include "greenveil/vehicle/priority/priority_topics.hpp"
#include "greenveil/vehicle/priority/signal_status.hpp"
#include "greenveil/vehicle/whereabouts.hpp"

namespace greenveil {

/// A public vehicle's side of priority, with no socket, file or clock. It asks one junction at a time.
class PriorityUnit {
 public:
  /// What a junction last said of its request.
  struct Answer {
    std::string junction;
    RequestStatus status = RequestStatus::kRequested;
    std::string mode;

    bool operator==(const Answer&) const = default;
  };

  /// `key` is the credential's, and `authority` signs geometry.
  PriorityUnit(SigningKey key, PublicCredential credential, const PublicKey& authority);

  /// A junction that it knows beforehand, besides those that the authority publishes.
  void learn(SiteMap map) { whereabouts_.learn(std::move(map)); }

  void observe(const PublicFix& given, double now_s);

  /// Throws BadMessage.
  void receive(const Publication& message);

  /// Call at least once a second.
  [[nodiscard]] std::vector<Publication> outgoing(double now_s);

  /// Those to subscribe to now.
  [[nodiscard]] std::set<std::string> topics() const;

  /// None unless it is asking, and has been answered.
  [[nodiscard]] const std::optional<Answer>& answer() const { return answer_; }
  [[nodiscard]] const PublicCredential& credential() const { return credential_; }

 private:
  struct Ask {
    std::string junction;
    RequestTerms terms;
    double sent_s = 0;
  };

  [[nodiscard]] std::optional<Ask> wish(double now_s) const;
  [[nodiscard]] Publication send(Ask& ask, RequestType type, double now_s);
  void hear_status(const SignalStatus& status);

  SigningKey key_;
  PublicCredential credential_;
  PublicKey authority_;
  Directory directory_;
  Whereabouts whereabouts_;
  PublicFix given_;
  double given_s_ = 0;

  std::optional<Ask> open_;
  std::optional<Ask> cancelled_;  ///< Until its junction no longer lists it.
  std::optional<Answer> answer_;
  double cancelled_s_ = 0;
  double stamped_s_ = 0;  ///< The time in its last message.
  uint8_t last_request_id_ = 0;
};

}  // namespace greenveil
