#pragma once

#include <chrono>
#include <cstddef>

namespace trihop::resolver::http {

/// Each has a thread, and one request at a time. That is room for twenty browsers. One more pushes out the one that has
/// gone longest without a request, or waits if all are being served.
constexpr std::size_t max_connections = 128;

/// The request line and the headers, with room for the cookies that other programs on the host leave in a browser.
constexpr std::size_t max_head_size = 32 << 10;

/// From when a connection opens, or its last response is sent, until the head of a request is whole.
constexpr std::chrono::seconds head_timeout{10};

/// A body, in either direction, that does not move for this long is given up.
constexpr std::chrono::seconds stall_timeout{30};

/// For the whole body of a request: the largest import, at two megabits a second.
constexpr std::chrono::minutes upload_timeout{10};

/// Closing a socket with bytes unread resets it, and the client may lose the refusal. So they are read and dropped for
/// up to this long.
constexpr std::chrono::seconds linger_timeout{2};

}  // namespace trihop::resolver::http
