#include "resolver/admin/socket/client.h"

#include <nlohmann/json.hpp>

#include "resolver/admin/json_text.h"
#include "resolver/admin/socket/channel.h"
#include "wire/bytes.h"

namespace trihop::resolver::admin {
namespace {

/// The client's side of one call.
class OutgoingCall {
 public:
  OutgoingCall(dht::EventLoop& loop, dht::Descriptor connection, CallOptions options)
      : loop_(loop), socket_(loop, std::move(connection)), options_(std::move(options)) {}

  /// A node that refuses a call may stop reading it, so the reply is read all the while.
  Reply run(std::string request) {
    dht::Scope sender(loop_);
    sender.spawn(send(std::move(request)));
    while (true) {
      bool timed_out = false;
      const dht::Timer timeout = loop_.after(options_.patience, [this, &timed_out] {
        timed_out = true;
        socket_.shut_down();
      });
      const dht::Result<Frame> frame = co_await read_frame(socket_);
      if (!frame) {
        co_return dht::failure("{}. See the node's log; a change that was under way is either whole or not made",
                               timed_out ? "the node does not reply" : frame.error());
      }
      if (std::optional<dht::Result<Json>> outcome = take(*frame)) {
        co_return std::move(*outcome);
      }
    }
  }

 private:
  dht::Task<> send(std::string request) {
    for (dht::Bytes& attachment : options_.attachments) {
      co_await write_frame(socket_, FrameKind::attachment, attachment);
      attachment = dht::Bytes();
    }
    co_await write_frame(socket_, FrameKind::request, wire::as_bytes(request));
  }

  /// The call's outcome, if this frame ends it.
  std::optional<dht::Result<Json>> take(const Frame& frame) const {
    const std::string_view text = wire::as_text(frame.body);
    if (frame.kind == FrameKind::progress && options_.on_progress) {
      options_.on_progress(text);
    } else if (frame.kind == FrameKind::output && options_.on_output) {
      if (const dht::Result<> taken = options_.on_output(text); !taken) {
        return tl::unexpected(taken.error());
      }
    } else if (frame.kind == FrameKind::failure) {
      return tl::unexpected(std::string(text));
    } else if (frame.kind == FrameKind::result) {
      return dht::Result<Json>(tl::in_place, parse_json(text));
    }
    return std::nullopt;
  }

  dht::EventLoop& loop_;
  dht::Socket socket_;
  CallOptions options_;
};

}  // namespace

dht::Result<Json> call(const std::string& data_folder, std::string_view operation, const Json& arguments,
                       CallOptions options) {
  dht::Result<dht::Descriptor> connection = connect_in(data_folder);
  if (!connection) {
    return tl::unexpected(connection.error());
  }
  const Json request{{"operation", operation}, {"arguments", arguments.is_null() ? Json::object() : arguments}};
  dht::EventLoop loop;
  OutgoingCall outgoing(loop, std::move(*connection), std::move(options));
  return loop.run(outgoing.run(to_text(request)));
}

}  // namespace trihop::resolver::admin
