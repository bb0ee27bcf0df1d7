#include "resolver/node/set_aside.h"

#include "dht/runtime/log.h"
#include "resolver/node/problem_kinds.h"
#include "resolver/write/commit/file_verdict.h"
#include "resolver/zone/diff.h"
#include "resolver/zone/links.h"
#include "wire/text/base_encoding.h"
#include "wire/text/record_text.h"

namespace trihop::resolver {
namespace {

constexpr std::string_view set_aside_heading =
    "; The cluster had two histories, and this node gave up the one with these writes. Apply again those that you\n"
    "; need, and then delete this file. Other nodes of the same side may have such a file too.\n"
    "; Do not import it: it has only what differs, and an import replaces a whole zone.\n";

std::string describe_access(const ZoneAccess& access) {
  std::string text;
  for (const UpdateGrant& grant : access.grants) {
    text += fmt::format(" updates by {}", grant.key);
    for (const wire::Name& name : grant.names) {
      text += fmt::format(" name {}", name);
    }
    for (const wire::RrType type : grant.types) {
      text += fmt::format(" type {}", type);
    }
    text += ';';
  }
  for (const wire::Name& key : access.transfer_keys) {
    text += fmt::format(" transfers by {};", key);
  }
  for (const dht::Subnet& network : access.transfer_networks) {
    text += fmt::format(" transfers to {};", to_string(network));
  }
  for (const auto& [role, remotes] : {std::pair("notify", &access.notify), std::pair("primary", &access.primaries)}) {
    for (const dht::Address& address : remotes->addresses) {
      text += fmt::format(" {} {}{};", role, to_string(address),
                          remotes->key ? fmt::format(" with {}", *remotes->key) : "");
    }
  }
  return text.empty() ? " none" : text;
}

/// The latest version that both have.
std::optional<ZoneRoot> shared_version(const ZoneEntry& mine, const ZoneEntry* theirs) {
  for (size_t left = mine.versions.size(); theirs != nullptr && left > 0; --left) {
    const ZoneRoot& root = mine.versions[left - 1].root;
    if (std::ranges::count(theirs->versions, root, &KeptVersion::root) != 0) {
      return root;
    }
  }
  return std::nullopt;
}

/// The difference between two catalogs, as text.
class Reckoning {
 public:
  Reckoning(dht::Clock& clock, dht::BlockReader& reader, const dht::Parting& parting)
      : clock_(clock), reader_(reader), parting_(parting) {}

  dht::Task<dht::Result<std::string>> write() {
    const dht::Result<> restored = mine_.restore(parting_.abandoned.application).and_then([this] {
      return theirs_.restore(parting_.adopted.application);
    });
    if (!restored) {
      co_return tl::unexpected(restored.error());
    }
    if (!parting_.open_write.empty()) {
      mine_.apply(parting_.open_write, parting_.abandoned.position + 1);
    }
    add_keys();
    add_tokens();
    add_removals();
    for (const auto& zone : mine_.zones()) {
      if (zone.second.changed_at > parting_.shared) {
        co_await add_zone(zone.first, zone.second);
      }
    }
    co_return std::move(text_);
  }

 private:
  template <typename... Args>
  void remark(fmt::format_string<Args...> format, Args&&... args) {
    text_ += "\n; " + fmt::format(format, std::forward<Args>(args)...) + "\n";
  }

  /// The catalog does not say when a key or a token changed, so these may also be the other side's doing.
  void add_keys() {
    for (const auto& [name, key] : mine_.keys()) {
      if (theirs_.find_key(name) != key.tsig) {
        remark(R"(Only this side had: key "{}" {{ algorithm {}; secret "{}"; }};)", name, to_text(key.tsig.algorithm),
               wire::to_base64(key.tsig.secret));
      }
    }
    for (const auto& [name, key] : theirs_.keys()) {
      if (!mine_.keys().contains(name)) {
        remark("The key {} is in force. This side lacked it, and may have deleted it.", name);
      }
    }
  }

  void add_tokens() {
    for (const auto& [name, token] : mine_.tokens()) {
      if (const auto other = theirs_.tokens().find(name);
          other == theirs_.tokens().end() || other->second.digest != token.digest) {
        remark("Only this side had its token {}.", name);
      }
    }
    for (const auto& [name, token] : theirs_.tokens()) {
      if (!mine_.tokens().contains(name)) {
        remark("The token {} is in force. This side lacked it, and may have deleted it.", name);
      }
    }
  }

  void add_removals() {
    for (const dht::NodeId node : parting_.abandoned.charter.barred) {
      if (parting_.adopted.charter.members.contains(node) && !parting_.adopted.charter.is_barred(node)) {
        remark("This side had removed the node {}.", to_string(node));
      }
    }
    for (const auto& [apex, zone] : theirs_.zones()) {
      if (mine_.find(apex) == nullptr && mine_.fence(group_of(apex)) > parting_.shared) {
        remark("The zone {} is served. This side lacked it, and may have deleted it.", apex);
      }
    }
  }

  dht::Task<> add_zone(const wire::Name& apex, const ZoneEntry& zone) {
    const ZoneEntry* other = theirs_.find(apex);
    if (zone.access != (other == nullptr ? ZoneAccess() : other->access)) {
      remark("This side's access rules for {}:{}", apex, describe_access(zone.access));
    }
    const std::optional<ZoneRoot> base = shared_version(zone, other);
    if (base == zone.current().root) {
      co_return;
    }
    if (base) {
      remark("This side's changes to {} since serial {}:", apex, base->serial);
    } else {
      remark("The whole of {}, as this side had it:", apex);
    }
    ZoneDiff diff(clock_, reader_, apex, base, zone.current().root);
    while (true) {
      const wire::Result<RecordChanges> changes = co_await diff.next();
      if (!changes) {
        remark("THE REST OF {} IS LOST: {}", apex, changes.error());
      }
      if (!changes || changes->empty()) {
        co_return;
      }
      add_records("; deleted: ", changes->removed);
      add_records("", changes->added);
    }
  }

  void add_records(std::string_view opening, const wire::RecordList& records) {
    for (const wire::RecordView record : records) {
      // With no SOA record, an import refuses the file.
      text_ += opening.empty() && record.type == wire::RrType::soa ? "; " : opening;
      wire::append_text(text_, record);
      text_ += '\n';
    }
  }

  dht::Clock& clock_;
  dht::BlockReader& reader_;
  const dht::Parting& parting_;
  Catalog mine_;
  Catalog theirs_;
  std::string text_;
};

}  // namespace

bool holds_only_zone_files(const Catalog& catalog) {
  const auto is_as_loaded = [](const auto& zone) {
    const ZoneEntry& entry = zone.second;
    return entry.watched_file == fingerprint_of(entry.current().root) && entry.access == ZoneAccess();
  };
  return catalog.keys().empty() && catalog.tokens().empty() && !catalog.has_deleted_a_zone() &&
         std::ranges::all_of(catalog.zones(), is_as_loaded);
}

dht::Task<dht::Result<>> set_aside(dht::Clock& clock, dht::BlockReader& reader, const dht::Parting& parting,
                                   Shelf& shelf) {
  Reckoning reckoning(clock, reader, parting);
  dht::Result<std::string> text = co_await reckoning.write();
  if (!text || text->empty()) {
    co_return text.map([](const std::string&) {});
  }
  text->insert(0, set_aside_heading);
  const dht::Future<dht::Result<std::string>> putting = shelf.put(std::move(*text));
  const dht::Result<std::string> path = co_await putting.get();
  if (!path) {
    co_return tl::unexpected(path.error());
  }
  dht::log::error("the cluster's history lacks some writes that this node had applied; they are set aside in {}",
                  *path);
  co_return {};
}

std::vector<dht::Problem> set_aside_problems(const Shelf& shelf, const dht::Address& node) {
  std::string files;
  for (const std::string& path : shelf.paths()) {
    files += (files.empty() ? "" : " and ") + path;
  }
  if (files.empty()) {
    return {};
  }
  return {problem_kind::writes_set_aside.about(
      to_string(node), "the cluster had two histories, and the writes of the one that it gave up are in " + files,
      "apply again those that you need, and then delete the file")};
}

}  // namespace trihop::resolver
