#include "greenveil/field/service/lockstep.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <array>
#include <system_error>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

constexpr double kLongestTurnS = 60;
constexpr int kMostPasses = 200;

Descriptor open_socket(const std::filesystem::path& path, decltype(&connect) attach) {
  sockaddr_un address{AF_UNIX, {}};
  if (path.native().size() >= sizeof address.sun_path)
    reject("{}: too long a path for a socket", path.string());
  path.native().copy(address.sun_path, sizeof address.sun_path);
  Descriptor opened(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0));
  if (attach(opened.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot use the clock at " + path.string());
  return opened;
}

bool readable(const Descriptor& socket, double wait_s) {
  pollfd watched{socket.number(), POLLIN, 0};
  return poll(&watched, 1, static_cast<int>(1000 * wait_s)) > 0;
}

}  // namespace

ClockFollower::ClockFollower(const std::filesystem::path& socket, const std::string& role)
    : socket_(open_socket(socket, connect)) {
  send(descriptor(), role.data(), role.size(), MSG_NOSIGNAL);
}

std::optional<Tick> ClockFollower::next() const {
  std::array<double, 2> words{};
  if (recv(descriptor(), words.data(), sizeof words, 0) != sizeof words) return std::nullopt;
  return Tick{words[0], words[1] != 0};
}

void ClockFollower::finish(const TurnTaken& turn) const {
  send(descriptor(), &turn, sizeof turn, MSG_NOSIGNAL);
}

ClockLeader::ClockLeader(const std::filesystem::path& socket) : listener_(open_socket(socket, bind)) {
  listen(listener_.number(), 16);
}

bool ClockLeader::admit(double wait_s) {
  if (!readable(listener_, wait_s)) return false;
  Descriptor follower(accept4(listener_.number(), nullptr, nullptr, SOCK_CLOEXEC));
  std::array<char, 64> role{};
  if (!readable(follower, kLongestTurnS) || recv(follower.number(), role.data(), role.size() - 1, 0) <= 0)
    return false;
  followers_.emplace(role.data(), Follower{std::move(follower)});
  return true;
}

bool ClockLeader::tick(const Tick& tick) {
  bool any_published = false;
  bool any_asked = false;
  for (int pass = 0; pass == 0 || (any_asked && pass < kMostPasses); ++pass) {
    const std::array<double, 2> words = {tick.now_s, pass == 0 && tick.after_traffic ? 1.0 : 0.0};
    any_asked = false;
    std::erase_if(followers_, [](const auto& entry) { return entry.second.gone; });
    for (auto& [role, follower] : followers_) {
      TurnTaken& turn = follower.last_turn;
      if (pass > 0 && !turn.asked && !turn.answers) continue;
      send(follower.socket.number(), words.data(), sizeof words, MSG_NOSIGNAL);
      if (!readable(follower.socket, kLongestTurnS))
        throw std::runtime_error(role + " has stopped answering");
      turn = {};
      follower.gone = recv(follower.socket.number(), &turn, sizeof turn, 0) != sizeof turn;
      any_published |= turn.published;
      any_asked |= turn.asked;
    }
  }
  return any_published;
}

}  // namespace greenveil
