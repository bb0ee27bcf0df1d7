#pragma once

#include "resolver/transport/http/baton.h"
#include "resolver/transport/http/exchange.h"
#include "resolver/transport/stream/channel.h"

namespace trihop::resolver::http {

/// What a connection's thread and its task tell each other. It belongs to whichever has the baton.
struct Turn {
  /// What the task asks of the thread.
  enum class Step : std::uint8_t { read_body, send_piece, respond };

  // From the thread.
  Request request;
  tl::expected<std::string, Response> body;
  bool is_piece_sent = false;
  bool has_ended = false;

  // From the task.
  Step step = Step::respond;
  std::size_t body_limit = 0;
  /// With send_piece, its body is the piece.
  Response response;
};

/// Speaks HTTP on a connection until it ends, and lends the baton for each request. It blocks, and never touches the
/// node.
void converse(Channel& channel, Baton& baton, Turn& turn);

}  // namespace trihop::resolver::http
