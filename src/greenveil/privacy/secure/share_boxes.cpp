#include "greenveil/privacy/secure/share_boxes.hpp"

#include "greenveil/privacy/secure/shamir.hpp"

namespace greenveil {

ShareBoxes::ShareBoxes(const Query& query, const RoundShape& shape, const Digest& context)
    : field_(field_for(query, shape)),
      cells_(query.cells.size()),
      derived_(shape.quorum - 1),
      context_(context) {}

size_t ShareBoxes::box_bytes(size_t member) const { return offset(member + 1) - offset(member); }

size_t ShareBoxes::offset(size_t member) const {
  return member * kSealBytes + (member > derived_ ? member - derived_ : 0) * cells_ * field_.element_bytes();
}

Elements ShareBoxes::derive(BoxKey& own, const PublicKey& peer, const Digest& label) const {
  Random stream = own.shared_stream(peer, label);
  Elements share(cells_);
  for (uint64_t& element : share) element = field_.draw(stream);
  return share;
}

Bytes ShareBoxes::seal(const Elements& secret, BoxKey& sender, size_t place,
                       const std::vector<Credential>& committee) const {
  std::vector<Digest> labels;
  std::vector<Elements> shares;
  for (size_t member = 0; member < committee.size(); ++member) {
    labels.push_back(label_of(context_, MessageType::kShares, place, member));
    if (member < derived_) shares.push_back(derive(sender, committee[member].key, labels.back()));
  }
  shares = shamir_share(field_, secret, std::move(shares), committee.size());
  Writer boxes;
  for (size_t member = 0; member < committee.size(); ++member) {
    boxes.append(sender.seal(committee[member].key, labels[member],
                             member < derived_ ? Bytes() : encode(shares[member], field_)));
  }
  return boxes.take();
}

Elements ShareBoxes::open(ByteView box, const PublicKey& sender, size_t place, BoxKey& own,
                          size_t member) const {
  const Digest label = label_of(context_, MessageType::kShares, place, member);
  const Bytes plain = own.open(sender, label, box);
  return member < derived_ ? derive(own, sender, label) : decode_elements(plain, field_, cells_);
}

}  // namespace greenveil
