#include <cstdlib>

#include "fuzz/edits.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/field/control/priority/request_board.hpp"
#include "greenveil/field/control/priority/request_gate.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "support/public_vehicles.hpp"

namespace greenveil::test {
namespace {

const SigningKey kAuthority = key_named("authority");
const Asker kBus(kAuthority, "12", PublicRole::kBus);
const Publication kGenuine = kBus.sent(kBus.request(kMiddayS));

std::string_view first_line(ByteView message) {
  return text_of(message).substr(0, text_of(message).find('\n'));
}

/// Nothing made without the keys may be admitted. Returns whether it had the form of a request.
bool check_gate(const Bytes& bytes) {
  RequestGate gate("reference", kAuthority.public_key(), 0);
  try {
    (void)gate.admit({kGenuine.topic, bytes}, kMiddayS);
  } catch (const RefusedRequest& refusal) {
    return refusal.cause != RefusalCause::kMalformed && refusal.cause != RefusalCause::kOversized;
  }
  if (first_line(bytes) != first_line(kGenuine.payload)) std::abort();
  return true;
}

/// A vehicle can sign anything, so whatever decodes must be safe to file and to echo.
void check_board(const Bytes& bytes) {
  static const Site site = reference_site();
  static const Junction junction = junction_of(site);
  RequestDesk desk(junction);
  RequestBoard board(site);
  board.take(decode_signal_request(bytes), &desk, kMiddayS);
  (void)decode_signal_status(encode(board.status(&desk, "commanding", true, kMiddayS).value()));
}

void check_vehicles_input(const Bytes& edits) {
  static const Bytes status =
      encode(SignalStatus{"reference", kMiddayS, 1, "shadow", {{"metro:12", kBus.request(kMiddayS).terms}}});
  constexpr std::string_view kFix =
      R"({"x_m": 1, "y_m": 2, "speed_mps": 3, "stop_ahead_m": 40, "dwell_s": 15, "priority": true})";
  try {
    if (edits.size() % 2 == 0) (void)decode_signal_status(changed(status, edits));
    if (edits.size() % 2 == 1) (void)public_fix_from(text_of(changed(bytes_of(kFix), edits)));
  } catch (const InputError&) {
    return;
  }
}

}  // namespace
}  // namespace greenveil::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace greenveil;
  const Bytes input(data, data + size);
  const Bytes edited = test::changed(test::kGenuine.payload, input);
  for (const Bytes& bytes : {input, edited}) {
    if (test::check_gate(bytes)) test::check_board(bytes);
  }
  test::check_vehicles_input(input);
  return 0;
}
