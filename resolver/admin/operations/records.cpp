#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/listing.h"
#include "resolver/admin/operations/parts/record_edit.h"
#include "resolver/admin/zone_names.h"
#include "wire/ascii.h"
#include "wire/text/record_text.h"

namespace trihop::resolver::admin {
namespace {

/// An edit is worked out in one turn of the control thread. Larger changes are for an import.
constexpr size_t max_edit_size = 1000;

/// The shell has taken the quotes off, so a text that still has none is meant as it stands, and may be of any length.
std::string quote_text(std::string_view word) {
  constexpr std::size_t max_string_size = 255;
  if (word.starts_with('"') || word.starts_with("\\#")) {
    return std::string(word);
  }
  wire::Bytes strings;
  do {
    const std::string_view piece = word.substr(0, max_string_size);
    strings.push_back(piece.size());
    wire::append(strings, wire::as_bytes(piece));
    word.remove_prefix(piece.size());
  } while (!word.empty());
  return wire::rdata_text(wire::RrType::txt, strings);
}

/// A record as it was typed, of which a deletion may leave off the end.
struct TypedRecord {
  static constexpr const char* noun = "record";

  void declare_parts(Arguments& it, bool is_whole) {
    it.positional("name", name, "The record's name, in full or relative to the zone; @ is the zone's own.");
    it.positional("type", type,
                  is_whole ? "Such as A, MX or TXT." : "Such as A, MX or TXT. Without it, all the name's records.")
        .required(is_whole);
    const char* data_help =
        is_whole ? "As in a master file." : "As in a master file. Without it, all records of the type.";
    it.positional("data", data_words, data_help).required(is_whole).local();
    it.field("data", data, data_help).required(is_whole);
  }

  /// In the terminal: makes plain text of what the shell gave.
  dht::Result<> take_words(const wire::Name& zone) {
    for (const std::string& word : data_words) {
      const std::optional<wire::RrType> known = wire::parse_type(*type);
      data = data.value_or("") + (known == wire::RrType::txt || known == wire::RrType::spf ? quote_text(word) : word) +
             " ";
    }
    return parse_name_in(zone, name).map([this](const wire::Name& owner) { name = owner.to_text(); });
  }

  /// Without a type it has type ANY, and without data none.
  dht::Result<wire::Record> to_record(const wire::Name& apex) const {
    const dht::Result<wire::Name> owner = read_name_in(apex, name);
    if (!owner) {
      return tl::unexpected(owner.error());
    }
    const std::optional<wire::RrType> known = type ? wire::parse_type(*type) : wire::RrType::any;
    if (!known) {
      return dht::failure("{} is not a record type; give NAME TYPE DATA, and a TTL with --ttl", wire::quoted(*type));
    }
    wire::Result<wire::Bytes> rdata = data ? wire::parse_rdata(*known, *data, apex) : wire::Bytes();
    return rdata.map([&](wire::Bytes& bytes) {
      return wire::Record{*owner, *known, wire::RrClass::in, 0, std::move(bytes)};
    });
  }

  std::string name;
  std::optional<std::string> type;
  std::optional<std::string> data;
  std::vector<std::string> data_words;
};

struct NewRecord : TypedRecord {
  static constexpr const char* type_name = "NewRecord";

  void declare(Arguments& it) {
    declare_parts(it, true);
    it.option("ttl", "SECONDS", ttl, "For all the name's records of this type. Default: theirs, or else 3600.")
        .within(0, wire::max_ttl);
  }

  dht::Result<> add_to(RecordEdit& edit) const {
    return to_record(edit.apex).map([&](wire::Record record) {
      record.ttl = ttl.value_or(0);
      edit.additions.push_back({std::move(record), ttl.has_value()});
    });
  }

  std::optional<uint32_t> ttl;
};

struct OldRecord : TypedRecord {
  static constexpr const char* type_name = "OldRecord";

  void declare(Arguments& it) {
    declare_parts(it, false);
    it.field("ttl", ttl, "Ignored, so that a listed record can be given as it is.");
  }

  dht::Result<> add_to(RecordEdit& edit) const {
    if (data && !type) {
      return wrong_argument("type", "it is needed with data");
    }
    return to_record(edit.apex).map([&](wire::Record record) {
      record.rr_class = data ? wire::RrClass::none : wire::RrClass::any;
      edit.removals.push_back(std::move(record));
    });
  }

  std::optional<uint64_t> ttl;
};

class AddRecord final : public RecordOperation {
  void declare(Declaration& it) override {
    it.is("record.add", Right::write, "Add a record to a zone.");
    it.command(Topic::updates,
               "It is a dynamic update: the serial goes up, and every node serves the record when the command ends.");
    it.example("example.com www A 192.0.2.1");
    it.example("example.com @ TXT 'v=spf1 mx -all' --ttl 300 --replace");
    it.at(Method::post, "/zones/{zone}/records", "addRecord");
    it.zone(edit_.apex);
    record_.declare(it);
    it.flag("replace", replaces_, "Delete the name's other records of this type, in the same step.").not_in_api();
  }

  Reply perform(Services& services, Request& request) override {
    if (const dht::Result<> added = record_.add_to(edit_); !added) {
      co_return tl::unexpected(added.error());
    }
    if (replaces_) {
      const wire::Record& record = edit_.additions.front().record;
      edit_.removals.push_back({record.owner, record.type, wire::RrClass::any});
    }
    co_return co_await apply_edit(services.node, request);
  }

  dht::Result<> run_command(Terminal& terminal) override {
    return record_.take_words(edit_.apex).and_then([&] { return Operation::run_command(terminal); });
  }

  NewRecord record_;
  bool replaces_ = false;
};

class RemoveRecords final : public RecordOperation {
  void declare(Declaration& it) override {
    it.is("record.delete", Right::write, "Delete a record, an RRset or a name from a zone.");
    it.command(Topic::updates,
               "Without DATA it deletes all the name's records of the type, and without TYPE all of every type.");
    it.example("example.com www A 192.0.2.1");
    it.example("example.com old-host");
    it.at(Method::remove, "/zones/{zone}/records", "deleteRecords");
    it.zone(edit_.apex);
    record_.declare_parts(it, false);
  }

  Reply perform(Services& services, Request& request) override {
    if (const dht::Result<> added = record_.add_to(edit_); !added) {
      co_return tl::unexpected(added.error());
    }
    co_return co_await apply_edit(services.node, request);
  }

  dht::Result<> run_command(Terminal& terminal) override {
    return record_.take_words(edit_.apex).and_then([&] { return Operation::run_command(terminal); });
  }

  OldRecord record_;
};

class EditRecords final : public RecordOperation {
  void declare(Declaration& it) override {
    it.is("record.edit", Right::write, "Remove and add records in one step.");
    it.at(Method::patch, "/zones/{zone}/records", "editRecords",
          "The removals come first. Either all of it happens, or none.");
    it.zone(edit_.apex);
    it.field("remove", removed_);
    it.field("add", added_);
    it.field("expected_version", edit_.expected_version,
             "The edit fails with 409 unless this is still the zone's version.");
  }

  Reply perform(Services& services, Request& request) override {
    if (removed_.size() + added_.size() > max_edit_size) {
      co_return dht::failure("an edit may remove and add {} records in all; import the zone instead", max_edit_size);
    }
    const dht::Result<> gathered = gather("remove", removed_).and_then([this] { return gather("add", added_); });
    if (!gathered) {
      co_return tl::unexpected(gathered.error());
    }
    co_return co_await apply_edit(services.node, request);
  }

  template <typename Record>
  dht::Result<> gather(const char* key, const std::vector<Record>& records) {
    for (size_t index = 0; index < records.size(); ++index) {
      if (const dht::Result<> added = records[index].add_to(edit_); !added) {
        return wrong_argument(key, fmt::format("record {}: {}", index + 1, added.error()));
      }
    }
    return {};
  }

  std::vector<OldRecord> removed_;
  std::vector<NewRecord> added_;
};

}  // namespace

OperationList records_operations() {
  return list_of<AddRecord, RemoveRecords, EditRecords>();
}

}  // namespace trihop::resolver::admin
