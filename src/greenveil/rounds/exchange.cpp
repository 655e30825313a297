#include "greenveil/rounds/exchange.hpp"

namespace greenveil {

std::optional<Release> exchange_messages(SecureCentre& centre, const std::vector<SecureParty>& parties,
                                         const Channel& channel) {
  for (std::vector<SecureCentre::Outgoing> step = {{std::nullopt, centre.invitation()}}; !step.empty();
       step = centre.close_step()) {
    for (size_t party = 0; party < parties.size(); ++party) {
      for (const SecureCentre::Outgoing& outgoing : step) {
        if (outgoing.place && outgoing.place != parties[party].place()) continue;
        if (const std::optional<Bytes> reply = channel(party, outgoing.message)) centre.receive(*reply);
      }
    }
  }
  return centre.take_release();
}

}  // namespace greenveil
