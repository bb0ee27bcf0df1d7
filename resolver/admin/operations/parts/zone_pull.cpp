#include "resolver/admin/operations/parts/zone_pull.h"

#include "dht/io/file.h"
#include "dht/io/system_random.h"
#include "resolver/transport/socket_outside.h"
#include "resolver/write/transfer/fetch.h"
#include "wire/text/unicode_name.h"
#include "zonefile/checker.h"
#include "zonefile/key_file.h"

namespace trihop::resolver::admin {
namespace {

dht::Result<wire::TsigKey> read_only_key(const std::string& path) {
  const dht::Result<std::string> text = dht::read_file(path, zonefile::max_key_file_size);
  if (!text) {
    return tl::unexpected(text.error());
  }
  const dht::Result<std::vector<wire::TsigKey>> keys = zonefile::parse_key_file(*text);
  if (!keys || keys->size() > 1) {
    return dht::failure("{}: {}", path, keys ? "it holds several keys; give a file with just one" : keys.error());
  }
  return keys->front();
}

}  // namespace

void PullFlags::declare_in(Declaration& it) {
  it.option("from", "ADDR[:PORT]", server,
            "Take the zones from this server by AXFR. Give their names in place of files.")
      .local();
  it.option("key_file", "FILE", key_file, "Sign the requests of --from with the TSIG key in this file.").local();
}

dht::Result<> PullFlags::pull(const std::vector<std::string>& zones, Terminal& terminal, ZoneUpload& upload) const {
  dht::EventLoop loop;
  dht::SystemRandom random;
  SocketOutside outside(loop, {});
  Contact primary{loop, random, outside, *server};
  if (key_file) {
    const dht::Result<wire::TsigKey> key = read_only_key(*key_file);
    if (!key) {
      return tl::unexpected(key.error());
    }
    primary.key = *key;
  }
  for (const std::string& zone : zones) {
    const wire::Result<wire::Name> apex = wire::parse_unicode_name(zone);
    if (!apex) {
      return tl::unexpected(apex.error());
    }
    const auto show = [&](std::size_t records) {
      terminal.progress(fmt::format("Received {} of {}", count_of(records, "record"), *apex));
    };
    wire::Result<wire::RecordList> records = loop.run(fetch_zone(primary, *apex, show));
    if (!records) {
      return dht::failure("{}; nothing was changed", records.error());
    }
    const std::string source = fmt::format("{} at {}", *apex, to_string(*server));
    upload.add_zone(terminal, source, zonefile::check_records(*apex, std::move(*records), source));
  }
  return {};
}

}  // namespace trihop::resolver::admin
