// However a stream is cut into reads, the same frames come out, and queueing them gives the stream back.

#include <algorithm>
#include <cassert>

#include "dht/io/tls/frames.h"

using namespace trihop::dht;

namespace {

std::pair<Bytes, bool> read_and_requeue(ByteView stream, std::size_t read_size) {
  FrameReader reader(1000);
  FrameQueue queue;
  bool sound = true;
  while (sound && !stream.empty()) {
    const ByteView piece = stream.first(std::min(read_size, stream.size()));
    sound = reader.feed(piece, [&queue](ByteView frame) { queue.push(frame); });
    stream = stream.subspan(piece.size());
  }
  Bytes written;
  while (!queue.empty()) {
    const Bytes batch = queue.pop();
    written.insert(written.end(), batch.begin(), batch.end());
  }
  assert(queue.bytes() == 0);
  return {written, sound};
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0) {
    const ByteView stream(data + 1, size - 1);
    const auto whole = read_and_requeue(stream, size);
    assert(whole == read_and_requeue(stream, data[0] + 1));
    assert(whole.first.size() <= stream.size() && std::equal(whole.first.begin(), whole.first.end(), stream.begin()));
  }
  return 0;
}
