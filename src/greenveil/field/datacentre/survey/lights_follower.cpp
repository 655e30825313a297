#include "greenveil/field/datacentre/survey/lights_follower.hpp"

#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/vehicle/signal_message.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostBytes = size_t{32} << 10;
/// The state comes every second. After a longer gap, a change could have gone unseen.
constexpr double kLongestSilenceOfLightsS = 3;

bool is_numbered(HeadState state, uint64_t number) { return number == static_cast<uint64_t>(state); }

}  // namespace

std::string LightsFollower::state_in(ByteView message) const {
  expect(message.size() <= kMostBytes, "oversized");
  try {
    const Json json = parse_message(text_of(message));
    expect(json.at("format_version") == 1, "a signal state of another version");
    std::string state;
    for (const std::string& name : link_names_) {
      const uint64_t number = json.at("movements").at(name).get_ref<const Json::number_unsigned_t&>();
      if (is_numbered(HeadState::kUnavailable, number)) return "";
      state +=
          is_numbered(HeadState::kPermissiveGreen, number) || is_numbered(HeadState::kProtectedGreen, number)
              ? 'G'
              : 'r';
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
  if (seconds < 0 || seconds > kLongestSilenceOfLightsS) state_.clear();
  Shown shown{std::exchange(before_, state_), std::exchange(state_, std::move(state)), seconds};
  return shown.state.empty() ? std::nullopt : std::optional(std::move(shown));
}

}  // namespace greenveil
