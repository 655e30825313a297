// A plugin for Mosquitto, whose access lists cannot tell a retained message from any other. Without it, any
// vehicle could fill the broker's memory with retained replies to junctions that it makes up.

#include <mosquitto.h>
#include <mosquitto_broker.h>
#include <mosquitto_plugin.h>

#include <algorithm>
#include <string_view>

namespace {

constexpr int kPluginVersion = 5;

/// The authority retains geometry. It is `kEnrolUser` in the access list.
constexpr std::string_view kMayRetain = "enrol";

int refuse_retained(int /*event*/, void* data, void* /*context*/) {
  const auto* check = static_cast<const mosquitto_evt_acl_check*>(data);
  if (check->access != MOSQ_ACL_WRITE || !check->retain) return MOSQ_ERR_PLUGIN_DEFER;
  const char* user = mosquitto_client_username(check->client);
  return user != nullptr && user == kMayRetain ? MOSQ_ERR_PLUGIN_DEFER : MOSQ_ERR_ACL_DENIED;
}

}  // namespace

int mosquitto_plugin_version(int count, const int* supported) {
  return std::count(supported, supported + count, kPluginVersion) > 0 ? kPluginVersion : -1;
}

int mosquitto_plugin_init(mosquitto_plugin_id_t* id, void** context, mosquitto_opt* /*options*/,
                          int /*count*/) {
  *context = id;
  return mosquitto_callback_register(id, MOSQ_EVT_ACL_CHECK, refuse_retained, nullptr, nullptr);
}

int mosquitto_plugin_cleanup(void* context, mosquitto_opt* /*options*/, int /*count*/) {
  return mosquitto_callback_unregister(static_cast<mosquitto_plugin_id_t*>(context), MOSQ_EVT_ACL_CHECK,
                                       refuse_retained, nullptr);
}
