#pragma once

#include <map>
#include <string>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/privacy/ledger.hpp"
#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {

/// The owner's bounds on surveys hold over any stretch of so many days.
constexpr int64_t kSurveyBoundDays = 28;

/// An answer that has been paid for, and waits for its time.
struct HeldReport {
  std::string junction;
  Digest window{};
  uint32_t closes_s = 0;
  double send_s = 0;
  size_t bucket = 0;  ///< A secret.
};

/// All that a vehicle stores of surveys: what it has been asked for lately, and the reports that it holds.
class SurveyBook {
 public:
  static constexpr size_t kMostHeld = 256;
  /// There is one for each junction and day.
  static constexpr size_t kMostCharges = 2000;

  /// `stored` is the vehicle's stored text, or empty. Throws InputError if it cannot be read.
  SurveyBook(double epsilon_at_a_junction, double epsilon_in_all, const std::string& stored);

  /// Charges the price if both bounds leave room for it. It is never told an answer, so cannot depend on one.
  [[nodiscard]] bool try_charge(const std::string& junction, MicroEpsilon price, double now_s);

  /// The key `survey`, to be added to the stored object.
  [[nodiscard]] Json to_json() const;

  std::vector<HeldReport> held;

 private:
  void read(const Json& stored);

  MicroEpsilon most_at_a_junction_;
  MicroEpsilon most_in_all_;
  std::map<std::pair<int64_t, std::string>, MicroEpsilon> charges_;  ///< By day of Unix time, and junction.
};

}  // namespace greenveil
