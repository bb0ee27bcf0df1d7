#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "wire/result.h"

struct ssl_st;
struct ssl_ctx_st;

namespace trihop::resolver {

using TlsSession = std::unique_ptr<ssl_st, void (*)(ssl_st*)>;

/// The certificate that DNS over TLS (RFC 7858), or HTTPS, presents. Safe on any thread.
class TlsCertificate {
 public:
  /// `protocol` is the name that clients must offer, if they offer any (RFC 7301).
  explicit TlsCertificate(const std::string& protocol = "dot")
      : protocols_(static_cast<char>(protocol.size()) + protocol) {}

  /// Reads PEM files. Sessions that are open keep the old certificate, as do new ones if this fails.
  wire::Result<> load(const std::string& certificate_file, const std::string& key_file);

  /// The server's end of a new connection; null if OpenSSL is out of memory.
  TlsSession accept(int socket) const;

 private:
  /// In ALPN's wire form.
  std::string protocols_;
  mutable std::mutex mutex_;
  std::shared_ptr<ssl_ctx_st> context_;
};

}  // namespace trihop::resolver
