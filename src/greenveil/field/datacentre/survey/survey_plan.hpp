#pragma once

#include "greenveil/field/datacentre/survey/field_survey.hpp"

namespace greenveil {

/// A junction's windows take turns at its collection rounds, a second each.
constexpr size_t kMostFieldPeriods = 10;

/// The survey that an operator asks for. Dates and times of day are local.
struct SurveyPlan {
  std::vector<Site> sites;
  std::vector<Period> periods;
  size_t days = 5;
  std::string first_day;  ///< YYYY-MM-DD. With none, the first day whose periods all lie ahead.
  bool weekends = false;
  double epsilon = 1;
  double wait_h =
      24;  ///< From the end of the last period until it closes, for vehicles that were switched off.
  bool offsets_from_midnight = false;  ///< Otherwise from Unix time 0, as the control centre counts them.
};

/// From text like 07:00-09:00,16:00-18:30, in order of time. Throws InputError.
[[nodiscard]] std::vector<Period> periods_from(const std::string& text);

/// Gives back the text. Throws InputError unless it is a date like 2027-03-01.
[[nodiscard]] std::string checked_date(const std::string& text);

/// The same for the same plan, whenever it is asked.
[[nodiscard]] std::string settings_of(const SurveyPlan& plan);

/// Lays out its windows, with nothing in them. Throws InputError if it cannot be run.
[[nodiscard]] FieldSurvey lay_out(const SurveyPlan& plan, double now_s, Random& random);

}  // namespace greenveil
