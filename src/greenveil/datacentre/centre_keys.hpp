#pragma once

#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {

/// The data centre's keys in a round. In the field, `box` is new for each and never stored.
struct CentreKeys {
  SigningKey signing;
  BoxKey box;
};

}  // namespace greenveil
