#pragma once

#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "greenveil/field/datacentre/helper_offers.hpp"
#include "greenveil/field/round_orders.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/topics.hpp"

namespace greenveil {

struct EndedRound {
  std::string junction;
  RoundOrder order;
  std::optional<Release> release;
  double took_s = 0;
  Mechanism mechanism = Mechanism::kSecure;
  size_t rejected = 0;  ///< Vehicles' messages left out of the sum.
  std::string failure;  ///< Why there is no release.

  void fail(const std::string& cause) {
    if (std::exchange(release, std::nullopt)) failure = cause;
  }
};

/// Holds the open rounds of many junctions, and closes their steps on time. Nothing of a vehicle outlasts its
/// round.
class RoundHost {
 public:
  RoundHost(SigningKey centre, const PublicKey& authority, const Tolerance& tolerance, Random random);

  /// The signing keys of the helpers. With any, rounds are two-server unless their order says otherwise.
  void name_helpers(std::vector<PublicKey> helpers);

  /// All throw BadMessage.
  void open(const std::string& junction, ByteView order, double now_s);
  void receive(const std::string& junction, ByteView reply);
  void hear_offer(ByteView offer, double now_s);
  void hear_helper(const std::string& junction, ByteView answer);

  /// Adds what is to be sent to vehicles to `outgoing`.
  [[nodiscard]] std::vector<EndedRound> advance(double now_s, std::vector<Publication>& outgoing);

  [[nodiscard]] size_t open_rounds() const { return rounds_.size(); }
  [[nodiscard]] size_t live_helpers() const { return offers_.size(); }

 private:
  struct Round;
  void note_start(double now_s);
  [[nodiscard]] Mechanism mechanism_for(const RoundOrder& order) const;
  void hear_notice(Round& round, ByteView notice) const;
  [[nodiscard]] static EndedRound end(const std::string& junction, Round& round, double now_s);

  SigningKey centre_;
  PublicKey authority_;
  Tolerance tolerance_;
  Random random_;
  std::vector<PublicKey> helpers_;
  HelperOffers offers_;
  std::optional<uint32_t> first_round_;
  std::map<std::string, uint32_t> last_rounds_;
  std::map<std::string, std::shared_ptr<Round>> rounds_;
};

}  // namespace greenveil
