#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/kept_versions.h"
#include "resolver/admin/operations/parts/record_output.h"

namespace trihop::resolver::admin {
namespace {

class ExportZone final : public Operation {
  void declare(Declaration& it) override {
    it.is("export", Right::read, "Print a zone as a master file.");
    it.command(Topic::zones, "It writes a full record a line, the SOA first, all from one version.");
    it.example("example.com > example.com.zone");
    it.at(Method::get, "/zones/{zone}/export", "exportZone").gives_master_file = true;
    it.zone(zone_);
    it.option("version", "N", version_, "A version from `trihop zone history`. Default: the current one.");
    it.field("json", is_json_).not_in_api();
  }

  Reply perform(Services& services, Request& request) override {
    const wire::Name apex = wire::lower_case(zone_);
    const RecordFormat format = is_json_ ? RecordFormat::json : RecordFormat::master_file;
    const dht::Result<KeptVersion> version = find_version(request, services.node.catalog(), apex, version_);
    if (!version) {
      co_return tl::unexpected(version.error());
    }
    if (is_json_) {
      std::string opening =
          fmt::format(R"({{"zone": {}, "version": {}, "records": [)", to_text(Json(apex.to_text())), version->number);
      co_await request.caller.output(std::move(opening));
    }
    const ZoneVersion zone{apex, version->root};
    if (const dht::Result<> sent = co_await output_records(services.node, request.caller, zone, format); !sent) {
      co_return request.fail(Blame::cluster, sent.error());
    }
    if (is_json_) {
      co_await request.caller.output("\n]}\n");
    }
    co_return Json{{"zone", apex.to_text()}, {"version", version->number}, {"records", version->root.record_count}};
  }

  dht::Result<> run_command(Terminal& terminal) override {
    is_json_ = terminal.wants_json();
    return print_output_of(*this, terminal);
  }

  wire::Name zone_;
  std::optional<uint64_t> version_;
  bool is_json_ = false;
};

}  // namespace

OperationList export_operations() {
  return list_of<ExportZone>();
}

}  // namespace trihop::resolver::admin
