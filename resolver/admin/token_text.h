#pragma once

#include <string>
#include <string_view>

#include "dht/runtime/random.h"
#include "resolver/catalog/catalog.h"

namespace trihop::resolver::admin {

/// Each request is compared with every token. This is one for each zone of a sizeable host.
constexpr size_t max_tokens = 10'000;

constexpr size_t max_token_name_size = 64;

/// Letters, digits and . _ - @, so that a name can stand in a log or a table as it is.
bool is_token_name(std::string_view name);

/// 256 random bits, after a prefix by which people and secret scanners know what it is.
std::string draw_token(dht::Random& random);

dht::Digest digest_of_token(std::string_view text);

/// Null if the catalog has no such token. The time that it takes says nothing of how near the text came.
const ApiToken* find_token(const Catalog& catalog, std::string_view text);

}  // namespace trihop::resolver::admin
