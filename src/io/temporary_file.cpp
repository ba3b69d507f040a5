#include "io/temporary_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

namespace sagitta::io {

TemporaryFile::TemporaryFile() {
  const char* const chosen = std::getenv("TMPDIR");
  const std::string folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  context_ = "a temporary file in " + folder + " (TMPDIR names another folder)";
  std::string name = folder + "/sagitta-XXXXXX";
  descriptor_ = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor_ < 0) {
    const std::string cause = std::generic_category().message(errno);
    throw Error(context_ + ": cannot create: " + cause);
  }
  unlink(name.c_str());
}

void TemporaryFile::write(Index offset, const void* data, Index bytes) const {
  in_context(context_, [&] { WritableFile::write(offset, data, bytes); });
}

void TemporaryFile::read(Index offset, void* out, Index bytes) const {
  for (Index done = 0; done < bytes;) {
    const Index count =
        pread(descriptor_, static_cast<char*>(out) + done, bytes - done, offset + done);
    if (count > 0) {
      done += count;
    } else if (count == 0 || errno != EINTR) {
      const std::string cause = std::generic_category().message(count == 0 ? EIO : errno);
      throw Error(context_ + ": cannot read: " + cause);
    }
  }
}

}  // namespace sagitta::io
