#pragma once

#include "resolver/admin/declaration/operation.h"

namespace trihop::resolver::admin {

/// An operation whose variables hold their defaults, and what it has declared.
struct DeclaredOperation {
  explicit DeclaredOperation(OperationMaker maker) : make(maker), operation(maker()) {
    operation->declare(declaration);
  }

  OperationMaker make;
  std::unique_ptr<Operation> operation;
  Declaration declaration;
};

/// By name.
const std::vector<DeclaredOperation>& all_operations();

/// Null if there is none.
const DeclaredOperation* find_operation(std::string_view name);

/// Reads the request's arguments, and performs the operation that it names.
Reply perform(Services& services, Request& request);

}  // namespace trihop::resolver::admin
