#include "dht/io/system_random.h"

#include <openssl/rand.h>

#include <cstdlib>

#include "dht/runtime/log.h"

namespace trihop::dht {

std::uint64_t SystemRandom::next() {
  if (left_ == 0) {
    if (RAND_bytes(reinterpret_cast<unsigned char*>(batch_.data()), sizeof batch_) != 1) {
      log::error("the system has no source of random numbers");
      std::abort();
    }
    left_ = batch_.size();
  }
  return std::exchange(batch_[--left_], 0);
}

}  // namespace trihop::dht
