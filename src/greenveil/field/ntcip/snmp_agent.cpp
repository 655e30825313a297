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
  u_char type = ASN_NULL;  ///< Or one of SNMP's exceptions, if there is no value.

  [[nodiscard]] bool missing() const { return std::holds_alternative<std::monostate>(value); }
};

struct RequestOutcome {
  std::vector<Binding> bindings;
  long error = SNMP_ERR_NOERROR;
  size_t culprit = 0;  ///< Counted from 1.
};

u_char wire_type(const SnmpObject& object) {
  constexpr std::array<u_char, 4> kTypes = {ASN_INTEGER, ASN_COUNTER, ASN_OCTET_STR, ASN_OBJECT_ID};
  return kTypes[static_cast<size_t>(object.type)];
}

Binding binding_of(const netsnmp_variable_list& variable) {
  const Oid name(variable.name, variable.name + variable.name_length);
  if (variable.type != ASN_OBJECT_ID) return {name, value_of(variable), variable.type};
  return {name, dotted({variable.val.objid, variable.val.objid + variable.val_len / sizeof(oid)}),
          ASN_OBJECT_ID};
}

void add_binding(netsnmp_pdu& pdu, const Binding& binding) {
  const Oid& name = binding.name;
  if (binding.type == ASN_OBJECT_ID) {
    const Oid value = oid_from("an object", std::get<std::string>(binding.value));
    snmp_pdu_add_variable(&pdu, name.data(), name.size(), ASN_OBJECT_ID, value.data(),
                          value.size() * sizeof(oid));
  } else if (binding.type == ASN_COUNTER) {
    snmp_pdu_add_variable(&pdu, name.data(), name.size(), ASN_COUNTER, &std::get<long>(binding.value),
                          sizeof(long));
  } else {
    add_variable(pdu, name, binding.value, binding.type);
  }
}

Binding exactly(const SnmpObjects& objects, const Oid& name) {
  if (const auto found = objects.find(name); found != objects.end()) {
    Binding binding{name, found->second.get(), wire_type(found->second)};
    if (binding.missing()) binding.type = SNMP_NOSUCHINSTANCE;
    return binding;
  }
  const Oid column(name.begin(), name.end() - (name.empty() ? 0 : 1));
  const auto sibling = objects.upper_bound(column);
  const bool known = sibling != objects.end() && sibling->first.size() == name.size() &&
                     std::equal(column.begin(), column.end(), sibling->first.begin());
  return {name, {}, known ? u_char{SNMP_NOSUCHINSTANCE} : u_char{SNMP_NOSUCHOBJECT}};
}

Binding next_after(const SnmpObjects& objects, const Oid& name) {
  for (auto next = objects.upper_bound(name); next != objects.end(); ++next) {
    Binding binding{next->first, next->second.get(), wire_type(next->second)};
    if (!binding.missing()) return binding;
  }
  return {name, {}, SNMP_ENDOFMIBVIEW};
}

RequestOutcome read_objects(const SnmpObjects& objects, const netsnmp_pdu& request,
                            const std::vector<Binding>& asked) {
  RequestOutcome outcome;
  for (const Binding& binding : asked) {
    outcome.bindings.push_back(
        (request.command == SNMP_MSG_GET ? exactly : next_after)(objects, binding.name));
    if (request.version == SNMP_VERSION_1 && outcome.bindings.back().missing())
      return {{}, SNMP_ERR_NOSUCHNAME, outcome.bindings.size()};
  }
  return outcome;
}

RequestOutcome read_in_bulk(const SnmpObjects& objects, const netsnmp_pdu& request,
                            const std::vector<Binding>& asked) {
  RequestOutcome outcome = read_objects(objects, request, asked);
  std::vector<Binding>& bindings = outcome.bindings;
  const size_t repeaters = asked.size() - std::clamp<long>(request.non_repeaters, 0, std::ssize(asked));
  if (request.max_repetitions <= 0) bindings.resize(asked.size() - repeaters);
  for (long round = 1;
       round < request.max_repetitions && repeaters > 0 && bindings.size() + repeaters <= kMostVariables;
       ++round) {
    if (repeaters == 1 && bindings.back().missing()) break;
    for (size_t column = 0; column < repeaters; ++column)
      bindings.push_back(next_after(objects, bindings[bindings.size() - repeaters].name));
  }
  return outcome;
}

/// As v2c has it.
long error_in_writing(const SnmpObjects& objects, const Binding& binding, size_t manager) {
  const auto found = objects.find(binding.name);
  if (found == objects.end()) return SNMP_ERR_NOCREATION;
  const SnmpObject& object = found->second;
  if (!object.set) return SNMP_ERR_NOTWRITABLE;
  if (binding.type != wire_type(object)) return SNMP_ERR_WRONGTYPE;
  const auto fits = [&](long size) { return size >= object.least && size <= object.most; };
  if (const long* number = std::get_if<long>(&binding.value); number != nullptr && !fits(*number))
    return SNMP_ERR_WRONGVALUE;
  if (binding.type == ASN_OCTET_STR && !fits(std::ssize(std::get<std::string>(binding.value))))
    return SNMP_ERR_WRONGLENGTH;
  if (binding.type == ASN_OBJECT_ID && std::ranges::count(std::get<std::string>(binding.value), '.') == 0)
    return SNMP_ERR_WRONGVALUE;
  // NTCIP asks for badValue by name, so v2c gets it too.
  constexpr std::array<long, 4> kErrors = {SNMP_ERR_NOERROR, SNMP_ERR_BADVALUE, SNMP_ERR_GENERR,
                                           SNMP_ERR_NOACCESS};
  return object.refusal ? kErrors[static_cast<size_t>(object.refusal(binding.value, manager))]
                        : SNMP_ERR_NOERROR;
}

long as_in_v1(long error) {
  if (error == SNMP_ERR_GENERR) return error;
  const bool no_name =
      error == SNMP_ERR_NOCREATION || error == SNMP_ERR_NOTWRITABLE || error == SNMP_ERR_NOACCESS;
  return no_name ? SNMP_ERR_NOSUCHNAME : SNMP_ERR_BADVALUE;
}

RequestOutcome write_objects(const SnmpObjects& objects, const netsnmp_pdu& request,
                             const std::vector<Binding>& asked, size_t manager) {
  for (size_t place = 1; place <= asked.size(); ++place) {
    const long error = error_in_writing(objects, asked[place - 1], manager);
    // NTCIP blames a transaction's genErr on no one variable.
    if (error != SNMP_ERR_NOERROR)
      return {{},
              request.version == SNMP_VERSION_1 ? as_in_v1(error) : error,
              error == SNMP_ERR_GENERR ? 0 : place};
  }
  for (const Binding& binding : asked) objects.at(binding.name).set(binding.value, manager);
  return {asked};
}

/// After an error, it repeats the request's variables.
Pdu response_to(netsnmp_pdu& request, const RequestOutcome& outcome) {
  Pdu response(snmp_clone_pdu(&request), snmp_free_pdu);
  if (!response) throw std::bad_alloc();
  response->command = SNMP_MSG_RESPONSE;
  response->flags &= ~static_cast<u_long>(UCD_MSG_FLAG_EXPECT_RESPONSE);
  response->errstat = outcome.error;
  response->errindex = static_cast<long>(outcome.culprit);
  if (outcome.error == SNMP_ERR_NOERROR) snmp_free_varbind(std::exchange(response->variables, nullptr));
  for (const Binding& binding : outcome.bindings) add_binding(*response, binding);
  return response;
}

}  // namespace

struct SnmpAgent::State {
  void receive(netsnmp_pdu& request) {
    const int command = request.command;
    const bool known = command == SNMP_MSG_GET || command == SNMP_MSG_GETNEXT || command == SNMP_MSG_SET ||
                       (command == SNMP_MSG_GETBULK && request.version == SNMP_VERSION_2c);
    const bool spoken =
        request.version == SNMP_VERSION_1 || (request.version == SNMP_VERSION_2c && !limits.v1_only);
    // Comparing digests does not show how much of a guess was right.
    const auto community =
        std::ranges::find(communities, digest_of({request.community, request.community_len}));
    if (!known || !spoken || community == communities.end()) {
      ++refused;
      return;
    }
    ++answered;
    response = respond(request, community - communities.begin());
  }

  Pdu respond(netsnmp_pdu& request, size_t manager) const {
    std::vector<Binding> asked;
    for (const netsnmp_variable_list* variable = request.variables; variable != nullptr;
         variable = variable->next_variable)
      asked.push_back(binding_of(*variable));
    if (asked.size() > kMostVariables) return too_big(request);
    if (request.command == SNMP_MSG_SET) {
      if (!fits(*response_to(request, {{}, SNMP_ERR_TOOBIG}))) return too_big(request);
      return response_to(request, write_objects(objects, request, asked, manager));
    }
    const bool in_bulk = request.command == SNMP_MSG_GETBULK;
    for (RequestOutcome outcome = (in_bulk ? read_in_bulk : read_objects)(objects, request, asked);;
         outcome.bindings.pop_back()) {
      if (Pdu whole = response_to(request, outcome); fits(*whole)) return whole;
      if (!in_bulk || outcome.bindings.size() <= 1) return too_big(request);
    }
  }

  Pdu too_big(netsnmp_pdu& request) const {
    Pdu refusal = response_to(request, {{}, SNMP_ERR_TOOBIG});
    if (request.version != SNMP_VERSION_1 || !fits(*refusal))
      snmp_free_varbind(std::exchange(refusal->variables, nullptr));
    return refusal;
  }

  [[nodiscard]] bool fits(netsnmp_pdu& pdu) const {
    size_t room = SNMP_MIN_MAX_LEN;
    size_t length = 0;
    // Net-SNMP grows the buffer, and fills it from its end.
    auto* packet = static_cast<u_char*>(malloc(room));
    const bool built =
        packet != nullptr && snmp_build(&packet, &room, &length, snmp_sess_session(session.get()), &pdu) == 0;
    free(packet);
    return built && length <= limits.largest_packet;
  }

  AgentLimits limits;
  std::vector<Digest> communities;
  SnmpObjects objects;
  std::unique_ptr<void, decltype(&snmp_sess_close)> session{nullptr, snmp_sess_close};
  Pdu response{nullptr, snmp_free_pdu};
  size_t answered = 0;
  size_t refused = 0;
};

SnmpAgent::SnmpAgent(const Address& listen, const std::vector<std::string>& communities, AgentLimits limits)
    : state_(new State{limits}) {
  for (const std::string& community : communities)
    state_->communities.push_back(digest_of(bytes_of(community)));
  start_snmp();
  const std::string place = (listen.is_ipv6() ? "udp6:" : "udp:") + listen.text();
  netsnmp_transport* transport = netsnmp_transport_open_server("greenveil", place.c_str());
  if (transport == nullptr) throw std::runtime_error("cannot listen for SNMP on " + listen.text());
  netsnmp_session settings;
  snmp_sess_init(&settings);
  settings.version = SNMP_DEFAULT_VERSION;
  settings.callback_magic = state_.get();
  settings.callback = [](int operation, netsnmp_session*, int, netsnmp_pdu* request, void* state) {
    if (operation == NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE) static_cast<State*>(state)->receive(*request);
    return 1;
  };
  state_->session.reset(snmp_sess_add(&settings, transport, nullptr, nullptr));
  if (!state_->session) throw std::runtime_error("cannot start an SNMP agent");
}

SnmpAgent::~SnmpAgent() = default;

void SnmpAgent::offer(SnmpObjects objects) { state_->objects = std::move(objects); }

bool SnmpAgent::has_request() const {
  pollfd watched{descriptor(), POLLIN, 0};
  return poll(&watched, 1, 0) > 0;
}

SnmpAgent::Answer SnmpAgent::serve_one() {
  if (!has_request()) return nullptr;
  fd_set readable;
  FD_ZERO(&readable);
  FD_SET(descriptor(), &readable);
  snmp_sess_read(state_->session.get(), &readable);
  if (!state_->response) return nullptr;
  return [session = state_->session.get(), response = std::make_shared<Pdu>(std::move(state_->response))] {
    netsnmp_pdu* sent = response->release();
    if (sent != nullptr && snmp_sess_send(session, sent) == 0) snmp_free_pdu(sent);
  };
}

void SnmpAgent::drop_one() {
  char first = 0;
  recv(descriptor(), &first, 1, MSG_DONTWAIT);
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
