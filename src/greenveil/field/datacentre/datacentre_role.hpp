#pragma once

#include <set>

#include "greenveil/field/datacentre/survey/survey_options.hpp"
#include "greenveil/field/service/service.hpp"
#include "greenveil/privacy/secure/round_shape.hpp"

namespace greenveil {

struct DatacentreOptions {
  BrokerAccess broker;
  std::filesystem::path store;
  double retain_days = 30;
  Tolerance tolerance;
  std::set<std::string> junctions;  ///< With none, any whose control centre asks.
  size_t instance = 1;
  size_t instances = 1;
  SurveyOptions survey;
};

/// Which of several instances, counted from 1, serves a junction. Adding one moves only those that go to it.
[[nodiscard]] size_t instance_for(const std::string& junction, size_t instances);

/// Runs rounds, and publishes each release once it is safely stored. Its pages are /releases and /statistics.
[[nodiscard]] std::unique_ptr<Role> make_datacentre_role(const DatacentreOptions& options, Metrics& metrics);

}  // namespace greenveil
