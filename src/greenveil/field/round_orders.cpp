#include "greenveil/field/round_orders.hpp"

#include <cmath>

#include "greenveil/base/error.hpp"
#include "greenveil/base/json.hpp"
#include "greenveil/privacy/secure/query_wire.hpp"
#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil {
namespace {

constexpr std::array<uint8_t, 2> kOrderMagic = {'G', 'Q'};
/// An order that names no mechanism is written as version 1, which every data centre reads.
constexpr uint8_t kPlainOrder = 1;
constexpr uint8_t kOrderWithMechanism = 2;
constexpr int kOutcomeVersion = 1;

Release release_from(const Json& json, const Query& query) {
  const Json& values = json.at("sums");
  expect(json.at("vehicles").is_number_unsigned() && values.is_array() && values.size() == query.cells.size(),
         "not a release of this query");
  const size_t vehicles = json["vehicles"];
  if (vehicles == 0) return empty_release(values.size());
  std::vector<int64_t> sums;
  for (const Json& value : values) {
    const double units = value.get<double>() / query.cells[sums.size()].unit;
    expect(std::abs(units) < 1e18, "an impossible sum");
    sums.push_back(std::llround(units));
  }
  if (json.value("mechanism", "") == mechanism_name(Mechanism::kTwoServer)) {
    std::optional<Release> release = two_server_release(sums, query, vehicles);
    expect(release && vehicles <= kMaxReports, "an impossible sum");
    return std::move(*release);
  }
  const double shares = json.at("noise_shares");
  expect(vehicles <= kMaxRoster && shares >= 1 && shares <= static_cast<double>(vehicles),
         "an impossible roster");
  // Only the survivors and the honest among them bear on a release.
  const RoundShape shape{
      vehicles, vehicles - static_cast<size_t>(std::llround(static_cast<double>(vehicles) / shares))};
  expect(plausible(sums, query, shape), "an impossible sum");
  return secure_release(sums, query, shape, vehicles);
}

}  // namespace

Bytes encode(const RoundOrder& order) {
  Writer writer;
  writer.put(kOrderMagic).put(order.mechanism ? kOrderWithMechanism : kPlainOrder);
  put_query(writer.put(order.round), order.query);
  if (order.mechanism) writer.put(static_cast<uint8_t>(*order.mechanism));
  return writer.take();
}

RoundOrder decode_order(ByteView message) {
  expect(message.size() <= kMaxOrderBytes, "oversized");
  Reader reader(message);
  expect(reader.get<std::array<uint8_t, 2>>() == kOrderMagic, "not a query");
  const auto version = reader.get<uint8_t>();
  expect(version == kPlainOrder || version == kOrderWithMechanism, "not a query of this version");
  RoundOrder order{reader.get<uint32_t>(), get_query(reader)};
  if (version == kOrderWithMechanism) {
    order.mechanism = static_cast<Mechanism>(reader.get<uint8_t>());
    expect(has_a_budget(*order.mechanism), "a mechanism that is not for the field");
  }
  reader.finish();
  return order;
}

Bytes encode_outcome(uint32_t round, const std::optional<Release>& release, Mechanism mechanism) {
  Json json = {{"format_version", kOutcomeVersion}, {"round", round}, {"released", release.has_value()}};
  if (release) {
    json.update({{"mechanism", mechanism_name(mechanism)},
                 {"vehicles", release->vehicles},
                 {"noise_shares", release->sums.front().noise.polya_shape}});
    for (const NoisySum& sum : release->sums) json["sums"].push_back(sum.value);
  }
  const std::string text = to_text(json, -1);
  return {text.begin(), text.end()};
}

std::optional<Release> decode_outcome(ByteView message, const RoundOrder& order) {
  expect(message.size() <= kMaxOrderBytes, "oversized");
  try {
    const Json json = parse_message(text_of(message));
    expect(json.at("format_version") == kOutcomeVersion && json.at("round") == order.round,
           "of another round");
    return json.at("released") == true ? std::optional(release_from(json, order.query)) : std::nullopt;
  } catch (const InputError&) {
    throw BadMessage("not JSON");
  } catch (const Json::exception&) {
    throw BadMessage("not a release");
  }
}

}  // namespace greenveil
