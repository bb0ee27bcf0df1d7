#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/zone_changes.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

class RollBackZone final : public ZoneReplacement {
  void declare(Declaration& it) override {
    it.is("zone.rollback", Right::write, "Bring back an earlier version of a zone, under a higher serial.");
    it.command(Topic::zones);
    it.example("example.com");
    it.example("example.com 7");
    it.at(Method::post, "/zones/{zone}/rollback", "rollBack").builds_zone = true;
    it.zone(zone_);
    it.positional("version", version_, "From `trihop zone history`. Default: the one before the current.");
  }

  Reply perform(Services& services, Request& request) override {
    const ImportOutcome outcome = co_await services.node.commands().roll_back(zone_, version_);
    co_return report(request, outcome);
  }

  wire::Name zone_;
  std::optional<uint64_t> version_;
};

}  // namespace

OperationList rollback_operations() {
  return list_of<RollBackZone>();
}

}  // namespace trihop::resolver::admin
