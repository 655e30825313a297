#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "greenveil/datacentre/secure_centre.hpp"
#include "greenveil/field/round_orders.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/topics.hpp"

namespace greenveil {

struct EndedRound {
  std::string junction;
  RoundOrder order;
  std::optional<Release> release;
  double took_s = 0;
};

/// Holds the open rounds of many junctions, and closes their steps on time. Nothing of a vehicle outlasts its
/// round.
class RoundHost {
 public:
  RoundHost(SigningKey centre, const PublicKey& authority, const Tolerance& tolerance, Random random);

  /// Both throw BadMessage.
  void open(const std::string& junction, ByteView order, double now_s);
  void receive(const std::string& junction, ByteView reply);

  /// Adds what is to be sent to vehicles to `outgoing`.
  [[nodiscard]] std::vector<EndedRound> advance(double now_s, std::vector<Publication>& outgoing);

  [[nodiscard]] size_t open_rounds() const { return rounds_.size(); }

 private:
  struct Round;
  void note_start(double now_s);
  [[nodiscard]] static bool advance(const std::string& junction, Round& round, double now_s,
                                    std::vector<Publication>& outgoing);

  SigningKey centre_;
  PublicKey authority_;
  Tolerance tolerance_;
  Random random_;
  std::optional<uint32_t> first_round_;
  std::map<std::string, uint32_t> last_rounds_;
  std::map<std::string, std::shared_ptr<Round>> rounds_;
};

}  // namespace greenveil
