#pragma once

#include <chrono>
#include <cstddef>

namespace trihop::resolver::http {

/// Each has one request at a time. That is room for twenty browsers. One more pushes out the one that has
/// gone longest without a request, or waits if all are being served.
constexpr std::size_t max_connections = 128;

/// The request line and the headers, with room for the cookies that other programs on the host leave in a browser.
constexpr std::size_t max_head_size = 32 << 10;

/// The path and the query: what common servers and proxies take.
constexpr std::size_t max_target_size = 8 << 10;

/// From when a connection opens, or its last response is sent, until the head of a request is whole.
constexpr std::chrono::seconds head_timeout{10};

/// A body, in either direction, that does not move for this long is given up.
constexpr std::chrono::seconds stall_timeout{30};

/// For the whole body of a request: the largest import, at two megabits a second.
constexpr std::chrono::minutes upload_timeout{10};

/// For how long the rest of a refused request is read and dropped.
constexpr std::chrono::seconds linger_timeout{2};

}  // namespace trihop::resolver::http
