#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "greenveil/field/service/address.hpp"

namespace greenveil {

constexpr size_t kMaxPacketBytes = size_t{1} << 20;
constexpr const char* kBrokerConfiguration = "mosquitto.conf";

/// The names in clients' certificates, which the access rules go by. All private vehicles share one.
constexpr const char* kVehicleUser = "vehicle";
constexpr const char* kDatacentreUser = "datacentre";
constexpr const char* kHelperUser = "helper";
constexpr const char* kEnrolUser = "enrol";
[[nodiscard]] std::string control_user(const std::string& junction);

/// The plugin that keeps anyone but the authority from retaining messages. None if it was not built.
[[nodiscard]] std::optional<std::filesystem::path> find_broker_plugin();

/// Writes Mosquitto's configuration and access rules into the broker's key folder.
void write_broker_setup(const std::filesystem::path& folder, const Address& listen);

}  // namespace greenveil
