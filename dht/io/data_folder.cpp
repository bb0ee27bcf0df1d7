#include "dht/io/data_folder.h"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>

#include "dht/io/file.h"

namespace trihop::dht {

Result<DataFolder> DataFolder::lock(const std::string& path) {
  if (const Result<> made = make_private_folder(path); !made) {
    return failure("{}. Give --data a folder that you may write", made.error());
  }
  Descriptor lock(::open((path + "/lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
  if (!lock || ::flock(lock.get(), LOCK_EX | LOCK_NB) != 0) {
    if (errno == EWOULDBLOCK) {
      return failure("another trihop node is using {}. Stop it, or give --data another folder", path);
    }
    if (errno == ENOSPC || errno == EDQUOT) {
      return failure("cannot make a file in {}: {}. Free some space, or raise the quota", path, last_system_error());
    }
    return failure("cannot use the folder {}: {}. Give --data a folder that you may write", path, last_system_error());
  }
  return DataFolder(path, std::move(lock));
}

}  // namespace trihop::dht
