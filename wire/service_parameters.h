#pragma once

#include <optional>
#include <string>
#include <vector>

#include "wire/bytes.h"
#include "wire/result.h"

/// The parameters of SVCB and HTTPS records (RFC 9460).
namespace trihop::wire {

enum class ServiceKey : uint16_t { mandatory, alpn, no_default_alpn, port, ipv4hint, ech, ipv6hint, dohpath, ohttp };

struct ServiceParameter {
  ServiceKey key{};
  ByteView value;
};

/// The key's name, or a form such as key65280.
std::string to_text(ServiceKey key);
std::optional<ServiceKey> parse_service_key(std::string_view text);

/// Fails unless the keys ascend, each value suits its key, and the parameters agree with each other.
Result<std::vector<ServiceParameter>> split_service_parameters(ByteView bytes);

}  // namespace trihop::wire
