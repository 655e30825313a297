#pragma once

#include "greenveil/cli/command_line.hpp"
#include "greenveil/field/service/service.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// What every role is told.
struct SharedOptions {
  ServiceOptions service;
  BrokerAccess broker;
  std::vector<Site> sites;

  /// Throws InputError if no key folder was given.
  [[nodiscard]] const BrokerAccess& keyed_broker() const;

  /// Throws InputError unless exactly one was given.
  [[nodiscard]] const Site& only_site() const;
};

/// Adds --junction, --http and --clock.
void add_service_options(Command& command, SharedOptions& options, const std::string& junction_help);

/// Adds --broker and --keys.
void add_broker_options(Command& command, SharedOptions& options, const std::string& keys_help);

}  // namespace greenveil
