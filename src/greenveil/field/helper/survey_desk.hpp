#pragma once

#include "greenveil/field/helper/helper_role.hpp"
#include "greenveil/field/helper/sum_store.hpp"
#include "greenveil/field/service/file_lock.hpp"
#include "greenveil/field/service/store_upkeep.hpp"
#include "greenveil/helper/survey_helper.hpp"

namespace greenveil {

constexpr uint32_t kOfferLastsSlots = 10;

/// The helper service's part in surveys. Of several runs on one store, one has that part and the rest stand
/// by.
class SurveyDesk {
 public:
  /// The references must outlive it.
  SurveyDesk(const HelperOptions& options, SigningKey identity, Trust& trust, BrokerLink& link,
             Metrics& metrics);

  /// Offers its key, once a second.
  void follow_the_clock(double now_s);

  /// Throws BadMessage.
  void take_request(const std::string& junction, ByteView request, double now_s);

 private:
  void begin_run(uint32_t slot);

  const HelperOptions& options_;
  SigningKey identity_;
  Trust& trust_;
  BrokerLink& link_;
  Metrics& metrics_;
  Random random_ = Random::from_system();
  SumStore store_;
  Retention retention_;
  std::optional<Descriptor> lock_;
  std::optional<SurveyHelper> helper_;
  bool is_a_copy_ = false;
  uint32_t slot_ = 0;
  uint32_t latest_slot_ = 0;
};

}  // namespace greenveil
