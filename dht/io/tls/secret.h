#pragma once

#include <string>

#include "dht/result.h"

namespace trihop::dht {

/// Writes a new random secret to a new file that only its owner can read.
Result<> write_secret_file(const std::string& path);

/// The file's text without the white space around it, so that a secret survives being pasted.
Result<std::string> read_secret_file(const std::string& path);

}  // namespace trihop::dht
