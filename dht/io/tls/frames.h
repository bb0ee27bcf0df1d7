#pragma once

// On a peer connection, each frame follows its size, which is four bytes in little-endian order.

#include <deque>
#include <functional>

#include "dht/bytes.h"

namespace trihop::dht {

/// Cuts a stream of bytes into frames. It holds only bytes that have arrived, whatever size is announced.
class FrameReader {
 public:
  explicit FrameReader(std::size_t max_size) : max_size_(max_size) {}

  /// Reports each frame that these bytes complete. False if one is too large, after which the stream is useless.
  bool feed(ByteView bytes, const std::function<void(ByteView)>& on_frame);

 private:
  std::size_t max_size_;
  Bytes unfinished_;
};

/// Frames that wait to be sent, joined into batches so that many small ones cost one write.
class FrameQueue {
 public:
  void push(ByteView frame);

  /// The next bytes of the stream. The queue must not be empty.
  Bytes pop();

  bool empty() const { return batches_.empty(); }
  std::size_t bytes() const { return bytes_; }

 private:
  std::deque<Bytes> batches_;
  std::size_t bytes_ = 0;
};

}  // namespace trihop::dht
