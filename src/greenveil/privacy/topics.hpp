#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "greenveil/privacy/secure/wire.hpp"

// Where messages travel on a broker. No topic names a vehicle, or lasts for one.

namespace greenveil {

struct Publication {
  std::string topic;
  Bytes payload;
  bool retained = false;
};

namespace topics {

constexpr std::string_view kJunctionPrefix = "greenveil/j-";

constexpr std::string_view kGeometry = "geometry";             ///< From the authority, signed and retained.
constexpr std::string_view kSignal = "signal";                 ///< From the control centre: the lights.
constexpr std::string_view kQuery = "query";                   ///< From the control centre.
constexpr std::string_view kRelease = "release";               ///< To the control centre.
constexpr std::string_view kRound = "round";                   ///< To all vehicles: invitations and rosters.
constexpr std::string_view kReply = "reply";                   ///< From vehicles.
constexpr std::string_view kCredentials = "member/all";        ///< To all vehicles, ahead of a roster.
constexpr std::string_view kHelperRequest = "helper-request";  ///< From the data centre.
constexpr std::string_view kHelperAnswer = "helper-answer";    ///< To the data centre.

/// From the authority, signed as geometry is, and retained: the keys of the servers.
constexpr std::string_view kServers = "greenveil/servers";
constexpr std::string_view kHelperOffer = "greenveil/helper/offer";

constexpr std::string_view kEnrolRequest = "greenveil/enrol/request";
constexpr std::string_view kEnrolGrants = "greenveil/enrol/grant/";

[[nodiscard]] inline std::string of(std::string_view junction, std::string_view kind) {
  return std::string(kJunctionPrefix).append(junction).append("/").append(kind);
}

[[nodiscard]] inline std::string of_every_junction(std::string_view kind) {
  return std::string("greenveil/+/").append(kind);
}

/// To whoever has that place on the committee of the present round.
[[nodiscard]] inline std::string of_member(std::string_view junction, size_t place) {
  return of(junction, "member/" + std::to_string(place));
}

/// From one control centre to a neighbour's. The broker lets only `from` write it, and only `to` read it.
[[nodiscard]] inline std::string of_news(std::string_view to, std::string_view from) {
  return of(to, "news/j-").append(from);
}

/// The junction, if `topic` is that kind of topic.
[[nodiscard]] inline std::optional<std::string> junction_in(std::string_view topic, std::string_view kind) {
  if (!topic.starts_with(kJunctionPrefix)) return std::nullopt;
  topic.remove_prefix(kJunctionPrefix.size());
  const size_t slash = topic.find('/');
  if (slash == std::string_view::npos || topic.substr(slash + 1) != kind) return std::nullopt;
  return std::string(topic.substr(0, slash));
}

}  // namespace topics
}  // namespace greenveil
