#include "greenveil/privacy/secure/query_wire.hpp"

#include <cmath>

#include "greenveil/base/error.hpp"
#include "greenveil/privacy/secure/round_shape.hpp"

namespace greenveil {
namespace {

constexpr size_t kMaxLinks = 1024;

double get_finite(Reader& reader) {
  const auto value = reader.get<double>();
  expect(std::isfinite(value), "a number that is not finite");
  return value;
}

template <typename Enum>
Enum get_enum(Reader& reader, Enum last) {
  const auto value = reader.get<uint8_t>();
  expect(value <= static_cast<uint8_t>(last), "an unknown kind of cell");
  return static_cast<Enum>(value);
}

}  // namespace

void put_round(Writer& writer, const RoundId& round) {
  writer.put_count(round.junction.size()).append(bytes_of(round.junction)).put(round.number).put(round.slot);
}

RoundId get_round(Reader& reader) {
  std::string junction(text_of(reader.view(reader.count(kMaxJunctionIdBytes))));
  const auto number = reader.get<uint64_t>();
  const auto slot = reader.get<uint32_t>();
  return {std::move(junction), number, slot};
}

void put_query(Writer& writer, const Query& query) {
  writer.put(query.epsilon).put(query.jam_spacing_m).put(query.queued_below_mps).put(query.sensitivity);
  writer.put_count(query.cells.size());
  for (const Cell& cell : query.cells) {
    writer.put(cell.measure)
        .put(cell.motion)
        .put(cell.bound)
        .put(cell.origin_s)
        .put(cell.unit)
        .put(cell.from_s)
        .put(cell.to_s);
    writer.put_count(cell.links.size());
    for (const uint16_t link : cell.links) writer.put(link);
  }
}

Query get_query(Reader& reader, void (*validate)(const Query&)) {
  Query query{{}, get_finite(reader), get_finite(reader), get_finite(reader), reader.get<uint64_t>()};
  query.cells.resize(reader.count(kMaxCells));
  for (Cell& cell : query.cells) {
    cell = {get_enum(reader, Measure::kArrivalTime),
            {},
            get_enum(reader, Motion::kQueued),
            get_finite(reader),
            get_finite(reader),
            get_finite(reader),
            get_finite(reader),
            get_finite(reader)};
    cell.links.resize(reader.count(kMaxLinks));
    for (uint16_t& link : cell.links) link = reader.get<uint16_t>();
  }
  try {
    validate(query);
  } catch (const InputError& error) {
    throw BadMessage(error.what());
  }
  return query;
}

}  // namespace greenveil
