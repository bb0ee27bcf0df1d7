#include "tools/faults/zone_model.h"

#include "wire/soa.h"
#include "wire/text/record_text.h"

namespace trihop::tools::faults {
namespace {

constexpr uint8_t generation_count = 4;
constexpr uint32_t model_ttl = 300;

/// Long texts make a zone of a few dozen names span several buckets.
constexpr int padding_strings = 6;

std::vector<wire::Record> records_of_alias(const ZoneModel& zone, size_t index) {
  const std::string label = fmt::format("h{}-{}", index, zone.generations[index]);
  const wire::Name host = wire::child_name(label, zone.apex).value();
  wire::Bytes text{static_cast<uint8_t>(label.size())};
  text.insert(text.end(), label.begin(), label.end());
  text.insert(text.end(), padding_strings * 256, 255);
  return {{zone.alias(index), wire::RrType::cname, wire::RrClass::in, model_ttl, wire::to_bytes(host.wire())},
          {host, wire::RrType::txt, wire::RrClass::in, model_ttl, std::move(text)}};
}

}  // namespace

void ZoneModel::mutate(dht::Random& random) {
  const size_t changes = random.chance(0.2) ? generations.size() : 1 + random.below(2);
  for (size_t i = 0; i < changes; ++i) {
    random.pick(generations) = static_cast<uint8_t>(random.below(generation_count));
  }
}

wire::RecordList ZoneModel::records() const {
  wire::RecordList list;
  list.append(wire::parse_record(fmt::format("@ SOA ns.invalid. admin {} 1 1 1 1", serial), apex).value());
  list.append(wire::parse_record("@ NS ns.invalid.", apex).value());
  for (size_t index = 0; index < generations.size(); ++index) {
    if (generations[index] != 0) {
      for (const wire::Record& record : records_of_alias(*this, index)) {
        list.append(record);
      }
    }
  }
  return list;
}

wire::Name ZoneModel::alias(size_t index) const {
  return wire::child_name(fmt::format("a{}", index), apex).value();
}

bool ZoneModel::explains(size_t index, const wire::Message& response) const {
  if (generations[index] != 0) {
    return response.header.rcode == wire::Rcode::noerror && response.answers == records_of_alias(*this, index);
  }
  const auto soa = response.authority.size() == 1 ? wire::Soa::parse(response.authority[0].rdata) : std::nullopt;
  return response.header.rcode == wire::Rcode::nxdomain && response.answers.empty() && soa && soa->serial == serial;
}

}  // namespace trihop::tools::faults
