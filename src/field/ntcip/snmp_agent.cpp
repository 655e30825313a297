#include "greenveil/field/ntcip/snmp_agent.hpp"

#include <poll.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "greenveil/field/ntcip/net_snmp.hpp"
#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostVariables = 256;

struct Binding {
  Oid name;
  SnmpValue value;
  u_char missing = ASN_NULL;
};

struct Outcome {
  std::vector<Binding> bindings;
  long error = SNMP_ERR_NOERROR;
  size_t culprit = 0;  ///< Counted from 1.
};

Binding next_after(const SnmpObjects& objects, const Oid& name) {
  const auto next = objects.upper_bound(name);
  return next == objects.end() ? Binding{name, {}, SNMP_ENDOFMIBVIEW}
                               : Binding{next->first, next->second.get()};
}

Outcome read_objects(const SnmpObjects& objects, const netsnmp_pdu& request,
                     const std::vector<Binding>& asked) {
  Outcome outcome;
  for (const Binding& binding : asked) {
    const auto found = objects.find(binding.name);
    outcome.bindings.push_back(request.command != SNMP_MSG_GET ? next_after(objects, binding.name)
                               : found == objects.end()        ? Binding{binding.name, {}, SNMP_NOSUCHOBJECT}
                                                               : Binding{binding.name, found->second.get()});
    if (request.version == SNMP_VERSION_1 && outcome.bindings.back().missing != ASN_NULL)
      return {{}, SNMP_ERR_NOSUCHNAME, outcome.bindings.size()};
  }
  return outcome;
}

Outcome read_in_bulk(const SnmpObjects& objects, const netsnmp_pdu& request,
                     const std::vector<Binding>& asked) {
  Outcome outcome = read_objects(objects, request, asked);
  std::vector<Binding>& bindings = outcome.bindings;
  const size_t repeaters = asked.size() - std::clamp<long>(request.non_repeaters, 0, std::ssize(asked));
  if (request.max_repetitions <= 0) bindings.resize(asked.size() - repeaters);
  for (long round = 1;
       round < request.max_repetitions && repeaters > 0 && bindings.size() + repeaters <= kMostVariables;
       ++round) {
    if (repeaters == 1 && bindings.back().missing == SNMP_ENDOFMIBVIEW) break;
    for (size_t column = 0; column < repeaters; ++column)
      bindings.push_back(next_after(objects, bindings[bindings.size() - repeaters].name));
  }
  return outcome;
}

Outcome write_objects(const SnmpObjects& objects, const netsnmp_pdu& request,
                      const std::vector<Binding>& asked) {
  const bool old = request.version == SNMP_VERSION_1;
  for (size_t place = 1; place <= asked.size(); ++place) {
    const auto found = objects.find(asked[place - 1].name);
    const long* value = std::get_if<long>(&asked[place - 1].value);
    if (found == objects.end()) return {{}, old ? SNMP_ERR_NOSUCHNAME : SNMP_ERR_NOCREATION, place};
    if (!found->second.set) return {{}, old ? SNMP_ERR_NOSUCHNAME : SNMP_ERR_NOTWRITABLE, place};
    if (value == nullptr) return {{}, old ? SNMP_ERR_BADVALUE : SNMP_ERR_WRONGTYPE, place};
    if (*value < 0 || *value > found->second.most)
      return {{}, old ? SNMP_ERR_BADVALUE : SNMP_ERR_WRONGVALUE, place};
  }
  for (const Binding& binding : asked) objects.at(binding.name).set(std::get<long>(binding.value));
  return {asked};
}

}  // namespace

struct SnmpAgent::State {
  void respond(netsnmp_pdu& request) {
    const int command = request.command;
    const bool known = command == SNMP_MSG_GET || command == SNMP_MSG_GETNEXT || command == SNMP_MSG_SET ||
                       (command == SNMP_MSG_GETBULK && request.version == SNMP_VERSION_2c);
    // Comparing digests does not show how much of a guess was right.
    if (!known || request.version == SNMP_VERSION_3 ||
        digest_of({request.community, request.community_len}) != community) {
      ++refused;
      return;
    }
    ++answered;
    std::vector<Binding> asked;
    for (const netsnmp_variable_list* variable = request.variables; variable != nullptr;
         variable = variable->next_variable)
      asked.push_back({{variable->name, variable->name + variable->name_length}, value_of(*variable)});
    const auto serve = command == SNMP_MSG_SET       ? write_objects
                       : command == SNMP_MSG_GETBULK ? read_in_bulk
                                                     : read_objects;
    const Outcome outcome =
        asked.size() > kMostVariables ? Outcome{{}, SNMP_ERR_TOOBIG} : serve(objects, request, asked);

    netsnmp_pdu* response = snmp_clone_pdu(&request);
    if (response == nullptr) return;
    response->command = SNMP_MSG_RESPONSE;
    response->flags &= ~static_cast<u_long>(UCD_MSG_FLAG_EXPECT_RESPONSE);
    response->errstat = outcome.error;
    response->errindex = static_cast<long>(outcome.culprit);
    if (outcome.error == SNMP_ERR_NOERROR) snmp_free_varbind(std::exchange(response->variables, nullptr));
    for (const Binding& binding : outcome.bindings)
      add_variable(*response, binding.name, binding.value, binding.missing);
    if (snmp_sess_send(session.get(), response) == 0) snmp_free_pdu(response);
  }

  Digest community{};
  SnmpObjects objects;
  std::unique_ptr<void, decltype(&snmp_sess_close)> session{nullptr, snmp_sess_close};
  size_t answered = 0;
  size_t refused = 0;
};

SnmpAgent::SnmpAgent(const Address& listen, const std::string& community, SnmpObjects objects)
    : state_(new State{digest_of(bytes_of(community)), std::move(objects)}) {
  start_snmp();
  const std::string place = (listen.is_ipv6() ? "udp6:" : "udp:") + listen.text();
  netsnmp_transport* transport = netsnmp_transport_open_server("greenveil", place.c_str());
  if (transport == nullptr) throw std::runtime_error("cannot listen for SNMP on " + listen.text());
  netsnmp_session settings;
  snmp_sess_init(&settings);
  settings.version = SNMP_DEFAULT_VERSION;
  settings.callback_magic = state_.get();
  settings.callback = [](int operation, netsnmp_session*, int, netsnmp_pdu* request, void* state) {
    if (operation == NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE) static_cast<State*>(state)->respond(*request);
    return 1;
  };
  state_->session.reset(snmp_sess_add(&settings, transport, nullptr, nullptr));
  if (!state_->session) throw std::runtime_error("cannot start an SNMP agent");
}

SnmpAgent::~SnmpAgent() = default;

void SnmpAgent::answer_one() {
  pollfd watched{descriptor(), POLLIN, 0};
  if (poll(&watched, 1, 0) <= 0) return;
  fd_set readable;
  FD_ZERO(&readable);
  FD_SET(descriptor(), &readable);
  snmp_sess_read(state_->session.get(), &readable);
}

int SnmpAgent::descriptor() const { return snmp_sess_transport(state_->session.get())->sock; }

int SnmpAgent::port() const {
  // The port is in the same place in both kinds of address.
  sockaddr_in6 address{};
  socklen_t size = sizeof address;
  getsockname(descriptor(), reinterpret_cast<sockaddr*>(&address), &size);
  return ntohs(address.sin6_port);
}

size_t SnmpAgent::answered() const { return state_->answered; }
size_t SnmpAgent::refused() const { return state_->refused; }

}  // namespace greenveil
