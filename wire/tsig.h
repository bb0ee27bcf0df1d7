#pragma once

#include <optional>
#include <string>

#include "wire/name.h"
#include "wire/types.h"

/// Transaction signatures (RFC 8945). Times are seconds since 1970, and are always passed in. A `tsig_offset` is the
/// one that parse_query or Message::parse found in the same packet.
namespace trihop::wire {

enum class TsigAlgorithm : uint8_t { hmac_sha1, hmac_sha224, hmac_sha256, hmac_sha384, hmac_sha512 };

/// Such as "hmac-sha256".
std::string to_text(TsigAlgorithm algorithm);
/// In any letter case, with or without a final dot.
std::optional<TsigAlgorithm> parse_tsig_algorithm(std::string_view text);

struct TsigKey {
  Name name;
  TsigAlgorithm algorithm = TsigAlgorithm::hmac_sha256;
  Bytes secret;

  bool operator==(const TsigKey&) const = default;
};

enum class TsigError : uint16_t { none = 0, badsig = 16, badkey = 17, badtime = 18, badtrunc = 22 };

/// The mnemonic, and what it means to a user.
std::string to_text(TsigError error);

/// How far two clocks may differ, as RFC 8945 10 recommends.
inline constexpr uint16_t tsig_fudge = 300;

/// The server's time, which a BADTIME response carries as its other data.
inline constexpr size_t tsig_time_size = 6;

struct TsigRecord {
  Name key_name;
  Name algorithm;
  uint64_t time_signed = 0;
  uint16_t fudge = tsig_fudge;
  Bytes mac;
  uint16_t original_id = 0;
  TsigError error = TsigError::none;
  Bytes other_data;
  /// Where the record starts in its packet.
  size_t offset = 0;

  /// A failure calls for FORMERR.
  static Result<TsigRecord> parse(ByteView packet, size_t tsig_offset);

  size_t size() const;
  /// Adds the record to a finished message, and counts it in the header.
  void append_to(Bytes& message) const;
};

/// The answering side of one signed request: verifies it, then signs each message of the response.
class TsigServer {
 public:
  /// `tsig` was parsed from `request`. `key` is the one that tsig.key_name names, or null if there is none.
  TsigServer(ByteView request, TsigRecord tsig, const TsigKey* key, uint64_t now);

  /// Unless this is none, do not act on the request: answer NOTAUTH, and still pass that answer to sign().
  TsigError error() const { return tsig_.error; }
  const Name& key_name() const { return tsig_.key_name; }
  /// The request's, until sign() is first called.
  const TsigRecord& record() const { return tsig_; }
  /// Makes the error BADTIME, for a request that verified but is older than its key allows (RFC 8945 5.2.3).
  void reject_time() { tsig_.error = TsigError::badtime; }
  /// What sign() adds to a message.
  size_t overhead() const;
  /// Appends the TSIG record. After BADKEY and BADSIG it carries no MAC (RFC 8945 5.3.2).
  void sign(Bytes& response, uint64_t now);

 private:
  TsigError verify(ByteView request, const TsigKey* key, uint64_t now);

  /// The request's record at first, then that of the latest message signed.
  TsigRecord tsig_;
  /// Set once the request's MAC has proved right.
  std::optional<TsigKey> key_;
  bool first_message_ = true;
};

/// The asking side: signs one request, then verifies each message of its response in turn.
class TsigClient {
 public:
  explicit TsigClient(TsigKey key) : key_(std::move(key)) {}

  /// Appends the TSIG record, and starts a new exchange.
  void sign(Bytes& request, uint64_t now);
  /// `tsig_offset` is 0 for an unsigned message, which a transfer may have between signed ones (RFC 8945 5.3.1).
  Result<> verify(ByteView response, size_t tsig_offset, uint64_t now);
  /// Whether a signature covers every message so far. A transfer is sound only if this holds at its end.
  bool all_verified() const { return all_verified_; }

 private:
  Result<> accept_unsigned(ByteView response);

  TsigKey key_;
  /// What the next MAC covers ahead of its own message: the previous MAC, and the unsigned messages since.
  Bytes covered_;
  size_t unsigned_count_ = 0;
  bool all_verified_ = false;
  bool first_message_ = true;
};

}  // namespace trihop::wire
