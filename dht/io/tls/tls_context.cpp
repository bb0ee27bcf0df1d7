#include "dht/io/tls/tls_context.h"

#include <openssl/err.h>
#include <openssl/kdf.h>
#include <openssl/ssl.h>

#include <charconv>

namespace trihop::dht {
namespace {

// These never change, so that nodes of different versions get far enough to tell each other so.
constexpr std::string_view key_identity = "trihop cluster";
constexpr std::string_view key_purpose = "trihop peer transport";
constexpr std::string_view level_prefix = "trihop/";
constexpr const char* cipher_name = "TLS_AES_128_GCM_SHA256";
constexpr std::array<std::uint8_t, 2> cipher_code = {0x13, 0x01};

const unsigned char* unsigned_data(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}

std::string_view text_of(const unsigned char* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

}  // namespace

struct TlsContext::Callbacks {
  static const TlsContext& owner(SSL* connection) {
    return *static_cast<const TlsContext*>(SSL_CTX_get_app_data(SSL_get_SSL_CTX(connection)));
  }

  static int make_session(SSL* connection, SSL_SESSION** result) {
    const auto& key = owner(connection).key_;
    std::unique_ptr<SSL_SESSION, decltype(&SSL_SESSION_free)> session(SSL_SESSION_new(), SSL_SESSION_free);
    if (!session || SSL_SESSION_set1_master_key(session.get(), key.data(), key.size()) != 1 ||
        SSL_SESSION_set_cipher(session.get(), SSL_CIPHER_find(connection, cipher_code.data())) != 1 ||
        SSL_SESSION_set_protocol_version(session.get(), TLS1_3_VERSION) != 1) {
      return 0;
    }
    *result = session.release();
    return 1;
  }

  static int offer_key(SSL* connection, const EVP_MD* /*digest*/, const unsigned char** identity, std::size_t* size,
                       SSL_SESSION** session) {
    *identity = unsigned_data(key_identity);
    *size = key_identity.size();
    return make_session(connection, session);
  }

  static int find_key(SSL* connection, const unsigned char* identity, std::size_t size, SSL_SESSION** session) {
    return text_of(identity, size) == key_identity ? make_session(connection, session) : 0;
  }

  static int choose_version(SSL* connection, const unsigned char** chosen, unsigned char* chosen_size,
                            const unsigned char* offered, unsigned offered_size, void* /*argument*/) {
    const TlsContext& context = owner(connection);
    Level best = 0;
    // OpenSSL has checked that the list is made of whole names, each after its size.
    for (unsigned at = 0; at < offered_size; at += 1 + offered[at]) {
      const Level level = level_named(text_of(offered + at + 1, offered[at]));
      if (level > best && level >= context.lowest_level_ && level <= context.highest_level_) {
        best = level;
        *chosen = offered + at + 1;
        *chosen_size = offered[at];
      }
    }
    return best == 0 ? SSL_TLSEXT_ERR_ALERT_FATAL : SSL_TLSEXT_ERR_OK;
  }

  static int refuse_certificate(X509_STORE_CTX* /*chain*/, void* /*argument*/) { return 0; }
};

Level TlsContext::level_named(std::string_view name) {
  if (!name.starts_with(level_prefix)) {
    return 0;
  }
  Level level = 0;
  const char* end = name.data() + name.size();
  return std::from_chars(name.data() + level_prefix.size(), end, level).ptr == end ? level : 0;
}

void TlsContext::offer_level(SSL* connection, Level level) {
  const std::string name = fmt::format("{}{}", level_prefix, level);
  const std::string list = static_cast<char>(name.size()) + name;
  SSL_set_alpn_protos(connection, unsigned_data(list), list.size());
}

Result<std::unique_ptr<TlsContext>> TlsContext::make(std::string_view secret, Level highest_level) {
  std::unique_ptr<TlsContext> context(new TlsContext);
  context->highest_level_ = highest_level;
  if (!context->derive_key(secret) || !context->configure()) {
    std::array<char, 256> cause{};
    ERR_error_string_n(ERR_get_error(), cause.data(), cause.size());
    return failure("OpenSSL cannot provide TLS 1.3 with {} and X25519: {}", cipher_name, cause.data());
  }
  return context;
}

TlsContext::~TlsContext() {
  SSL_CTX_free(context_);
  OPENSSL_cleanse(key_.data(), key_.size());
}

bool TlsContext::derive_key(std::string_view secret) {
  const std::unique_ptr<EVP_PKEY_CTX, decltype(&EVP_PKEY_CTX_free)> hkdf(EVP_PKEY_CTX_new_id(EVP_PKEY_HKDF, nullptr),
                                                                         EVP_PKEY_CTX_free);
  std::size_t size = key_.size();
  return hkdf && EVP_PKEY_derive_init(hkdf.get()) == 1 && EVP_PKEY_CTX_set_hkdf_md(hkdf.get(), EVP_sha256()) == 1 &&
         EVP_PKEY_CTX_set1_hkdf_key(hkdf.get(), unsigned_data(secret), static_cast<int>(secret.size())) == 1 &&
         EVP_PKEY_CTX_add1_hkdf_info(hkdf.get(), unsigned_data(key_purpose), key_purpose.size()) == 1 &&
         EVP_PKEY_derive(hkdf.get(), key_.data(), &size) == 1;
}

bool TlsContext::configure() {
  context_ = SSL_CTX_new(TLS_method());
  if (context_ == nullptr) {
    return false;
  }
  SSL_CTX_set_psk_use_session_callback(context_, Callbacks::offer_key);
  SSL_CTX_set_psk_find_session_callback(context_, Callbacks::find_key);
  SSL_CTX_set_alpn_select_cb(context_, Callbacks::choose_version, nullptr);
  SSL_CTX_set_cert_verify_callback(context_, Callbacks::refuse_certificate, nullptr);
  SSL_CTX_set_session_cache_mode(context_, SSL_SESS_CACHE_OFF);
  SSL_CTX_clear_options(context_, SSL_OP_ALLOW_NO_DHE_KEX | SSL_OP_ENABLE_MIDDLEBOX_COMPAT);
  SSL_CTX_set_mode(context_, SSL_MODE_RELEASE_BUFFERS);
  SSL_CTX_set_read_ahead(context_, 1);
  return SSL_CTX_set_app_data(context_, this) == 1 && SSL_CTX_set_min_proto_version(context_, TLS1_3_VERSION) == 1 &&
         SSL_CTX_set_ciphersuites(context_, cipher_name) == 1 && SSL_CTX_set1_groups_list(context_, "X25519") == 1 &&
         SSL_CTX_set_num_tickets(context_, 0) == 1;
}

}  // namespace trihop::dht
