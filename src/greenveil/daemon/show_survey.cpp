#include "greenveil/daemon/show_survey.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/field/datacentre/survey/survey_store.hpp"
#include "greenveil/field/service/service.hpp"
#include "greenveil/survey/survey_file.hpp"

namespace greenveil {
namespace {

void keep_only(const std::string& junction, FieldSurvey& survey) {
  std::erase_if(survey.signals,
                [&](const FieldSurvey::Signal& signal) { return signal.surveyed.id != junction; });
  if (survey.signals.empty()) reject("the survey has no junction '{}'", printable(junction));
  survey.signals.front().surveyed.onward.clear();
}

void warn_of_losses(const FieldSurvey& survey) {
  size_t lost = 0;
  for (const FieldSurvey::Signal& signal : survey.signals) {
    for (const FieldSurvey::Window& window : signal.windows) lost += window.account.total().vehicles_lost;
  }
  if (lost > 0)
    fmt::print(stderr, "Warning: {} reports were in sums that were lost, and are left out\n", lost);
}

}  // namespace

void show_survey(const std::filesystem::path& store, const ReleaseFilter& filter, bool partial) {
  SurveyStore surveys(store, Database::Access::kRead);
  std::vector<SurveyStore::Listed> listed = surveys.list();
  if (listed.empty()) reject("{}: holds no survey; greenveild datacentre --survey runs one", store.string());
  std::erase_if(listed, [&](const SurveyStore::Listed& survey) {
    return survey.begins_s < filter.from_s || survey.begins_s >= filter.to_s;
  });
  if (listed.empty()) reject("{}: holds no survey that began within those times", store.string());

  FieldSurvey survey = surveys.read(listed.back().number);
  if (filter.junction) keep_only(*filter.junction, survey);
  if (const std::optional<std::string> cause = why_unfinished(survey, unix_time_s())) {
    if (!partial) throw std::runtime_error(*cause);
    fmt::print(stderr, "Warning: {}\n", *cause);
  }
  warn_of_losses(survey);
  fmt::print("{}\n", to_text(to_json(results_of(survey))));
}

}  // namespace greenveil
