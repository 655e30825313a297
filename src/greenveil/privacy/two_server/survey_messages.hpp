#pragma once

#include "greenveil/privacy/two_server/binding.hpp"
#include "greenveil/privacy/two_server/window.hpp"

// The messages of a survey. A vehicle's report is that of a live round. Whatever reads one throws BadMessage.

namespace greenveil::two_server {

constexpr uint8_t kSurveyVersion = 1;

/// A window has a sum for each helper's store that has served it, and another after each that was lost.
constexpr size_t kMaxSumsInAWindow = 16;

/// In the order sent.
enum class SurveyType : uint8_t {
  kOffer = 1,   ///< From the helper, signed: the key of its present run, and the name of its store.
  kWindow,      ///< From the leader to vehicles at the junction, signed.
  kInvitation,  ///< From the leader to vehicles that hold a report, signed: the window and both keys.
  kBatch,       ///< To the helper: the invitation, the sum to add to, and the helper's part of each report.
  kVerdicts,    ///< To the leader: which reports hold.
  kClosing,     ///< To the helper, signed: asks for its share of a sum.
  kShare,       ///< To the leader, signed: that share, with the noise.
};

/// None unless it starts as a survey's message of this version does.
[[nodiscard]] std::optional<SurveyType> survey_type_of(ByteView message);

/// As in a live round, the secret half of `key` lives only in the memory of one run.
struct SurveyOffer {
  PublicKey helper{};
  PublicKey key{};
  Digest store{};  ///< The same for all runs that keep their sums in one place.
  uint32_t last_slot = 0;
  Signature signature{};
};

[[nodiscard]] SurveyOffer signed_by(const SigningKey& helper, SurveyOffer offer);

/// Passes only if one of `helpers` signed it, for that slot or later.
void check_offer(const SurveyOffer& offer, std::span<const PublicKey> helpers, uint32_t slot, Trust& trust);

[[nodiscard]] Bytes encode(const SurveyOffer& offer);
[[nodiscard]] SurveyOffer decode_survey_offer(ByteView message);

[[nodiscard]] Bytes announce(const Window& window, const SigningKey& centre);
[[nodiscard]] Window open_announcement(ByteView message, Trust& trust);

struct Collection {
  uint32_t time_s = 0;
  uint32_t slot = 0;  ///< Whose credentials count. In the field it is the time.
  PublicKey leader_key{};
  SurveyOffer offer;
  Window window;
};

/// A collection round's invitation, and what its parties derive from it.
class CollectionTerms : public Binding {
 public:
  CollectionTerms(const Collection& collection, const SigningKey& centre);
  [[nodiscard]] static CollectionTerms open(ByteView message, Trust& trust);

  [[nodiscard]] const Collection& collection() const { return collection_; }

 private:
  CollectionTerms(Collection collection, Bytes message);

  Collection collection_;
};

/// Where one of a window's sums stands.
struct SumMark {
  uint8_t number = 0;
  Digest last_batch{};  ///< The digest of the last that the leader has added, or zeros.

  bool operator==(const SumMark&) const = default;
};

struct Batch {
  SumMark onto;
  std::vector<Forwarded> reports;
};

[[nodiscard]] Bytes seal_batch(const Batch& batch, const CollectionTerms& terms, BoxKey& leader);
/// Its views point into the message.
[[nodiscard]] Request decode_batch(ByteView message);
[[nodiscard]] Batch open_batch(const Request& request, const CollectionTerms& terms, BoxKey& helper);

/// Prio3's message for each report, or none if it is rejected.
using ReportVerdicts = std::vector<std::optional<prio3::Seed>>;

/// With no verdicts, the helper does not have the sum as the leader has it.
[[nodiscard]] Bytes seal_verdicts(const std::optional<ReportVerdicts>& verdicts, const CollectionTerms& terms,
                                  BoxKey& helper);
[[nodiscard]] std::optional<ReportVerdicts> open_verdicts(ByteView message, size_t reports,
                                                          const CollectionTerms& terms, BoxKey& leader);

struct Closing {
  Digest window{};
  Digest store{};
  SumMark sum;
};

[[nodiscard]] Bytes sign_closing(const Closing& closing, const SigningKey& centre);
[[nodiscard]] Closing open_closing(ByteView message, Trust& trust);

struct ClosedShare {
  Closing of;
  prio3::Vector noisy_share;  ///< Empty if the helper does not have the sum as the leader has it.
};

[[nodiscard]] Bytes sign_share(const ClosedShare& share, const SigningKey& helper);
[[nodiscard]] ClosedShare open_closed_share(ByteView message, std::span<const PublicKey> helpers,
                                            Trust& trust);

/// A count, and so many elements.
void put_vector(Writer& writer, const prio3::Vector& vector);
[[nodiscard]] prio3::Vector get_vector(Reader& reader);

}  // namespace greenveil::two_server
