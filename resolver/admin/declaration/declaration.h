#pragma once

#include "resolver/admin/declaration/arguments.h"

namespace trihop::resolver::admin {

/// What a token needs for an operation. Whoever can open the admin socket has every right.
enum class Right : std::uint8_t {
  read,
  write,
  /// No token has it.
  admin,
};

/// The headings of `trihop --help`, in their order.
enum class Topic : std::uint8_t { running, zones, updates, cluster, api, cache, simulation, help };

enum class Method : std::uint8_t { get, post, remove, patch };

/// Where the API offers an operation. Its arguments are the JSON body of a POST or PATCH, and otherwise the query.
struct Route {
  Method method = Method::get;

  /// Below /api/v1. One that starts with /zones/{zone} gives the argument `zone`, to which a token for one zone is
  /// held.
  std::string_view path;

  /// The operationId of OpenAPI, after which generated clients name the call.
  std::string_view id;

  /// What callers of the API should know besides the summary.
  std::string_view note;

  /// The body is a master file, which becomes the attachment. The zone need not exist yet.
  bool takes_master_file = false;

  /// The output is a master file, and is sent in place of the result.
  bool gives_master_file = false;

  /// It holds a whole zone in memory, so only a few may run at once.
  bool builds_zone = false;

  /// Its path has no zone, but a token for one zone may call it: the operation itself keeps to that zone.
  bool keeps_to_token_zone = false;

  bool has_zone() const { return path.find("{zone}") != std::string_view::npos; }
  bool takes_json() const { return !takes_master_file && (method == Method::post || method == Method::patch); }
};

/// All that an operation says of itself. The command line, the admin socket, the API, its description, the man page
/// and completion are made from this.
struct Declaration : Arguments {
  /// The name is the admin socket's, and with spaces for its dots the command's.
  void is(std::string_view operation_name, Right right_needed, std::string_view one_sentence) {
    name = operation_name;
    right = right_needed;
    summary = one_sentence;
  }

  /// For one that needs Right::admin and changes something: each call is logged, with who made it and its arguments.
  /// Those that need Right::write always are, with their zone alone.
  void is_logged() { logs_arguments = true; }

  /// Without this it has no command.
  void command(Topic heading, std::string_view more_help = "") {
    topic = heading;
    explanation = more_help;
  }

  /// The words that follow the command's name.
  void example(std::string_view words) { examples.push_back(words); }

  /// Without this it is not in the API.
  Route& at(Method method, std::string_view path, std::string_view id, std::string_view note = "") {
    return route.emplace(Route{method, path, id, note});
  }

  Argument& zone(wire::Name& value) { return positional("zone", value, "The zone's name."); }

  std::string_view name;
  Right right = Right::admin;
  std::string_view summary;
  std::optional<Topic> topic;
  std::string_view explanation;
  std::vector<std::string_view> examples;
  std::optional<Route> route;
  bool logs_arguments = false;

  /// If set, it gives the result until there is a node to ask. Other operations wait.
  Json (*while_starting)() = nullptr;
};

}  // namespace trihop::resolver::admin
