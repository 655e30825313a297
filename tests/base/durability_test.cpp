#include <gmock/gmock.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "greenveil/base/files.hpp"
#include "support/errors.hpp"

namespace {

bool folders_fail = false;

}  // namespace

// In place of the C library's, for this whole program.
int fsync(int descriptor) {
  struct stat status {};
  if (!folders_fail || fstat(descriptor, &status) != 0 || !S_ISDIR(status.st_mode))
    return static_cast<int>(syscall(SYS_fsync, descriptor));
  errno = EIO;
  return -1;
}

namespace greenveil::test {
namespace {

TEST(WritePrivately, FailsIfTheFolderCannotBeFlushed) {
  const ScratchDirectory scratch;
  const auto write = [&] { write_privately(scratch.path() / "budget.json", "spent"); };
  folders_fail = true;
  const std::string error = error_of<std::system_error>(write);
  folders_fail = false;
  EXPECT_THAT(error, HasSubstr("cannot flush the folder"));
  EXPECT_NO_THROW(write());
}

}  // namespace
}  // namespace greenveil::test
