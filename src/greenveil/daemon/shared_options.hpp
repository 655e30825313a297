#pragma once

#include "greenveil/cli/command_line.hpp"
#include "greenveil/field/release_filter.hpp"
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

/// What a role with a store is told to print instead of serving.
struct StoreReading {
  std::string show;
  Parameters settings;

  /// None if nothing is to be shown. Throws InputError.
  [[nodiscard]] std::optional<ReleaseFilter> filter() const;
};

/// Adds --show, which takes one of `views`, and --id, --from, --to and --limit.
void add_reading_options(Command& command, StoreReading& reading, const std::vector<std::string>& views);

}  // namespace greenveil
