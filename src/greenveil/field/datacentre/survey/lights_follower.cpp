#include "greenveil/field/datacentre/survey/lights_follower.hpp"

#include <utility>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostBytes = size_t{32} << 10;
/// The state comes every second. After a longer gap, a change could have gone unseen.
constexpr double kLongestGapS = 3;

// SAE J2735's numbers.
constexpr uint64_t kUnavailable = 0;
constexpr uint64_t kPermissiveGreen = 5;
constexpr uint64_t kProtectedGreen = 6;

}  // namespace

std::string LightsFollower::state_in(ByteView message) const {
  expect(message.size() <= kMostBytes, "oversized");
  try {
    const Json json = parse_message(text_of(message));
    expect(json.at("format_version") == 1, "a signal state of another version");
    std::string state;
    for (const std::string& name : link_names_) {
      const uint64_t number = json.at("movements").at(name).get_ref<const Json::number_unsigned_t&>();
      if (number == kUnavailable) return "";
      state += number == kPermissiveGreen || number == kProtectedGreen ? 'G' : 'r';
    }
    return state;
  } catch (const InputError&) {
    throw BadMessage("not JSON");
  } catch (const Json::exception&) {
    throw BadMessage("not the signal state of the junction that is surveyed");
  }
}

std::optional<LightsFollower::Shown> LightsFollower::hear(ByteView message, double now_s) {
  std::string state = state_in(message);
  const double seconds = now_s - std::exchange(heard_s_, now_s);
  if (seconds < 0 || seconds > kLongestGapS) state_.clear();
  Shown shown{std::exchange(before_, state_), std::exchange(state_, std::move(state)), seconds};
  return shown.state.empty() ? std::nullopt : std::optional(std::move(shown));
}

}  // namespace greenveil
