#include "resolver/admin/archive.h"

namespace trihop::resolver::admin {
namespace {

constexpr std::string_view format_mark = "; trihop backup ";
constexpr std::string_view format_version = "1";
constexpr std::string_view access_mark = "; access ";
constexpr std::string_view zone_mark = "; zone ";
constexpr std::string_view end_line = "; end\n";

/// Takes the first line off the text, and returns what follows its mark. Nothing if it has no such mark.
std::optional<std::string_view> take_marked_line(std::string_view& text, std::string_view mark) {
  const std::size_t end = text.find('\n');
  if (!text.starts_with(mark) || end == std::string_view::npos) {
    return std::nullopt;
  }
  const std::string_view rest_of_line = text.substr(mark.size(), end - mark.size());
  text.remove_prefix(end + 1);
  return rest_of_line;
}

/// Takes off the lines up to the next zone's heading. No record starts with a semicolon, since names escape it.
std::string_view take_master_file(std::string_view& text) {
  const std::size_t before_next = text.find(fmt::format("\n{}", zone_mark));
  const std::string_view master_file =
      text.substr(0, before_next == std::string_view::npos ? before_next : before_next + 1);
  text.remove_prefix(master_file.size());
  return master_file;
}

}  // namespace

std::string archive_opening(std::string_view access) {
  return fmt::format("{}{}\n{}{}\n", format_mark, format_version, access_mark, access);
}

std::string archive_zone_heading(wire::NameView apex) {
  return fmt::format("{}{}\n", zone_mark, apex);
}

std::string archive_closing() {
  return std::string(end_line);
}

wire::Result<Archive> parse_archive(std::string_view text) {
  const std::optional<std::string_view> version = take_marked_line(text, format_mark);
  if (!version) {
    return wire::failure(
        "this is not a trihop backup. Unpack it if it is compressed; `trihop import` takes master files");
  }
  if (*version != format_version) {
    return wire::failure("this trihop reads only version {} of the backup format. Use the release that wrote it",
                         format_version);
  }
  const std::optional<std::string_view> access = take_marked_line(text, access_mark);
  if (!access || !text.ends_with(end_line)) {
    return wire::failure("the backup was cut short. Use a whole one");
  }
  text.remove_suffix(end_line.size());

  Archive archive{*access, {}};
  while (!text.empty()) {
    wire::Result<wire::Name> apex = wire::Name::from_text(take_marked_line(text, zone_mark).value_or(""));
    if (!apex) {
      return wire::failure("the heading of zone {} is damaged: {}", archive.zones.size() + 1, apex.error());
    }
    archive.zones.push_back({std::move(*apex), take_master_file(text)});
  }
  return archive;
}

}  // namespace trihop::resolver::admin
