#include "resolver/admin/declaration/registry.h"

#include <algorithm>

#include "resolver/admin/declaration/call_log.h"

namespace trihop::resolver::admin {

const std::vector<DeclaredOperation>& all_operations() {
  static const std::vector<DeclaredOperation> all = [] {
    std::vector<DeclaredOperation> declared;
    for (const OperationList& makers : operations_by_file()) {
      for (const OperationMaker maker : makers) {
        declared.emplace_back(maker);
      }
    }
    std::ranges::sort(declared, {}, [](const DeclaredOperation& one) { return one.declaration.name; });
    return declared;
  }();
  return all;
}

const DeclaredOperation* find_operation(std::string_view name) {
  for (const DeclaredOperation& known : all_operations()) {
    if (known.declaration.name == name) {
      return &known;
    }
  }
  return nullptr;
}

Reply perform(Services& services, Request& request) {
  const DeclaredOperation* known = find_operation(request.operation);
  if (known == nullptr) {
    co_return dht::failure("this node has no operation '{}'. Use the same release of trihop as the node",
                           request.operation);
  }
  const DeclaredOperation call(known->make);
  if (const dht::Result<> read = call.declaration.read(request.arguments); !read) {
    co_return tl::unexpected(read.error());
  }
  dht::Result<Json> result = co_await call.operation->perform(services, request);
  log_call(call.declaration, request, result);
  co_return result;
}

}  // namespace trihop::resolver::admin
