#include "resolver/transport/rate_limiter.h"

#include "dht/runtime/random.h"
#include "resolver/zone/format/relative_name.h"
#include "wire/message.h"

namespace trihop::resolver {
namespace {

/// Half a megabyte. Only what comes often enough to be limited needs to keep a counter.
constexpr size_t rate_counter_count = 1 << 16;
constexpr int rate_count_bits = 24;
constexpr uint64_t rate_count_mask = (1 << rate_count_bits) - 1;

size_t count_in(wire::ByteView response, wire::Section section) {
  return wire::load_u16(&response[wire::count_offset(section)]);
}

size_t end_of_question(wire::ByteView response) {
  return count_in(response, wire::Section::question) == 0
             ? wire::header_size
             : wire::header_size + wire::NameView::trusted(&response[wire::header_size]).size() +
                   wire::question_fields_size;
}

uint64_t likeness_of(wire::ByteView response, uint64_t wildcard_zone, uint64_t seed) {
  size_t offset = end_of_question(response);
  if (count_in(response, wire::Section::answer) > 0) {
    const wire::NameView name = wire::NameView::trusted(&response[wire::header_size]);
    return wildcard_zone != 0 ? wildcard_zone : name.hash(seed) + wire::load_u16(&response[offset - 4]);
  }
  wire::NameBuffer buffer;
  const auto zone_or_cut = count_in(response, wire::Section::authority) > 0
                               ? wire::read_compressed_name(response, offset, buffer)
                               : std::nullopt;
  return zone_or_cut ? zone_or_cut->hash(seed) : 0;
}

}  // namespace

RateLimiter::RateLimiter(RateLimit limit, uint64_t seed)
    : limit_(limit), seed_(seed), counters_(limit.responses_per_second > 0 ? rate_counter_count : 0) {}

RateLimiter::Verdict RateLimiter::judge(const dht::Address& client, wire::ByteView response, uint64_t wildcard_zone,
                                        dht::Instant now) {
  if (counters_.empty() || client.is_loopback()) {
    return Verdict::send;
  }
  // Other opcodes get no more bytes than they bring, and an empty truncated response is what a slip would send.
  const wire::Header header = wire::Header::load(response.data());
  if (header.opcode != wire::Opcode::query || (header.tc && count_in(response, wire::Section::authority) == 0)) {
    return Verdict::send;
  }
  const wire::ByteView network = wire::ByteView(client.ip).first(client.is_v4() ? 15 : 7);
  const uint64_t key = dht::scramble(hash_name(network, seed_) + likeness_of(response, wildcard_zone, seed_));
  const auto second = static_cast<uint16_t>(now.time_since_epoch() / std::chrono::seconds(1));
  const uint64_t label = (key >> 40 << 16 | second) << rate_count_bits;

  std::atomic<uint64_t>& counter = counters_[key % rate_counter_count];
  const uint64_t held = counter.load(std::memory_order_relaxed);
  const uint64_t held_count = held & rate_count_mask;
  const bool is_ours = held - held_count == label;
  const bool is_current = static_cast<uint16_t>(held >> rate_count_bits) == second;
  if (!is_ours && is_current && held_count > 1) {
    // Wearing the holder down, instead of replacing it, keeps stray responses from resetting a flood's count.
    counter.store(held - 1, std::memory_order_relaxed);
    return Verdict::send;
  }
  const uint64_t count = is_ours ? std::min(held_count + 1, rate_count_mask) : 1;
  counter.store(label | count, std::memory_order_relaxed);
  if (count <= limit_.responses_per_second) {
    return Verdict::send;
  }
  return limit_.slip != 0 && count % limit_.slip == 0 ? Verdict::slip : Verdict::drop;
}

size_t truncate_in_place(std::span<uint8_t> response) {
  const size_t question_end = end_of_question(response);
  wire::ByteView opt;
  wire::NameBuffer buffer;
  for (size_t start = question_end, offset = start; wire::read_compressed_name(response, offset, buffer);
       start = offset) {
    const auto type = static_cast<wire::RrType>(wire::load_u16(&response[offset]));
    offset += wire::record_fields_size + wire::load_u16(&response[offset + wire::record_fields_size - 2]);
    opt = type == wire::RrType::opt ? response.subspan(start, offset - start) : opt;
  }
  if (!opt.empty()) {
    std::memmove(&response[question_end], opt.data(), opt.size());
  }
  wire::store_u16(&response[2], wire::load_u16(&response[2]) | wire::flag::tc);
  wire::store_u16(&response[wire::count_offset(wire::Section::answer)], 0);
  wire::store_u16(&response[wire::count_offset(wire::Section::authority)], 0);
  wire::store_u16(&response[wire::count_offset(wire::Section::additional)], opt.empty() ? 0 : 1);
  return question_end + opt.size();
}

}  // namespace trihop::resolver
