#include "greenveil/helper/verification.hpp"

#include <set>

namespace greenveil {
namespace {

using namespace two_server;

/// Adds the report to `buckets` and returns Prio3's message, if it holds.
std::optional<prio3::Seed> verify_and_add(const Binding& terms, const prio3::Seed& verify_key,
                                          const Forwarded& report, ByteView input_share,
                                          prio3::Vector& buckets) {
  const prio3::Histogram& histogram = terms.histogram();
  try {
    const prio3::Histogram::Pending own =
        histogram.start(verify_key, kHelper, report.head.nonce, report.head.public_share, input_share);
    const prio3::Seed message =
        histogram.combine(std::array<ByteView, 2>{report.verifier_share, own.verifier_share});
    prio3::Histogram::finish(own, message);
    // The sum leaves with the verdicts, so a report that the leader's last step would reject must go now.
    if (message != histogram.message_for(report.head.public_share)) return std::nullopt;
    prio3::add_to(buckets, own.output_share);
    return message;
  } catch (const prio3::Rejected&) {
    return std::nullopt;
  }
}

}  // namespace

Verified verify_reports(const Binding& terms, BoxKey& key, const std::vector<Forwarded>& reports) {
  const Secret<prio3::kSeedBytes> verify_key = terms.verify_key(kHelper, key);
  Verified verified{{}, prio3::Vector(terms.histogram().length())};
  std::set<PublicKey> senders;
  for (const Forwarded& report : reports) {
    std::optional<prio3::Seed>& message = verified.messages.emplace_back();
    try {
      const prio3::Octets share = terms.open_share(kHelper, key, report.head, report.helper_box);
      // A copy would count its vehicle twice under noise that is sized for once.
      if (senders.insert(report.head.sender).second)
        message = verify_and_add(terms, verify_key.bytes, report, share, verified.buckets);
    } catch (const BadMessage&) {
      message.reset();
    }
    if (message) ++verified.accepted;
  }
  return verified;
}

}  // namespace greenveil
