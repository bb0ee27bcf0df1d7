#include "zonefile/parse/file_name.h"

#include "wire/ascii.h"
#include "wire/text/unicode_name.h"

namespace trihop::zonefile {
namespace {

bool strip_extension(std::string_view& name, std::string_view extension) {
  const bool found = name.size() > extension.size() &&
                     wire::equal_ignoring_case(name.substr(name.size() - extension.size()), extension);
  name.remove_suffix(found ? extension.size() : 0);
  return found;
}

}  // namespace

std::optional<wire::Name> origin_from_file_name(std::string_view path) {
  std::string_view name = path.substr(path.rfind('/') + 1);
  strip_extension(name, ".txt");
  strip_extension(name, ".signed");
  bool marked = false;
  for (const std::string_view extension : {".zone", ".db", ".dns", ".hosts", ".bind"}) {
    marked = marked || strip_extension(name, extension);
  }
  if (!marked && name.starts_with("db.")) {
    name.remove_prefix(3);
    marked = true;
  }
  if (marked && name == "root") {
    return wire::Name();
  }
  // "export.txt" names no zone, and "db.192.168.1" does not say which reverse zone it holds.
  const bool is_plausible = (marked || name.find('.') != std::string_view::npos) && !name.empty() &&
                            !wire::is_digit(name.back()) && name.find_first_of(" ()\\") == std::string_view::npos;
  const auto origin = wire::parse_unicode_name(name);
  return is_plausible && origin ? std::optional(*origin) : std::nullopt;
}

}  // namespace trihop::zonefile
