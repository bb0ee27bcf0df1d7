#include "wire/tsig.h"

#include "wire/header.h"
#include "wire/tsig_mac.h"

namespace trihop::wire {
namespace {

/// RFC 8945 5.3.1.
constexpr size_t max_unsigned_messages = 99;

bool names_key(const TsigRecord& tsig, const TsigKey& key) {
  return tsig.key_name == key.name && parse_tsig_algorithm(tsig.algorithm.to_text()) == key.algorithm;
}

/// The checks of RFC 8945 5.2 that follow the MAC's.
TsigError check_time_and_size(const TsigRecord& tsig, const TsigKey& key, uint64_t now) {
  if (now > tsig.time_signed + tsig.fudge || tsig.time_signed > now + tsig.fudge) {
    return TsigError::badtime;
  }
  return tsig.mac.size() < mac_size(key.algorithm) ? TsigError::badtrunc : TsigError::none;
}

Bytes with_size(ByteView mac) {
  Bytes prefixed;
  append_with_size(prefixed, mac);
  return prefixed;
}

TsigVariables variables_of(bool first_message) {
  return first_message ? TsigVariables::all : TsigVariables::timers_only;
}

}  // namespace

TsigServer::TsigServer(ByteView request, TsigRecord tsig, const TsigKey* key, uint64_t now) : tsig_(std::move(tsig)) {
  tsig_.error = verify(request, key, now);
  tsig_.other_data.clear();
}

TsigError TsigServer::verify(ByteView request, const TsigKey* key, uint64_t now) {
  if (key == nullptr || !names_key(tsig_, *key)) {
    return TsigError::badkey;
  }
  if (!mac_is_right(*key, {}, request, tsig_, TsigVariables::all)) {
    return TsigError::badsig;
  }
  key_ = *key;
  return check_time_and_size(tsig_, *key, now);
}

size_t TsigServer::overhead() const {
  const size_t bare_size = tsig_.size() - tsig_.mac.size() - tsig_.other_data.size();
  return bare_size + (key_ ? mac_size(key_->algorithm) : 0) + (error() == TsigError::badtime ? tsig_time_size : 0);
}

void TsigServer::sign(Bytes& response, uint64_t now) {
  if (error() == TsigError::badtime) {
    // The client's own time lets it verify the response, and ours tells it the difference (RFC 8945 5.2.3).
    tsig_.other_data.clear();
    append_u48(tsig_.other_data, now);
  } else {
    tsig_.time_signed = now;
    tsig_.fudge = tsig_fudge;
  }
  tsig_.original_id = load_u16(response.data());
  tsig_.mac = key_ ? compute_mac(*key_, with_size(tsig_.mac), response, tsig_, variables_of(first_message_)) : Bytes();
  tsig_.append_to(response);
  first_message_ = false;
}

void TsigClient::sign(Bytes& request, uint64_t now) {
  TsigRecord tsig{.key_name = key_.name,
                  .algorithm = *Name::from_text(to_text(key_.algorithm)),
                  .time_signed = now,
                  .original_id = load_u16(request.data())};
  tsig.mac = compute_mac(key_, {}, request, tsig, TsigVariables::all);
  tsig.append_to(request);
  covered_ = with_size(tsig.mac);
  unsigned_count_ = 0;
  all_verified_ = false;
  first_message_ = true;
}

Result<> TsigClient::verify(ByteView response, size_t tsig_offset, uint64_t now) {
  all_verified_ = false;
  if (tsig_offset == 0) {
    return accept_unsigned(response);
  }
  const auto tsig = TsigRecord::parse(response, tsig_offset);
  if (!tsig) {
    return tl::unexpected(tsig.error());
  }
  if (tsig->error != TsigError::none) {
    return failure("the server rejected the key {}: {}", key_.name, to_text(tsig->error));
  }
  if (!names_key(*tsig, key_)) {
    return failure("the response is signed with the key {}, not with {}", tsig->key_name, key_.name);
  }
  const bool right = mac_is_right(key_, covered_, response, *tsig, variables_of(first_message_));
  if (const TsigError error = right ? check_time_and_size(*tsig, key_, now) : TsigError::badsig;
      error != TsigError::none) {
    return failure("the response fails verification: {}", to_text(error));
  }
  covered_ = with_size(tsig->mac);
  unsigned_count_ = 0;
  all_verified_ = true;
  first_message_ = false;
  return {};
}

Result<> TsigClient::accept_unsigned(ByteView response) {
  if (first_message_) {
    return failure("the response is not signed; does the server know the key {}?", key_.name);
  }
  if (++unsigned_count_ > max_unsigned_messages) {
    return failure("more than {} messages in a row are not signed", max_unsigned_messages);
  }
  append(covered_, response);
  return {};
}

}  // namespace trihop::wire
