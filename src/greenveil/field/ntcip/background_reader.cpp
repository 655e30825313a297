#include "greenveil/field/ntcip/background_reader.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/signal/junction.hpp"

namespace greenveil {
namespace {

/// After so many in a row, the agent is more likely to be down than unlucky.
constexpr size_t kEagerTries = 8;
constexpr double kSlowRetryS = 1;

struct NotFetched : std::exception {};

}  // namespace

void BackgroundReader::start(Job job) {
  job_ = std::move(job);
  ++job_number_;
  fetched_.clear();
  wanted_.clear();
  asked_s_.reset();
  refusal_.reset();
}

std::vector<SnmpValue> BackgroundReader::get(const std::vector<Oid>& names) {
  std::vector<SnmpValue> values;
  for (const Oid& name : names) {
    if (const auto found = fetched_.find(name); found != fetched_.end()) {
      values.push_back(found->second);
    } else {
      wanted_.push_back(name);
    }
  }
  if (!wanted_.empty()) throw NotFetched();
  return values;
}

void BackgroundReader::step(double now_s) {
  if (busy() && (wanted_.empty() || refusal_)) run_job();
  const double wait_s = std::max(line_.patience_s(), unanswered_ < kEagerTries ? 0 : kSlowRetryS);
  if (busy() && (!asked_s_ || std::abs(now_s - *asked_s_) >= wait_s - kInstantS)) ask(now_s);
}

void BackgroundReader::run_job() {
  Job job = std::exchange(job_, nullptr);
  if (refusal_) throw SnmpFailure(*refusal_);
  try {
    job(*this);
  } catch (const NotFetched&) {
    job_ = std::move(job);
  }
}

// A packet at a time, so that a slow cabinet goes on answering polls.
void BackgroundReader::ask(double now_s) {
  asked_s_ = now_s;
  ++unanswered_;
  std::vector<Oid> names = wanted_;
  names.resize(std::min(names.size(), line_.objects_a_packet()));
  line_.get(names, [this, names, number = job_number_](const SnmpLine::Answer& answer) {
    if (number != job_number_ || fetched_.contains(names.front())) return;
    unanswered_ = 0;
    refusal_ = answer.refusal;
    for (size_t place = 0; place < names.size(); ++place) fetched_[names[place]] = answer.values[place];
    std::erase_if(wanted_, [&](const Oid& name) { return fetched_.contains(name); });
    asked_s_.reset();
  });
}

}  // namespace greenveil
