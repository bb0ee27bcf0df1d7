#pragma once

// A connection to a node's admin socket carries one call. The client sends any attachments, then the request. The node
// sends any progress and output, then a result or a failure.

#include <string>

#include "dht/io/socket.h"

namespace trihop::resolver::admin {

constexpr std::uint8_t protocol_version = 1;

/// A frame holds at most one zone. This is room for about 50 million records.
constexpr std::size_t max_frame_size = std::size_t{4} << 30;

/// A node that is at work says so this often, so that a client can tell it from one that has hung.
constexpr dht::Duration heartbeat_interval = std::chrono::seconds(2);

enum class FrameKind : std::uint8_t { attachment, request, heartbeat, progress, output, result, failure };

/// Requests and results are JSON. Progress and failures are sentences.
struct Frame {
  FrameKind kind{};
  dht::Bytes body;
};

dht::Task<dht::Result<Frame>> read_frame(dht::Socket& socket);
dht::Task<bool> write_frame(dht::Socket& socket, FrameKind kind, dht::ByteView body);

std::string socket_path(const std::string& data_folder);

/// The caller holds the folder's lock, so a socket that is already there is stale, and is replaced.
dht::Result<dht::Descriptor> listen_in(const std::string& data_folder);

dht::Result<dht::Descriptor> connect_in(const std::string& data_folder);

}  // namespace trihop::resolver::admin
