#pragma once

#include <vector>

#include "dht/net/address.h"

namespace trihop::resolver::http {

struct HttpOptions {
  /// --http.
  std::vector<dht::Address> addresses;

  /// --https, with the certificate of --tls-cert and --tls-key.
  std::vector<dht::Address> tls_addresses;
};

}  // namespace trihop::resolver::http
