#include "dht/io/ballast.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

#include "dht/io/file.h"

namespace trihop::dht {
namespace {

/// The usual block of a file system. There is no smaller room to take.
constexpr std::uint64_t least_ballast_step = 4096;

}  // namespace

Ballast::Ballast(std::string path) : path_(std::move(path)), wanted_size_(size()) {
  release();
}

void Ballast::release() {
  ::unlink(path_.c_str());
}

void Ballast::refill() {
  if (size() == wanted_size_) {
    return;
  }
  const Descriptor file(::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
  // Growing past the limit would raise SIGXFSZ.
  const std::uint64_t goal = std::min(wanted_size_, file_size_limit());
  std::uint64_t taken = std::min(size(), goal);
  for (std::uint64_t step = goal - taken; file && taken < goal && step >= least_ballast_step;) {
    step = std::min(step, goal - taken);
    if (::posix_fallocate(file.get(), static_cast<off_t>(taken), static_cast<off_t>(step)) == 0) {
      taken += step;
    } else {
      step = step / 2 / least_ballast_step * least_ballast_step;
    }
  }
  cut_file(file, taken);
}

std::uint64_t Ballast::size() const {
  return size_of_file(path_);
}

std::uint64_t Ballast::shortfall() const {
  return wanted_size_ - std::min(wanted_size_, size());
}

}  // namespace trihop::dht
