#include "resolver/admin/operations/operations.h"

#include <nlohmann/json.hpp>

namespace trihop::resolver::admin {
namespace {

struct Operation {
  std::string_view name;
  Reply (*run)(Services&, Request&);
};

constexpr Operation all_operations[] = {
    {"import", import_zones},
    {"import.text", import_text},
    {"export", export_zone},
    {"zone.list", list_zones},
    {"zone.version", show_zone_version},
    {"zone.diff", diff_zone},
    {"zone.delete", delete_zone},
    {"zone.history", show_zone_history},
    {"zone.rollback", roll_back_zone},
    {"zone.show", show_zone},
    {"zone.set", set_zone_access},
    {"zone.secondary", make_zone_secondary},
    {"zone.promote", promote_zone},
    {"record.list", list_records},
    {"record.edit", edit_records},
    {"record.add", add_record},
    {"record.delete", delete_record},
    {"key.add", add_key},
    {"key.import", import_keys},
    {"key.list", list_keys},
    {"key.show", show_key},
    {"key.delete", delete_key},
    {"token.add", add_token},
    {"token.list", list_tokens},
    {"token.delete", delete_token},
    {"status", show_status},
    {"nodes", list_nodes},
    {"trace", trace_name},
    {"cache.flush", flush_cache},
    {"cache.stats", show_cache_stats},
    {"leave", leave_cluster},
    {"remove", remove_member},
    {"recover", recover_cluster},
    {"rejoin", rejoin_cluster},
    {"weight", change_weight},
    {"weight.new_node", forecast_new_node},
    {"backup", back_up},
    {"restore", restore_backup},
};

Reply refuse_unknown(Request& request) {
  co_return dht::failure("this node has no operation '{}'. Use the same release of trihop as the node",
                         request.operation);
}

}  // namespace

Reply perform(Services& services, Request& request) {
  for (const Operation& operation : all_operations) {
    if (operation.name == request.operation) {
      return operation.run(services, request);
    }
  }
  return refuse_unknown(request);
}

}  // namespace trihop::resolver::admin
