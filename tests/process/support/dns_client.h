#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "dht/net/address.h"
#include "wire/message.h"

namespace trihop::testing {

/// Sends one query over UDP. Nothing if no well-formed response comes in time.
std::optional<wire::Message> exchange(const dht::Address& server, const wire::Message& query,
                                      std::chrono::milliseconds timeout = std::chrono::seconds(5));

/// Asks with RD set, and sums up the response: the data of its answers, joined by ", ", or else its response code, such
/// as "NXDOMAIN", or else "no response".
std::string ask(const dht::Address& server, std::string_view name, wire::RrType type = wire::RrType::a);

/// A master file in which h0, h1... each have the TXT record "<number> of <serial>", and www has 192.0.2.<serial>.
std::string numbered_zone(std::string_view origin, unsigned serial, unsigned names = 0);

}  // namespace trihop::testing
