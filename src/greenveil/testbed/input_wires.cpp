#include "greenveil/testbed/input_wires.hpp"

#include <string_view>
#include <utility>

#include "greenveil/field/cabinet/mib/object_tree.hpp"

namespace greenveil {
namespace {

void add_changes(DetectorMask changed, DetectorMask on, Oid (*input)(unsigned long), SnmpWrites& values) {
  for (unsigned long group = 1; changed != 0; ++group, changed >>= 8, on >>= 8) {
    if ((changed & 0xFF) != 0) values.emplace_back(input(group), static_cast<long>(on & 0xFF));
  }
}

}  // namespace

void InputWires::load(const RoadInputs& inputs) {
  // By departures, from the first tenth: off, on, or as it is at the end of the second.
  constexpr std::array<std::string_view, 3> kShapes = {"eeeeeeeeee", "0000eeeeee", "001100eeee"};
  loops_ = {};
  for (const auto& [number, reading] : inputs.loops) {
    const std::string_view shape = kShapes[std::min(reading.departures, kShapes.size() - 1)];
    for (size_t place = 0; place < shape.size(); ++place) {
      if (shape[place] == '1' || (shape[place] == 'e' && reading.occupied))
        loops_[(place + 1) % loops_.size()] |= detector_bit(number);
    }
  }
  buttons_ = inputs.buttons;
}

void InputWires::play(int tenth, SnmpClient& wiring) {
  const DetectorMask loops = loops_[tenth];
  const DetectorMask buttons = tenth >= 1 && tenth <= 5 ? buttons_ : 0;
  SnmpWrites values;
  add_changes(std::exchange(loops_on_, loops) ^ loops, loops, loop_wires, values);
  add_changes(std::exchange(buttons_on_, buttons) ^ buttons, buttons, button_wires, values);
  if (!values.empty()) wiring.set(values);
}

}  // namespace greenveil
