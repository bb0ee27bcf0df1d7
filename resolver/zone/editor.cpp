#include "resolver/zone/editor.h"

#include <cassert>

#include "resolver/zone/format/index_block.h"
#include "resolver/zone/links.h"
#include "resolver/zone/name_tree.h"
#include "resolver/zone/root_facts.h"

namespace trihop::resolver {
namespace {

/// What is to become of one name.
struct NameEdit {
  std::optional<NameEntry> before;
  /// Has the RRsets that the name is to have.
  NameEntry source = NameEntry::blank();
  uint32_t owners_below = 0;
  /// Empty if the name is to go.
  wire::Bytes after;
};

using NameEdits = std::map<HashedName, NameEdit>;

NameEdit& edit_of(NameEdits& edits, ZoneReader& reader, RelativeName name) {
  const auto [place, is_new] = edits.try_emplace(HashedName(name, reader.root().seed));
  NameEdit& edit = place->second;
  if (is_new) {
    edit.before = reader.find(name);
    edit.source = edit.before.value_or(NameEntry::blank());
    edit.owners_below = edit.source.owners_below();
  }
  return edit;
}

/// The edits that the replacements call for, to their names and to those names' ancestors, less any that do nothing.
NameEdits plan_edits(ZoneReader& reader, const std::map<wire::Bytes, wire::Bytes>& replaced) {
  NameEdits edits;
  for (const auto& [name, entry] : replaced) {
    NameEdit& edit = edit_of(edits, reader, name);
    const bool was_owner = !edit.source.rrsets().empty();
    edit.source = NameEntry(entry.data());
    const int change = static_cast<int>(!edit.source.rrsets().empty()) - static_cast<int>(was_owner);
    for (RelativeName above = name; change != 0 && depth_of(above) > 1;) {
      above = parent_of(above);
      edit_of(edits, reader, above).owners_below += change;
    }
  }
  for (auto& [key, edit] : edits) {
    if (edit.owners_below > 0 || !edit.source.rrsets().empty()) {
      edit.after = make_entry(key.name(), edit.owners_below, edit.source);
    }
  }
  std::erase_if(edits, [](const auto& item) {
    const NameEdit& edit = item.second;
    return wire::as_text(edit.after) == wire::as_text(edit.before ? edit.before->bytes() : wire::ByteView());
  });
  return edits;
}

/// Walks the old tree, and takes it apart only where there are edits. The blocks on the way to those must be at hand.
struct EditedParts {
  void collect(const BlockLink& link) {
    if (!has_edit_in(link.place)) {
      kept.push_back(link);
    } else if (link.place.kind == BlockKind::index) {
      for (const BlockLink& child : IndexBlock(blocks.open(link)).links()) {
        collect(child);
      }
    } else {
      merge(link);
    }
  }

  void merge(const BlockLink& bucket) {
    for (const HashedEntry& old : Bucket(blocks.open(bucket)).entries()) {
      bool replaced = false;
      while (next != end && next->first <= old.key()) {
        replaced = next->first == old.key();
        take_edit();
      }
      if (!replaced) {
        entries.push_back(old);
      }
    }
    while (has_edit_in(bucket.place)) {
      take_edit();
    }
  }

  bool has_edit_in(BlockPlace place) const { return next != end && place.covers(next->first.hash); }

  void take_edit() {
    if (!next->second.after.empty()) {
      entries.push_back({next->first.hash, NameEntry(next->second.after.data())});
    }
    ++next;
  }

  BlockSource& blocks;
  NameEdits::const_iterator next;
  NameEdits::const_iterator end;
  std::vector<HashedEntry> entries;
  std::vector<BlockLink> kept;
};

}  // namespace

ZoneEditor::ZoneEditor(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex, ZoneRoot root)
    : zone_{std::move(apex), std::move(root)}, blocks_(clock, reader, zone_.apex) {}

dht::Task<wire::Result<>> ZoneEditor::load(std::vector<wire::Name> names) {
  while (true) {
    ZoneReader reader(zone_, blocks_);
    for (const wire::Name& name : names) {
      wire::NameBuffer buffer;
      const auto relative = to_relative(name, zone_.apex, buffer);
      if (!relative) {
        co_return wire::failure("{} lies outside zone {}", name, zone_.apex);
      }
      reader.find(*relative);
    }
    if (!blocks_.lacks_blocks()) {
      co_return wire::Result<>();
    }
    if (const auto read = co_await blocks_.read_wanted(); !read) {
      co_return read;
    }
  }
}

std::vector<wire::Record> ZoneEditor::records(wire::NameView name) {
  wire::NameBuffer buffer;
  const auto relative = to_relative(name, zone_.apex, buffer);
  if (!relative) {
    return {};
  }
  ZoneReader reader(zone_, blocks_);
  const auto replaced = replaced_.find(wire::to_bytes(*relative));
  const auto entry = replaced != replaced_.end() ? NameEntry(replaced->second.data()) : reader.find(*relative);
  assert(reader.misses() == 0 && "a name must be loaded before it is read");
  std::vector<wire::Record> found;
  for (const wire::RecordView& record : entry.value_or(NameEntry::blank()).records(name)) {
    found.push_back(wire::to_record(record));
  }
  return found;
}

wire::Result<> ZoneEditor::replace(wire::NameView name, const std::vector<wire::Record>& records) {
  wire::NameBuffer buffer;
  const auto relative = to_relative(name, zone_.apex, buffer);
  if (!relative) {
    return wire::failure("{} lies outside zone {}", name, zone_.apex);
  }
  std::vector<wire::RecordView> views(records.begin(), records.end());
  wire::Bytes entry;
  if (const auto made = append_entry(entry, *relative, views); !made) {
    return wire::failure("{} {}", name, made.error());
  }
  ZoneRoot facts;
  if (relative->empty()) {
    if (auto described = describe_apex(facts, zone_.apex, NameEntry(entry.data())); !described) {
      return described;
    }
  }
  if (zone_.root.is_signed || facts.is_signed) {
    return wire::failure("an edit would break the signatures of zone {}; sign the whole zone again, and import it",
                         zone_.apex);
  }
  if (relative->empty()) {
    zone_.root.serial = facts.serial;
  }
  replaced_.insert_or_assign(wire::to_bytes(*relative), std::move(entry));
  return {};
}

dht::Task<wire::Result<BuiltZone>> ZoneEditor::finish() {
  while (true) {
    BuiltZone built = try_to_finish();
    if (!blocks_.lacks_blocks()) {
      co_return built;
    }
    if (const auto read = co_await blocks_.read_wanted(); !read) {
      co_return tl::unexpected(read.error());
    }
  }
}

BuiltZone ZoneEditor::try_to_finish() {
  ZoneReader reader(zone_, blocks_);
  const NameEdits edits = plan_edits(reader, replaced_);
  BuiltZone built{zone_.root};
  if (blocks_.lacks_blocks()) {
    return built;
  }
  for (const auto& [key, edit] : edits) {
    if (!edit.after.empty()) {
      count_entry(built.root, NameEntry(edit.after.data()), +1);
    }
    if (edit.before) {
      count_entry(built.root, *edit.before, -1);
    }
  }
  EditedParts parts{blocks_, edits.begin(), edits.end()};
  parts.collect(zone_.root.names);
  NameTreeBuilder tree({group_of(zone_.apex), zone_.root.seed}, &blocks_, built.blocks);
  built.root.names = tree.build({parts.entries, parts.kept});
  return built;
}

dht::Task<wire::Result<std::vector<wire::Record>>> read_name(dht::Clock& clock, dht::BlockReader& reader,
                                                             ZoneVersion zone, wire::Name name) {
  ZoneEditor editor(clock, reader, std::move(zone.apex), std::move(zone.root));
  std::vector<wire::Name> names(1, name);
  const auto loaded = co_await editor.load(std::move(names));
  co_return loaded.map([&editor, &name] { return editor.records(name); });
}

}  // namespace trihop::resolver
