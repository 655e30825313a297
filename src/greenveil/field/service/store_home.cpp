#include "greenveil/field/service/store_home.hpp"

#include <unistd.h>

#include <array>
#include <fstream>

#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {
namespace {

std::string home_of(const std::filesystem::path& file) {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  std::string machine;
  std::ifstream("/etc/machine-id") >> machine;
  // A machine's id is not to be stored in the clear.
  return to_hex(digest_of(
      bytes_of(machine + "\n" + host.data() + "\n" + std::filesystem::weakly_canonical(file).string())));
}

}  // namespace

bool is_at_home(Database& database, const std::filesystem::path& file) {
  return !database.first_row("SELECT 1 FROM store_home WHERE home = ?", {home_of(file)}).empty();
}

void record_home(Database& database, const std::filesystem::path& file) {
  database.run("INSERT OR REPLACE INTO store_home (rowid, home) VALUES (1, ?)", {home_of(file)});
}

}  // namespace greenveil
