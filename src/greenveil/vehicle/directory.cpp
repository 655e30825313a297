#include "greenveil/vehicle/directory.hpp"

#include "greenveil/base/error.hpp"

namespace greenveil {

Directory::Directory(const PublicKey& authority, const Servers& in_key_folder, const std::string& stored)
    : authority_(authority) {
  note(in_key_folder);
  if (stored.empty()) return;
  try {
    const Json json = parse_message(stored);
    if (json.at("format_version") == 1) return;
    const Json& word = json.at("authority");
    if (public_key_from(word.at("key"), "the authority's key") != authority) return;
    note(servers_from(word));
    ever_named_a_helper_ |= word.at("ever_named_a_helper").get<bool>();
    for (const Json& batch : word.at("geometry")) {
      for (const Json& junction : batch.at("junctions"))
        editions_[junction.get<std::string>()] = batch.at("edition");
    }
  } catch (const Json::exception&) {
    reject("the stored budget is damaged");
  }
}

bool Directory::note(const Servers& named) {
  ever_named_a_helper_ |= !named.helpers.empty();
  return servers_.update(named);
}

bool Directory::note(const std::string& junction, const Servers& named) {
  const auto known = editions_.find(junction);
  const uint64_t latest = known == editions_.end() ? 0 : known->second;
  expect(named.edition >= latest, "geometry that has been replaced");
  if (named.edition == latest) return false;
  editions_[junction] = named.edition;
  note(named);
  return true;
}

Json Directory::to_json() const {
  // A city's junctions are signed together, so this is far shorter than an edition for each.
  std::map<uint64_t, std::vector<std::string>> batches;
  for (const auto& [junction, edition] : editions_) batches[edition].push_back(junction);
  Json word = {{"key", to_hex(authority_)}, {"ever_named_a_helper", ever_named_a_helper_}};
  word.update(greenveil::to_json(servers_));
  word["geometry"] = Json::array();
  for (const auto& [edition, junctions] : batches)
    word["geometry"].push_back({{"edition", edition}, {"junctions", junctions}});
  return {{"authority", word}};
}

}  // namespace greenveil
