#include "greenveil/field/service/file_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include "greenveil/base/error.hpp"

namespace greenveil {

std::optional<Descriptor> try_lock_beside(const std::filesystem::path& file) {
  std::error_code unresolved;
  const std::filesystem::path target = std::filesystem::canonical(file, unresolved);
  const std::string name = (unresolved ? file : target).string() + ".lock";
  Descriptor lock(open(name.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
  if (lock.number() < 0) reject("{}: {}", name, std::generic_category().message(errno));
  if (flock(lock.number(), LOCK_EX | LOCK_NB) != 0) return std::nullopt;
  return lock;
}

}  // namespace greenveil
