#pragma once

// All that a file in operations/ needs. CONTRIBUTING.md shows one.

#include "resolver/admin/declaration/declaration.h"
#include "resolver/admin/declaration/operation_list.h"
#include "resolver/admin/json_values.h"
#include "resolver/admin/socket/client.h"
#include "resolver/admin/words/members.h"
#include "resolver/admin/words/table.h"

namespace trihop::resolver {
class Listeners;
class Node;
namespace observe {
class Monitor;
}
}  // namespace trihop::resolver

namespace trihop::resolver::admin {

/// What operations act on.
struct Services {
  Node& node;
  Listeners& listeners;
  observe::Monitor& monitor;

  /// Ends the process, once the calls in progress have had their replies.
  std::function<void()> stop;
};

/// The process in which a command was typed.
class Terminal {
 public:
  virtual ~Terminal() = default;

  /// Has the node perform the operation, with the arguments that its variables hold now.
  virtual dht::Result<Json> call(Operation& operation, CallOptions options = {}) = 0;

  /// Prints the result's `warnings`, and then the result: as JSON with --json, and otherwise in the operation's words.
  virtual dht::Result<> show(const Operation& operation, const dht::Result<Json>& result) = 0;

  virtual bool wants_json() const = 0;
  virtual dht::Result<> print(std::string_view text) = 0;
  virtual void print_error(std::string_view text) = 0;

  /// May be called as often as is convenient.
  virtual void progress(std::string_view sentence) = 0;

  /// The failure of a command line whose arguments do not go together.
  virtual tl::unexpected<std::string> wrong_call(std::string_view cause) = 0;
};

/// One thing that an operator can ask of a node. An object serves one call, and its variables hold the arguments. For a
/// command there are two: one in the terminal, and one in the node.
class Operation {
 public:
  virtual ~Operation() = default;

  virtual void declare(Declaration& it) = 0;

  /// In the node. It knows nothing of the transport that brought the request.
  virtual Reply perform(Services& services, Request& request) = 0;

  /// One with a route must give the shape of its result.
  virtual Schema result_schema() const { return {}; }

  /// One with a command puts its result in words.
  virtual std::string in_words(const Json& result) const { return to_text(result, 2) + "\n"; }

  /// In the terminal. A command that reads or writes files, or calls several times, replaces this.
  virtual dht::Result<> run_command(Terminal& terminal) { return terminal.show(*this, terminal.call(*this)); }
};

/// The zone to which the request's token is limited, or null.
const wire::Name* token_zone(const Request& request);

/// The message for what lies beyond it.
std::string beyond_token_zone(wire::NameView zone);

}  // namespace trihop::resolver::admin
