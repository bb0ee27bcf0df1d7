#pragma once

#include <vector>

#include "wire/tsig.h"

/// TSIG keys as BIND, nsupdate and dig keep them: key "NAME" { algorithm NAME; secret "BASE64"; };
namespace trihop::zonefile {

/// Room for a named.conf with a hundred thousand zones.
constexpr size_t max_key_file_size = 64 << 20;

std::string to_key_file(const wire::TsigKey& key);

/// Finds the key statements, and passes over all else, so the text may be a whole named.conf. There must be some.
wire::Result<std::vector<wire::TsigKey>> parse_key_file(std::string_view text);

}  // namespace trihop::zonefile
