#include "greenveil/privacy/mechanism.hpp"

#include "greenveil/base/text.hpp"

namespace greenveil {

const std::vector<std::string>& mechanism_names() {
  static const std::vector<std::string> names = {"exact", "paper", "secure", "two-server"};
  return names;
}

std::string mechanism_name(std::optional<Mechanism> mechanism) {
  return mechanism ? mechanism_names()[static_cast<size_t>(*mechanism)] : "none";
}

Mechanism budgeted_mechanism_named(const std::string& name) {
  const std::vector choices = {mechanism_name(Mechanism::kSecure), mechanism_name(Mechanism::kTwoServer)};
  return choice_among("mechanism", name, choices) == 0 ? Mechanism::kSecure : Mechanism::kTwoServer;
}

}  // namespace greenveil
