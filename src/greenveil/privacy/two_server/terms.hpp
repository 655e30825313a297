#pragma once

#include "greenveil/privacy/two_server/binding.hpp"

namespace greenveil::two_server {

/// A live round's invitation, and what its parties derive from it.
class Terms : public Binding {
 public:
  /// The leader's. Throws InputError if two servers cannot carry the query.
  Terms(const Invitation& invitation, const SigningKey& centre);

  /// Throws BadMessage unless it is an invitation that a data centre signed.
  [[nodiscard]] static Terms open(ByteView message, Trust& trust);

  [[nodiscard]] const Invitation& invitation() const { return invitation_; }

 private:
  Terms(Invitation invitation, Bytes message);

  Invitation invitation_;
};

}  // namespace greenveil::two_server
