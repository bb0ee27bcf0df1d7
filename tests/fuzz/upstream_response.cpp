// Takes an upstream's response through all that the cache does with it. What comes out must be a sound response.

#include <cstdlib>

#include "resolver/query/cache/cached_answer.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace trihop;
  const wire::Result<wire::Message> response = wire::Message::parse({data, size});
  if (!response || response->questions.size() != 1) {
    return 0;
  }
  const wire::Question& asked = response->questions.front();
  const resolver::OutsideQuestion question{wire::lower_case(asked.name), asked.type, response->header.cd};
  const auto relevant = resolver::keep_relevant(*response, question, [](wire::NameView) { return true; });
  if (!relevant) {
    return 0;
  }
  const dht::Copy copy{dht::share(relevant->to_wire()), {}, std::chrono::seconds(resolver::cache_lifetime(*relevant))};
  const auto answer = resolver::CachedAnswer::make(question, copy);
  if (!answer) {
    std::abort();
  }
  const wire::Bytes packet = wire::Message::query(asked.name, asked.type).to_wire();
  wire::Query query;
  wire::parse_query(packet, query);
  wire::Bytes written(wire::default_udp_size);
  written.resize(answer->write(query, copy.made + std::chrono::seconds(7), written));
  if (!answer->is_failure && !wire::Message::parse(written)) {
    std::abort();
  }
  return 0;
}
