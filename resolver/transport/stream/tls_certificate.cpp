#include "resolver/transport/stream/tls_certificate.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <cstring>

#include "wire/bytes.h"

namespace trihop::resolver {
namespace {

std::string take_tls_error() {
  const unsigned long error = ERR_get_error();
  ERR_clear_error();
  const char* reason = ERR_SYSTEM_ERROR(error) ? std::strerror(ERR_GET_REASON(error)) : ERR_reason_error_string(error);
  return reason != nullptr ? reason : "unknown error";
}

/// A client that offers other protocols only is not looking for us (RFC 7301 3.2).
int choose_protocol(SSL* /*session*/, const unsigned char** chosen, unsigned char* chosen_size,
                    const unsigned char* offered, unsigned offered_size, void* protocols) {
  const wire::ByteView ours = wire::as_bytes(*static_cast<const std::string*>(protocols));
  const int outcome = SSL_select_next_proto(const_cast<unsigned char**>(chosen), chosen_size, ours.data(), ours.size(),
                                            offered, offered_size);
  return outcome == OPENSSL_NPN_NEGOTIATED ? SSL_TLSEXT_ERR_OK : SSL_TLSEXT_ERR_ALERT_FATAL;
}

/// OpenSSL would otherwise stop the node to ask at the terminal.
int give_no_passphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*argument*/) {
  return 0;
}

}  // namespace

wire::Result<> TlsCertificate::load(const std::string& certificate_file, const std::string& key_file) {
  if (certificate_file.empty() || key_file.empty()) {
    return wire::failure("--tls-listen needs a certificate and its key; give --tls-cert FILE and --tls-key FILE");
  }
  ERR_clear_error();
  const std::shared_ptr<SSL_CTX> context(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  if (!context || SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION) != 1) {
    return wire::failure("OpenSSL cannot provide TLS: {}", take_tls_error());
  }
  SSL_CTX_set_options(context.get(), SSL_OP_NO_RENEGOTIATION | SSL_OP_IGNORE_UNEXPECTED_EOF);
  SSL_CTX_set_mode(context.get(),
                   SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER | SSL_MODE_RELEASE_BUFFERS);
  // Clients resume with tickets, which cost us no memory.
  SSL_CTX_set_session_cache_mode(context.get(), SSL_SESS_CACHE_OFF);
  SSL_CTX_set_alpn_select_cb(context.get(), choose_protocol, &protocols_);
  SSL_CTX_set_default_passwd_cb(context.get(), give_no_passphrase);
  if (SSL_CTX_use_certificate_chain_file(context.get(), certificate_file.c_str()) != 1) {
    return wire::failure("cannot read a certificate from {}: {}. Give --tls-cert a certificate chain in PEM form",
                         certificate_file, take_tls_error());
  }
  if (SSL_CTX_use_PrivateKey_file(context.get(), key_file.c_str(), SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(context.get()) != 1) {
    return wire::failure(
        "cannot use the key in {}: {}. Give --tls-key the certificate's own key, in PEM form and "
        "without a passphrase",
        key_file, take_tls_error());
  }
  const std::lock_guard lock(mutex_);
  context_ = context;
  return {};
}

TlsSession TlsCertificate::accept(int socket) const {
  const std::lock_guard lock(mutex_);
  TlsSession session(SSL_new(context_.get()), SSL_free);
  if (session && SSL_set_fd(session.get(), socket) == 1) {
    SSL_set_accept_state(session.get());
  } else {
    session.reset();
  }
  return session;
}

}  // namespace trihop::resolver
