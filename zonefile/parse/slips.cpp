#include "zonefile/parse/slips.h"

#include "wire/ascii.h"
#include "wire/text/unicode_name.h"
#include "zonefile/parse/encoding.h"

namespace trihop::zonefile {
namespace {

bool starts_foreign_comment(std::string_view word) {
  return word.starts_with('#') || word.starts_with("//");
}

bool has_no_break_space(const wire::Token& token) {
  return !token.quoted && token.text.find("\u00a0") != std::string_view::npos;
}

bool has_colour_code(const wire::Token& token) {
  return !token.quoted && token.text.find("\x1b[") != std::string_view::npos;
}

}  // namespace

void warn_of_slips(const wire::Entry& entry, std::vector<std::string>& warnings) {
  const std::string_view owner = entry.indented ? "" : entry.tokens[0].text;
  if (owner == "IN") {
    warnings.emplace_back("IN is read as the owner's name; to repeat the last owner, start the line with a blank");
  } else if (starts_foreign_comment(owner)) {
    warnings.push_back(fmt::format("{} is read as a name; a comment starts with ;", wire::quoted(owner)));
  } else if (owner.starts_with("\\052.") || owner == "\\052") {
    warnings.emplace_back("\\052 is the digit 4, as escapes are decimal; for Route 53's wildcard, write *");
  }
  for (const wire::Token& token : entry.tokens) {
    if (token.quoted && !wire::is_ascii(token.text) && !to_utf8(token.text, "UTF-8")) {
      warnings.push_back(
          fmt::format("{} is not UTF-8, and is served byte for byte; save the file as UTF-8, or write \\DDD",
                      wire::quoted(token.text)));
    }
  }
}

std::string_view likely_slip(const wire::Entry& entry) {
  if (!entry.tokens.empty() && starts_foreign_comment(entry.tokens[0].text)) {
    return "a comment must start with ;";
  }
  if (std::ranges::any_of(entry.tokens, has_no_break_space)) {
    return "the record has a no-break space; replace it with a plain one";
  }
  if (std::ranges::any_of(entry.tokens, has_colour_code)) {
    return "the record has a terminal's colour codes; save the text without colour";
  }
  return "";
}

}  // namespace trihop::zonefile
