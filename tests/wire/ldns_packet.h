#pragma once

#include <ldns/ldns.h>

#include <memory>

#include "wire/bytes.h"

namespace trihop::wire {

using LdnsPacket = std::unique_ptr<ldns_pkt, void (*)(ldns_pkt*)>;

/// Null if ldns refuses it.
inline LdnsPacket to_ldns(ByteView packet) {
  ldns_pkt* parsed = nullptr;
  ldns_wire2pkt(&parsed, packet.data(), packet.size());
  return {parsed, ldns_pkt_free};
}

inline Bytes from_ldns(const LdnsPacket& packet) {
  uint8_t* data = nullptr;
  size_t size = 0;
  ldns_pkt2wire(&data, packet.get(), &size);
  const std::unique_ptr<uint8_t, void (*)(void*)> owner(data, std::free);
  return to_bytes({data, size});
}

}  // namespace trihop::wire
