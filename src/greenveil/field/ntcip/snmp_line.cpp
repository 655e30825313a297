#include "greenveil/field/ntcip/snmp_line.hpp"

#include <poll.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "greenveil/field/ntcip/snmp_session.hpp"

namespace greenveil {
namespace {

/// A whole poll fits one packet, so that it is of one moment and half as likely to be lost.
constexpr size_t kMostObjectsAPacket = 36;
/// Of NTCIP's objects, so many fit the 484 bytes that every agent must manage. Some drop more in silence.
constexpr size_t kSafeObjectsAPacket = 18;
constexpr size_t kLargeTries = 10;
/// An answer that comes later than this is of no use.
constexpr double kForgetAfterS = 5;
constexpr double kLeastPatienceS = 0.1;
constexpr double kReopenAfterS = 5;
constexpr int kMostAnswersAtOnce = 256;

}  // namespace

struct SnmpLine::State {
  struct Request {
    int command = SNMP_MSG_GET;
    std::vector<Oid> names;
    SnmpLine::Listener listener;
    SnmpLine::Answer answer;
    size_t outstanding = 0;  ///< Objects.
  };

  struct Packet {
    std::shared_ptr<Request> request;
    std::vector<size_t> places;  ///< Among the request's names.
    double sent_s = 0;
  };

  bool open() {
    if (session || (opened_s && std::abs(now_s - *opened_s) < kReopenAfterS)) return session != nullptr;
    opened_s = now_s;
    try {
      session = open_session(agent, access, 0);
      snmp_sess_session(session.get())->timeout = static_cast<long>(1e6 * kForgetAfterS);
      fault.reset();
    } catch (const SnmpFailure& failure) {
      fault = failure.what();
    }
    return session != nullptr;
  }

  void start(Request request) {
    std::vector<size_t> places(request.names.size());
    std::iota(places.begin(), places.end(), 0);
    request.outstanding = places.size();
    send(std::make_shared<Request>(std::move(request)), places);
  }

  void send(const std::shared_ptr<Request>& request, const std::vector<size_t>& places) {
    if (places.size() > kSafeObjectsAPacket && !takes_large && ++large_tries > kLargeTries)
      objects_a_packet = std::min(objects_a_packet, kSafeObjectsAPacket);
    for (size_t first = 0; first < places.size() && open(); first += objects_a_packet) {
      Packet packet{request, {}, now_s};
      Pdu pdu(snmp_pdu_create(request->command), snmp_free_pdu);
      for (size_t index = first; index < std::min(places.size(), first + objects_a_packet); ++index) {
        const size_t place = packet.places.emplace_back(places[index]);
        add_variable(*pdu, request->names[place], request->answer.values[place]);
      }
      const int id = snmp_sess_async_send(session.get(), pdu.get(), on_event, this);
      if (id == 0) {
        fault = snmp_api_errstring(snmp_sess_session(session.get())->s_snmp_errno);
        return;
      }
      [[maybe_unused]] const netsnmp_pdu* owned_by_session = pdu.release();
      fault.reset();
      packets[id] = std::move(packet);
      has_sent = true;
    }
  }

  static int on_event(int operation, netsnmp_session* /*session*/, int id, netsnmp_pdu* pdu, void* state) {
    if (operation == NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE && pdu->command == SNMP_MSG_RESPONSE)
      static_cast<State*>(state)->arrived.emplace_back(id, Pdu(snmp_clone_pdu(pdu), snmp_free_pdu));
    return 1;
  }

  void hear(Packet packet, const netsnmp_pdu& response) {
    constexpr double kSmoothing = 0.25;
    round_trip_s += kSmoothing * (now_s - packet.sent_s - round_trip_s);
    takes_large |= packet.places.size() > kSafeObjectsAPacket;
    Request& request = *packet.request;
    if (request.outstanding == 0) return;
    if (response.errstat == SNMP_ERR_TOOBIG && packet.places.size() > 1) {
      objects_a_packet = std::min(objects_a_packet, (packet.places.size() + 1) / 2);
      return send(packet.request, packet.places);
    }
    if (request.command == SNMP_MSG_GET && response.errstat == SNMP_ERR_NOSUCHNAME &&
        response.errindex >= 1 && std::cmp_less_equal(response.errindex, packet.places.size())) {
      // Version 1 fails the whole packet for one missing object.
      packet.places.erase(packet.places.begin() + response.errindex - 1);
      --request.outstanding;
      send(packet.request, packet.places);
    } else {
      take_values(packet, response);
    }
    if (request.outstanding == 0) request.listener(request.answer);
  }

  static void take_values(const Packet& packet, const netsnmp_pdu& response) {
    Request& request = *packet.request;
    if (response.errstat != SNMP_ERR_NOERROR)
      request.answer.refusal = snmp_errstring(static_cast<int>(response.errstat));
    const netsnmp_variable_list* variable = response.variables;
    for (size_t index = 0; index < packet.places.size() && !request.answer.refusal; ++index) {
      const size_t place = packet.places[index];
      if (variable == nullptr ||
          Oid(variable->name, variable->name + variable->name_length) != request.names[place]) {
        request.answer.refusal = "an answer to another question";
      } else {
        request.answer.values[place] = value_of(*variable);
        variable = variable->next_variable;
      }
    }
    request.outstanding = request.answer.refusal ? 0 : request.outstanding - packet.places.size();
  }

  Address agent;
  SnmpAccess access;
  std::map<int, Packet> packets = {};  ///< By request id.
  std::vector<std::pair<int, Pdu>> arrived = {};
  SnmpSession session{nullptr, snmp_sess_close};
  std::optional<double> opened_s = {};
  std::optional<std::string> fault = {};
  double now_s = 0;
  double round_trip_s = 0;
  size_t objects_a_packet = kMostObjectsAPacket;
  size_t large_tries = 0;
  bool takes_large = false;
  bool has_sent = false;
};

SnmpLine::SnmpLine(Address agent, SnmpAccess access)
    : state_(new State{std::move(agent), std::move(access)}) {}

SnmpLine::~SnmpLine() = default;

void SnmpLine::receive(double now_s) {
  State& state = *state_;
  state.now_s = now_s;
  state.has_sent = false;
  if (!state.session) return;
  pollfd watched{descriptor(), POLLIN, 0};
  for (int count = 0; count < kMostAnswersAtOnce && poll(&watched, 1, 0) > 0; ++count) {
    fd_set readable;
    FD_ZERO(&readable);
    FD_SET(watched.fd, &readable);
    snmp_sess_read(state.session.get(), &readable);
  }
  snmp_sess_timeout(state.session.get());
  std::erase_if(state.packets,
                [&](const auto& entry) { return std::abs(now_s - entry.second.sent_s) > kForgetAfterS; });
  for (const auto& [id, response] : std::exchange(state.arrived, {})) {
    auto entry = state.packets.extract(id);
    if (entry && response) state.hear(std::move(entry.mapped()), *response);
  }
}

void SnmpLine::get(const std::vector<Oid>& names, Listener listener) {
  state_->start({SNMP_MSG_GET, names, std::move(listener), {std::vector<SnmpValue>(names.size())}});
}

void SnmpLine::set(const SnmpWrites& values, Listener listener) {
  State::Request request{SNMP_MSG_SET, {}, std::move(listener)};
  for (const auto& [name, value] : values) {
    request.names.push_back(name);
    request.answer.values.emplace_back(value);
  }
  state_->start(std::move(request));
}

double SnmpLine::patience_s() const { return std::max(kLeastPatienceS, 1.4 * state_->round_trip_s); }
size_t SnmpLine::objects_a_packet() const { return state_->objects_a_packet; }
bool SnmpLine::has_sent() const { return state_->has_sent; }
const std::optional<std::string>& SnmpLine::fault() const { return state_->fault; }

int SnmpLine::descriptor() const {
  return state_->session ? snmp_sess_transport(state_->session.get())->sock : -1;
}

}  // namespace greenveil
