#pragma once

#include <deque>
#include <map>

#include "greenveil/field/datacentre/survey/hosted_window.hpp"
#include "greenveil/field/datacentre/survey/survey_options.hpp"
#include "greenveil/field/datacentre/survey/survey_store.hpp"
#include "greenveil/field/mqtt/broker_link.hpp"
#include "greenveil/field/named_servers.hpp"
#include "greenveil/field/service/file_lock.hpp"

namespace greenveil {

/// The data centre service's part in surveys: the one that it is asked for, and any in its store that are
/// unfinished.
class SurveyHost {
 public:
  /// The references must outlive it.
  SurveyHost(const SurveyOptions& options, const std::filesystem::path& store, const NamedServers& named,
             BrokerLink& link, Metrics& metrics);
  ~SurveyHost();
  SurveyHost(const SurveyHost&) = delete;
  SurveyHost& operator=(const SurveyHost&) = delete;

  /// Call once, before the rest. Throws InputError if the survey that was asked for cannot be run.
  void start(double now_s);

  void advance(double now_s);

  /// Passes over what is not a survey's. Throws BadMessage.
  void take(const Publication& message, double now_s);

  /// Throws BadMessage if vehicles that have paid for the survey cannot pay this for a live answer. They
  /// would all say *nothing*, and the road would look empty.
  void check_live_price(const std::string& junction, double epsilon, double now_s);

 private:
  struct Signal {
    LightsFollower lights;
    std::deque<HostedWindow> windows;
    bool has_warned_of_price = false;
  };

  struct HeardOffer {
    two_server::SurveyOffer offer;
    double heard_s = 0;
  };

  void add_planned(const SurveyPlan& plan, double now_s);
  void host(FieldSurvey survey, double now_s);
  void begin_second(double now_s, std::vector<Publication>& outgoing);
  void hear_offer(ByteView message, double now_s);
  void hear_helper(Signal& signal, ByteView message);
  void store_watches();
  [[nodiscard]] Signal* signal_in(const std::string& topic, std::string_view kind);

  const SurveyOptions& options_;
  std::filesystem::path file_;
  const NamedServers& named_;
  BrokerLink& link_;
  SurveyStore store_;
  std::optional<Descriptor> lock_;
  HostedWindow::Means means_;
  std::map<Digest, HeardOffer> offers_;  ///< By store.
  std::map<std::string, Signal> signals_;
  uint32_t slot_ = 0;
};

}  // namespace greenveil
