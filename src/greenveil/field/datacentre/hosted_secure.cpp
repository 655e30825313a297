#include <array>

#include "greenveil/datacentre/secure_centre.hpp"
#include "greenveil/field/datacentre/hosted_round.hpp"
#include "greenveil/privacy/notices.hpp"

namespace greenveil {
namespace {

/// When joining, shares, endorsements and totals close. A step that is complete closes sooner.
constexpr std::array<double, 4> kDeadlinesS = {0.2, 0.6, 0.7, 0.8};

class HostedSecure : public HostedRound {
 public:
  HostedSecure(const Setup& setup, const Tolerance& tolerance)
      : junction_(setup.id.junction),
        cells_(setup.query.cells.size()),
        centre_(setup.keys, setup.trust, setup.id, setup.query, tolerance) {}

  [[nodiscard]] const Bytes& invitation() const override { return centre_.invitation(); }

  void receive(ByteView reply) override {
    expect(centre_.dropped_messages() < kMostRefusalsInARound, "too frequent");
    expect(centre_.receive(reply), "not authentic, repeated or out of turn");
  }

  bool advance(double elapsed_s, std::vector<Publication>& outgoing) override {
    if (!is_due(kDeadlinesS.at(step_), elapsed_s) && !centre_.step_complete()) return true;
    std::vector<SecureCentre::Outgoing> next = centre_.close_step();
    const std::vector<Credential> others =
        step_++ == 0 ? centre_.other_credentials() : std::vector<Credential>();
    if (!others.empty())
      outgoing.push_back({topics::of(junction_, topics::kCredentials), encode_credentials(others)});
    for (auto& [place, message] : next) {
      outgoing.push_back(
          {place ? topics::of_member(junction_, *place) : topics::of(junction_, topics::kRound),
           std::move(message)});
    }
    return !next.empty();
  }

  std::optional<Release> take_release() override {
    return centre_.joined() == 0 ? empty_release(cells_) : centre_.take_release();
  }

  [[nodiscard]] const char* failure() const override { return "too many vehicles were lost, or one lied"; }
  [[nodiscard]] size_t rejected() const override { return centre_.dropped_messages(); }

 private:
  std::string junction_;
  size_t cells_;
  SecureCentre centre_;
  size_t step_ = 0;
};

}  // namespace

std::unique_ptr<HostedRound> host_secure(const HostedRound::Setup& setup, const Tolerance& tolerance) {
  return std::make_unique<HostedSecure>(setup, tolerance);
}

}  // namespace greenveil
