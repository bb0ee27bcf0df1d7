#include "resolver/query/cache/cached_answer.h"

#include <algorithm>

namespace trihop::resolver {
namespace {

/// Lets a popular answer outlast a few turns of the eviction queue.
constexpr uint8_t max_counted_uses = 3;

/// The last tenth of a lifetime, or of a short one the last second or quarter.
dht::Duration refresh_window(dht::Duration lifetime) {
  const dht::Duration second = std::chrono::seconds(1);
  return lifetime < 2 * second ? dht::Duration::zero() : std::max(lifetime / 10, std::min(second, lifetime / 4));
}

uint32_t whole_seconds_old(const dht::Copy& copy, dht::Instant now) {
  return std::max<int64_t>(0, std::chrono::duration_cast<std::chrono::seconds>(now - copy.made).count());
}

uint8_t* skip_stored_name(uint8_t* at) {
  while (*at != 0 && *at <= wire::max_label_size) {
    at += *at + 1;
  }
  return at + (*at == 0 ? 1 : 2);
}

/// The records have been through Message::parse, and none is an OPT record.
void count_down(uint8_t* records, const uint8_t* end, uint32_t seconds) {
  while (records < end) {
    uint8_t* fields = skip_stored_name(records);
    const uint32_t ttl = wire::load_u32(fields + 4);
    wire::store_u32(fields + 4, ttl - std::min(ttl, seconds));
    records = fields + wire::record_fields_size + wire::load_u16(fields + 8);
  }
}

}  // namespace

std::unique_ptr<CachedAnswer> CachedAnswer::make(const OutsideQuestion& question, const dht::Copy& copy) {
  const wire::Result<wire::Message> response = wire::Message::parse(*copy.content);
  const std::vector<wire::Question> expected{{question.name, question.type}};
  // write() walks the bytes unchecked, so they must be just what to_wire gives.
  if (!response || response->questions != expected || response->to_wire() != *copy.content) {
    return nullptr;
  }
  auto answer = std::make_unique<CachedAnswer>();
  answer->question = question;
  answer->copy = copy;
  answer->aliases = follow_aliases(*response);
  answer->is_failure = response->header.rcode == wire::Rcode::servfail || response->edns;
  answer->refresh_from = copy.expiry() - (answer->is_failure ? dht::Duration::zero() : refresh_window(copy.lifetime));
  return answer;
}

void CachedAnswer::note_use() const {
  // Testing first keeps a popular answer's cache line shared between cores. A lost count does no harm.
  if (const uint8_t count = uses.load(std::memory_order_relaxed); count < max_counted_uses) {
    uses.store(count + 1, std::memory_order_relaxed);
  }
}

size_t CachedAnswer::memory() const {
  // The table's slots, the queue's node, the shared content's header, and what the allocator adds to each.
  constexpr size_t bookkeeping = 200;
  size_t bytes = sizeof(CachedAnswer) + bookkeeping + question.name.size() + copy.content->capacity();
  for (const wire::Name& target : aliases.targets) {
    bytes += 2 * sizeof target + target.size();
  }
  return bytes;
}

bool CachedAnswer::touches(wire::NameView name) const {
  return question.name.is_subdomain_of(name) ||
         std::any_of(aliases.targets.begin(), aliases.targets.end(),
                     [name](const wire::Name& target) { return target.is_subdomain_of(name); });
}

size_t CachedAnswer::write(const wire::Query& query, dht::Instant now, std::span<uint8_t> buffer) const {
  const wire::Bytes& stored = *copy.content;
  const wire::Header stored_header = wire::Header::load(stored.data());
  wire::Header header = query.header.response(stored_header.rcode);
  header.ra = true;
  header.ad = stored_header.ad && takes_authentic_data(query);
  header.tc = stored.size() > buffer.size();
  const size_t size = header.tc ? query.question_end : stored.size();
  uint8_t* response = buffer.data();
  std::memcpy(response, stored.data(), size);
  header.store(response);
  // The client's own spelling has the same length, so the pointers into the question still hold.
  std::memcpy(response + wire::header_size, query.name.data(), query.question_end - wire::header_size);
  if (header.tc) {
    std::fill(response + wire::count_offset(wire::Section::answer), response + wire::header_size, 0);
  }
  count_down(response + query.question_end, response + size, whole_seconds_old(copy, now));
  return size;
}

wire::Message read_answer(const dht::Copy& copy, dht::Instant now) {
  wire::Message response = wire::Message::parse(*copy.content).value();
  const uint32_t age = whole_seconds_old(copy, now);
  for (std::vector<wire::Record>* section : {&response.answers, &response.authority}) {
    for (wire::Record& record : *section) {
      record.ttl = copy.stale ? stale_ttl : record.ttl - std::min(record.ttl, age);
    }
  }
  if (copy.stale) {
    // Its signatures may have expired too.
    response.header.ad = false;
    const bool is_nxdomain = response.header.rcode == wire::Rcode::nxdomain;
    response.edns.emplace().add_error(is_nxdomain ? wire::EdeCode::stale_nxdomain_answer : wire::EdeCode::stale_answer);
  }
  return response;
}

}  // namespace trihop::resolver
