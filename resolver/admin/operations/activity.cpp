#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/observe/monitor.h"

namespace trihop::resolver::admin {
namespace {

Schema figures_schema() {
  using namespace shape;
  Schema history = object({list("queries_per_second", number()), list("hit_rate", number().or_null())},
                          "One for each of the last 120 seconds, oldest first.");
  return object({number("queries_per_second", "The mean of the last three seconds."),
                 number("hit_rate", "Null without queries.").or_null(), number("mean_latency_ms").or_null(),
                 map("rcodes", number(), "Responses a second, by code."),
                 list("hottest", object({text("name"), number("queries_per_second")})),
                 member("history", std::move(history))})
      .called("Figures");
}

class ShowActivity final : public Operation {
  void declare(Declaration& it) override {
    it.is("activity", Right::read, "Show the live query rate, hit rate and hottest names.");
    it.at(Method::get, "/activity", "getActivity", "It has the names of all zones, so a token for one zone gets 403.");
  }

  Reply perform(Services& services, Request& /*request*/) override { return services.monitor.activity(); }

  Schema result_schema() const override {
    using namespace shape;
    Schema node = object({text("id"), node_address("address"), boolean("self"), boolean("up"),
                          number("queries_per_second").or_null(), number("hit_rate").or_null()});
    return object({member("node", figures_schema()), member("cluster", figures_schema()),
                   list("members", std::move(node))})
        .called("Activity");
  }
};

}  // namespace

OperationList activity_operations() {
  return list_of<ShowActivity>();
}

}  // namespace trihop::resolver::admin
