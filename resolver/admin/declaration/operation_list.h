#pragma once

#include <memory>
#include <vector>

namespace trihop::resolver::admin {

class Operation;

using OperationMaker = std::unique_ptr<Operation> (*)();

/// Each file NAME.cpp in operations/ defines `OperationList NAME_operations()`.
using OperationList = std::vector<OperationMaker>;

template <typename... Classes>
OperationList list_of() {
  return {[]() -> std::unique_ptr<Operation> { return std::make_unique<Classes>(); }...};
}

/// The build writes it, from the names of those files.
std::vector<OperationList> operations_by_file();

}  // namespace trihop::resolver::admin
