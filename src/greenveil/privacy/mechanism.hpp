#pragma once

#include <optional>
#include <string>
#include <vector>

namespace greenveil {

/// How answers become sums.
enum class Mechanism {
  kExact,      ///< Secret sharing with no noise.
  kPaper,      ///< Algorithm 1 of Tan and Yang.
  kSecure,     ///< Holds against the data centre, colluders and dropouts.
  kTwoServer,  ///< Holds if the data centre or the helper is honest, from one vehicle up.
};

/// In the order of the enumerators.
[[nodiscard]] const std::vector<std::string>& mechanism_names();
[[nodiscard]] std::string mechanism_name(std::optional<Mechanism> mechanism);

/// Secure or two-server, by its name. Throws InputError for any other.
[[nodiscard]] Mechanism budgeted_mechanism_named(const std::string& name);

/// Whether vehicles pay for their answers from a budget, and so fall silent once it is spent.
[[nodiscard]] constexpr bool has_a_budget(Mechanism mechanism) {
  return mechanism == Mechanism::kSecure || mechanism == Mechanism::kTwoServer;
}

}  // namespace greenveil
