#include "greenveil/field/mqtt/broker_setup.hpp"

#include <pwd.h>
#include <unistd.h>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/field/enrol/key_folder.hpp"

namespace greenveil {
namespace {

constexpr const char* kPlugin = "greenveil-broker-plugin.so";

constexpr const char* kAccessRules =
    R"(# Greenveil's access rules, version 5. Whatever is not listed is denied.

user vehicle
topic read greenveil/servers
topic read greenveil/+/geometry
topic read greenveil/+/signal
topic read greenveil/+/round
topic read greenveil/+/member/+
topic write greenveil/+/reply
topic read greenveil/+/survey-window
topic read greenveil/+/survey-round
topic write greenveil/+/survey-report
topic write greenveil/enrol/request
topic read greenveil/enrol/grant/+
topic deny greenveil/+/priority-request/+
topic deny greenveil/+/priority-status

user datacentre
topic read greenveil/+/query
topic read greenveil/+/reply
topic write greenveil/+/round
topic write greenveil/+/member/+
topic write greenveil/+/release
topic read greenveil/servers
topic read greenveil/helper/offer
topic write greenveil/+/helper-request
topic read greenveil/+/helper-answer
topic read greenveil/+/signal
topic write greenveil/+/survey-window
topic write greenveil/+/survey-round
topic read greenveil/+/survey-report
topic read greenveil/helper/survey-offer
topic write greenveil/+/survey-request
topic read greenveil/+/survey-answer

user helper
topic read greenveil/servers
topic write greenveil/helper/offer
topic read greenveil/+/helper-request
topic write greenveil/+/helper-answer
topic write greenveil/helper/survey-offer
topic read greenveil/+/survey-request
topic write greenveil/+/survey-answer

user enrol
topic read greenveil/enrol/request
topic write greenveil/enrol/grant/+
topic write greenveil/+/geometry
topic write greenveil/servers
topic write greenveil/revoked-public-vehicles

# A control centre is named j-ID, and reaches its own junction alone, but for news in its own name.
pattern write greenveil/%u/query
pattern write greenveil/%u/signal
pattern read greenveil/%u/release
pattern write greenveil/+/news/%u
pattern read greenveil/%u/news/+
pattern read greenveil/%u/priority-request/+
pattern write greenveil/%u/priority-status

# A public vehicle is named p-OPERATOR:NAME, and asks under that name alone.
pattern write greenveil/+/priority-request/%u

# For every client that is not denied them above. Mosquitto warns that they name no user, which is meant.
pattern read greenveil/+/geometry
pattern read greenveil/+/priority-status
pattern read greenveil/revoked-public-vehicles
)";

}  // namespace

std::string control_user(const std::string& junction) { return "j-" + junction; }

std::optional<std::filesystem::path> find_broker_plugin() {
  const std::filesystem::path programs = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const std::filesystem::path& folder : {programs, programs.parent_path() / "lib" / "greenveil"}) {
    if (std::filesystem::exists(folder / kPlugin)) return folder / kPlugin;
  }
  return std::nullopt;
}

void write_broker_setup(const std::filesystem::path& folder, const Address& listen) {
  const std::string place = std::filesystem::absolute(folder).lexically_normal();
  const std::string plugin = find_broker_plugin().value_or("");
  if ((place + plugin).find_first_of("\r\n") != std::string::npos)
    reject("the broker's folder, or this program's, has a line break in its name");
  const passwd* owner = getpwuid(geteuid());
  write_privately(folder / "access.acl", kAccessRules);
  write_atomically(
      folder / kBrokerConfiguration,
      fmt::format(R"(# Mosquitto for Greenveil, version 2.
listener {1} {2}
tls_version tlsv1.3
cafile {0}/{3}
certfile {0}/{4}
keyfile {0}/{5}
crlfile {0}/{8}
require_certificate true
use_identity_as_username true
allow_anonymous false
acl_file {0}/access.acl

# Only the authority may retain a message.
{9}

max_packet_size {6}
max_queued_messages 20000
max_keepalive 60
set_tcp_nodelay true

# Nothing about a client is kept or logged.
persistence false
connection_messages false
log_type error
log_type warning

# The owner of the keys. This counts only if Mosquitto is started as root.
user {7}
)",
                  place, listen.port, listen.host, kAuthorityCertificate, kCertificate, kCertificateKey,
                  kMaxPacketBytes, owner != nullptr ? owner->pw_name : "mosquitto", kRevocationList,
                  plugin.empty() ? "# The plugin for that was not built." : "plugin " + plugin));
}

}  // namespace greenveil
