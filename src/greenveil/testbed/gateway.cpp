#include "greenveil/testbed/gateway.hpp"

#include "greenveil/field/enrol/key_folder.hpp"

namespace greenveil {

Gateway::Gateway(Deployment& deployment, const VehiclePolicy& policy, uint64_t seed)
    : deployment_(deployment),
      policy_(policy),
      seed_(seed),
      anchors_(read_anchors(deployment.access("vehicle").keys)),
      trust_(std::make_shared<Trust>(anchors_.authority, anchors_.centre)),
      link_(deployment.access("vehicle")),
      losses_(seed, "loss") {}

OnBoardUnit& Gateway::add(const std::string& name) {
  Random random(seed_, "vehicle " + name);
  const SigningKey identity(draw_key_seed(random));
  deployment_.authority().registry().add(name, identity.public_key());
  units_[name] = std::make_unique<OnBoardUnit>(OnBoardUnit::Setup{
      identity, anchors_, policy_, "", [](const std::string&) {}, std::move(random), trust_});
  for (const auto& [topic, payload] : geometry_) unit(name).receive(topic, payload, 0);
  return unit(name);
}

void Gateway::step(double now_s) {
  for (const Publication& message : link_.poll(now_s)) {
    if (tap) tap(message);
    if (topics::junction_in(message.topic, topics::kGeometry)) geometry_[message.topic] = message.payload;
    for (const auto& [name, unit] : units_) {
      if (!is_lost()) unit->receive(message.topic, message.payload, now_s);
    }
  }
  if (!link_.connected()) return;
  std::set<std::string> wanted = {topics::of_every_junction(topics::kGeometry)};
  std::vector<Publication> publications;
  for (const auto& [name, unit] : units_) {
    std::ranges::move(unit->outgoing(now_s), std::back_inserter(publications));
    wanted.merge(unit->standing_topics());
    wanted.merge(unit->round_topics());
    wanted.merge(unit->survey_topics());
  }
  link_.subscribe_only(wanted);
  for (const Publication& publication : publications) {
    if (tap) tap(publication);
    if (!is_lost()) link_.publish(publication);
  }
}

}  // namespace greenveil
