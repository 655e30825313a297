#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "greenveil/datacentre/centre_keys.hpp"
#include "greenveil/privacy/secure/messages.hpp"

namespace greenveil {

/// The data centre in one secure round. Whoever holds the clock calls close_step when a step's time is up.
class SecureCentre {
 public:
  using Keys = CentreKeys;

  struct Outgoing {
    std::optional<size_t> place;  ///< None for a message to everyone.
    Bytes message;
  };

  /// `keys` and `trust` must outlive it. Throws InputError if the mechanism cannot carry the query.
  SecureCentre(Keys& keys, Trust& trust, RoundId round, Query query, const Tolerance& tolerance);

  [[nodiscard]] const Bytes& invitation() const { return invitation_message_; }

  /// Returns whether the message was accepted. One that is not is counted, and changes nothing.
  bool receive(ByteView message);

  /// Whether everyone who could answer this step has. Never true of joining.
  [[nodiscard]] bool step_complete() const;

  /// Ends the step and returns the messages that open the next. None means that the round is over.
  [[nodiscard]] std::vector<Outgoing> close_step();

  /// Once there is a roster: the credentials of its places past the committee, which it does not carry
  /// itself.
  [[nodiscard]] std::vector<Credential> other_credentials() const {
    return {roster_.begin() + static_cast<std::ptrdiff_t>(shape_.committee), roster_.end()};
  }

  /// The release, once, if the round ended in one.
  [[nodiscard]] std::optional<Release> take_release() { return std::exchange(release_, std::nullopt); }

  [[nodiscard]] size_t joined() const { return joined_.size(); }
  [[nodiscard]] size_t dropped_messages() const { return dropped_messages_; }

 private:
  void accept_join(ByteView body);
  void accept_reply(const Envelope& envelope);
  [[nodiscard]] size_t piece_offset(MessageType reply, size_t member) const;
  [[nodiscard]] std::vector<Outgoing> publish_roster();
  [[nodiscard]] std::vector<Outgoing> relay(MessageType replied, MessageType type, size_t least_replies);
  void open_sum();

  Keys& keys_;
  Trust& trust_;
  Tolerance tolerance_;
  greenveil::Invitation invitation_;
  Bytes invitation_message_;
  Digest context_{};
  std::optional<MessageType> awaited_ = MessageType::kJoin;
  std::map<uint64_t, Credential> joined_;  ///< By lot.
  std::vector<Credential> roster_;
  RoundShape shape_;
  std::vector<bool> asked_;          ///< By place, in this step.
  std::map<size_t, Bytes> replies_;  ///< By place, in this step.
  size_t survivors_ = 0;
  std::optional<Release> release_;
  size_t dropped_messages_ = 0;
};

}  // namespace greenveil
