#include "greenveil/formats/field_sites.hpp"

#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/site/crosswalks.hpp"

namespace greenveil {

std::vector<Site> read_field_sites(const std::filesystem::path& path, std::vector<std::string>* dropped) {
  std::vector<Site> sites = read_sites(path);
  for (Site& site : sites) {
    if (drop_pedestrians(site) && dropped != nullptr) dropped->push_back(site.id);
  }
  return sites;
}

}  // namespace greenveil
