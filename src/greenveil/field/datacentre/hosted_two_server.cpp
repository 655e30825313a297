#include <array>
#include <deque>

#include "greenveil/datacentre/leader.hpp"
#include "greenveil/field/datacentre/hosted_round.hpp"
#include "greenveil/field/mqtt/broker_setup.hpp"
#include "greenveil/field/noise_time.hpp"
#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil {
namespace {

/// Reports close with the first request to the helper. The second is the same bytes, in case of a loss.
constexpr std::array<double, 2> kAskHelperS = {0.35, 0.6};
constexpr double kGiveUpS = 0.8;
/// After too many forgeries, a junction's reports wait, and are checked this many at a time between the
/// others'.
constexpr size_t kCheckedInATurn = 100;
constexpr size_t kMostBytesWaiting = size_t{16} << 20;

class HostedTwoServer : public HostedRound {
 public:
  HostedTwoServer(const Setup& setup, const two_server::Offer& offer, Random& noise)
      : junction_(setup.id.junction),
        leader_(setup.keys, setup.trust, setup.id, setup.query, offer,
                kMaxPacketBytes - kRoomForFramingBytes) {
    const NoiseTime time(setup.query.cells.size());
    leader_.draw_noise(noise);
  }

  [[nodiscard]] const Bytes& invitation() const override { return leader_.invitation(); }

  void receive(ByteView reply) override {
    if (forgeries_ >= kMostRefusalsInARound) {
      expect(waiting_.size() < kMaxReports && (bytes_waited_ += reply.size()) <= kMostBytesWaiting,
             "too frequent");
      waiting_.emplace_back(reply.begin(), reply.end());
      return;
    }
    const Leader::Receipt receipt = leader_.receive(reply);
    forgeries_ += static_cast<size_t>(receipt == Leader::Receipt::kForged);
    expect(receipt != Leader::Receipt::kForged, "not authentic");
    expect(receipt != Leader::Receipt::kDropped, "malformed, repeated, late or past the limit");
  }

  void hear_helper(ByteView answer) override { leader_.finish(answer); }

  bool advance(double elapsed_s, std::vector<Publication>& outgoing) override {
    for (size_t count = 0; count < kCheckedInATurn && !waiting_.empty(); ++count, waiting_.pop_front())
      leader_.receive(waiting_.front());
    if (!leader_.ended() && requests_ < kAskHelperS.size() && is_due(kAskHelperS[requests_], elapsed_s)) {
      ++requests_;
      if (const std::optional<Bytes>& request = leader_.close())
        outgoing.push_back({topics::of(junction_, topics::kHelperRequest), *request});
    }
    return !leader_.ended() && !is_due(kGiveUpS, elapsed_s);
  }

  std::optional<Release> take_release() override { return leader_.take_release(); }

  [[nodiscard]] const char* failure() const override {
    return leader_.ended() ? "the helper's answer is impossible" : "the helper did not answer";
  }
  [[nodiscard]] size_t rejected() const override { return leader_.rejected() + waiting_.size(); }

 private:
  std::string junction_;
  Leader leader_;
  std::deque<Bytes> waiting_;
  size_t bytes_waited_ = 0;
  size_t requests_ = 0;
  size_t forgeries_ = 0;
};

}  // namespace

std::unique_ptr<HostedRound> host_two_server(const HostedRound::Setup& setup, const two_server::Offer& offer,
                                             Random& noise) {
  return std::make_unique<HostedTwoServer>(setup, offer, noise);
}

}  // namespace greenveil
