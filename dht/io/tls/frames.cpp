#include "dht/io/tls/frames.h"

#include "dht/net/codec.h"

namespace trihop::dht {
namespace {

using FrameSize = std::uint32_t;

/// Four TLS records: larger batches save nothing more.
constexpr std::size_t full_batch_size = 64 << 10;

}  // namespace

bool FrameReader::feed(ByteView bytes, const std::function<void(ByteView)>& on_frame) {
  const bool continues = !unfinished_.empty();
  if (continues) {
    unfinished_.insert(unfinished_.end(), bytes.begin(), bytes.end());
    bytes = unfinished_;
  }
  while (bytes.size() >= sizeof(FrameSize)) {
    const std::size_t size = *decode<FrameSize>(bytes.first(sizeof(FrameSize)));
    if (size > max_size_) {
      return false;
    }
    if (bytes.size() < sizeof(FrameSize) + size) {
      break;
    }
    on_frame(bytes.subspan(sizeof(FrameSize), size));
    bytes = bytes.subspan(sizeof(FrameSize) + size);
  }
  if (!continues || bytes.size() != unfinished_.size()) {
    // A new buffer, so that one large frame does not hold its memory for the life of the connection.
    unfinished_ = Bytes(bytes.begin(), bytes.end());
  }
  return true;
}

void FrameQueue::push(ByteView frame) {
  if (batches_.empty() || batches_.back().size() >= full_batch_size) {
    batches_.emplace_back().reserve(sizeof(FrameSize) + frame.size());
  }
  Bytes& batch = batches_.back();
  for (std::size_t place = 0; place < sizeof(FrameSize); ++place) {
    batch.push_back(static_cast<std::uint8_t>(frame.size() >> 8 * place));
  }
  batch.insert(batch.end(), frame.begin(), frame.end());
  bytes_ += sizeof(FrameSize) + frame.size();
}

Bytes FrameQueue::pop() {
  Bytes batch = std::move(batches_.front());
  batches_.pop_front();
  bytes_ -= batch.size();
  return batch;
}

}  // namespace trihop::dht
