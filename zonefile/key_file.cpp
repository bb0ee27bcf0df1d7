#include "zonefile/key_file.h"

#include "wire/text/base_encoding.h"

namespace trihop::zonefile {
namespace {

constexpr std::string_view config_blanks = " \t\r\n";
constexpr std::string_view config_punctuation = "{};";

/// Cuts BIND's configuration syntax into words, quoted strings and punctuation.
class ConfigWords {
 public:
  explicit ConfigWords(std::string_view text) : rest_(text) {}

  /// Without its quotes. Nothing at the end.
  std::optional<std::string_view> next() {
    skip_blanks_and_comments();
    if (rest_.empty()) {
      return std::nullopt;
    }
    if (config_punctuation.find(rest_[0]) != std::string_view::npos) {
      return take(1);
    }
    if (rest_[0] != '"') {
      return take(rest_.find_first_of(" \t\r\n{};\""));
    }
    take(1);
    size_t size = 0;
    while (size < rest_.size() && rest_[size] != '"') {
      size += rest_[size] == '\\' ? 2 : 1;
    }
    const std::string_view quoted = take(size);
    take(1);
    return quoted;
  }

 private:
  std::string_view take(size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  void skip_blanks_and_comments() {
    while (true) {
      take(rest_.find_first_not_of(config_blanks));
      if (rest_.starts_with('#') || rest_.starts_with("//")) {
        take(rest_.find('\n'));
      } else if (rest_.starts_with("/*")) {
        take(rest_.find("*/", 2));
        take(2);
      } else {
        return;
      }
    }
  }

  std::string_view rest_;
};

/// Reads on from the opening brace.
wire::Result<wire::TsigKey> read_key_statement(std::string_view name_text, ConfigWords& words) {
  std::string_view algorithm_text;
  std::string secret_text;
  for (std::optional<std::string_view> word = words.next(); word != "}"; word = words.next()) {
    if (word == "algorithm") {
      algorithm_text = words.next().value_or("");
    } else if (word == "secret") {
      secret_text = words.next().value_or("");
    } else if (word != ";") {
      return wire::failure("it should hold `algorithm NAME; secret \"BASE64\";` and end with a brace");
    }
  }
  std::erase_if(secret_text, [](char letter) { return config_blanks.find(letter) != std::string_view::npos; });
  const std::optional<wire::TsigAlgorithm> algorithm = wire::parse_tsig_algorithm(algorithm_text);
  const std::optional<wire::Bytes> secret = wire::from_base64(secret_text);
  if (!algorithm) {
    return wire::failure("the algorithm '{}' is not supported; make a new key, with hmac-sha256", algorithm_text);
  }
  if (!secret || secret->empty()) {
    return wire::failure("its secret is missing, or is not base64");
  }
  return wire::Name::from_text(name_text).map([&](const wire::Name& name) {
    return wire::TsigKey{name, *algorithm, *secret};
  });
}

}  // namespace

std::string to_key_file(const wire::TsigKey& key) {
  std::string name = key.name.to_text();
  name.resize(key.name.is_root() ? 1 : name.size() - 1);
  return fmt::format("key \"{}\" {{\n\talgorithm {};\n\tsecret \"{}\";\n}};\n", name, wire::to_text(key.algorithm),
                     wire::to_base64(key.secret));
}

wire::Result<std::vector<wire::TsigKey>> parse_key_file(std::string_view text) {
  std::vector<wire::TsigKey> keys;
  ConfigWords words(text);
  while (const std::optional<std::string_view> word = words.next()) {
    // Without the brace, it only names a key, as in an address list.
    if (const auto name = word == "key" ? words.next() : std::nullopt; name && words.next() == "{") {
      wire::Result<wire::TsigKey> key = read_key_statement(*name, words);
      if (!key) {
        return wire::failure("key {}: {}", *name, key.error());
      }
      keys.push_back(std::move(*key));
    }
  }
  if (keys.empty()) {
    return wire::failure(
        "there is no key in it; one reads: key \"NAME\" {{ algorithm hmac-sha256; secret \"...\"; }};");
  }
  return keys;
}

}  // namespace trihop::zonefile
