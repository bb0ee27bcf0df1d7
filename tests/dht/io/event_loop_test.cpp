#include "dht/io/event_loop.h"

#include <gtest/gtest.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "dht/io/descriptor.h"
#include "dht/io/thread_worker.h"
#include "dht/io/watch.h"

namespace trihop::dht {
namespace {

TEST(EventLoop, RunsTimersInOrderAndNeverEarly) {
  EventLoop loop;
  std::string order;
  const Instant start = loop.now();
  const Timer first = loop.after(0ms, [&] { order += 'a'; });
  const Timer second = loop.after(0ms, [&] { order += 'b'; });
  loop.after(1ms, [&] { order += 'x'; }).cancel();
  const Timer last = loop.after(20ms, [&] { loop.stop(); });
  loop.run();
  EXPECT_EQ(order, "ab");
  EXPECT_GE(loop.now() - start, 20ms);
}

TEST(EventLoop, ABusySocketThatNeverEmptiesLeavesRoomForTimersPostsAndNewPolls) {
  EventLoop loop;
  std::array<int, 2> ends{};
  ASSERT_EQ(socketpair(AF_UNIX, SOCK_DGRAM, 0, ends.data()), 0);
  const Descriptor busy(ends[0]);
  const Descriptor other(ends[1]);
  std::string order;
  Poll poll(loop, other.get(), [&](Readiness) {
    order += " poll";
    loop.stop();
  });
  Timer timer;
  loop.watch_busy_socket(busy.get(), [&] {
    if (order.empty()) {
      order = "socket";
      timer = loop.after(1ms, [&] {
        order += " timer";
        loop.post([&] {
          // From here on the loop would sleep for ever, if it forgot to pass the new watch on to the kernel.
          std::array<char, 1> byte{};
          order += read(busy.get(), byte.data(), 1) == 1 ? " post" : " unreadable";
          poll.watch({.writable = true});
        });
      });
    }
  });
  ASSERT_EQ(write(other.get(), "x", 1), 1);
  loop.run();
  EXPECT_EQ(order, "socket timer post poll");
}

TEST(EventLoop, AnEndlessChainOfCallbacksDoesNotStarveDescriptors) {
  EventLoop loop;
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  const Descriptor reader(ends[0]);
  const Descriptor writer(ends[1]);
  std::optional<Poll> poll;
  poll.emplace(loop, reader.get(), [&](Readiness ready) {
    poll.reset();
    EXPECT_TRUE(ready.readable);
    loop.stop();
  });
  poll->watch({.readable = true});

  int turns = 0;
  Timer timer;
  std::function<void()> again = [&] {
    if (++turns == 1000) {
      EXPECT_EQ(write(writer.get(), "x", 1), 1);
    }
    timer = loop.after(0ms, again);
  };
  again();
  loop.run();
  EXPECT_GE(turns, 1000);
}

TEST(EventLoop, PostsFromAnotherThreadRunInOrder) {
  EventLoop loop;
  int next = 0;
  std::thread other([&] {
    for (int number = 0; number < 1000; ++number) {
      loop.post([&next, number] { EXPECT_EQ(next++, number); });
    }
    loop.post([&loop] { loop.stop(); });
  });
  loop.run();
  other.join();
  EXPECT_EQ(next, 1000);
}

TEST(EventLoop, ReportsSignals) {
  EventLoop loop;
  int seen = 0;
  const SignalWatch watch(loop, SIGUSR1, [&] {
    ++seen;
    loop.stop();
  });
  std::raise(SIGUSR1);
  loop.run();
  EXPECT_EQ(seen, 1);
}

TEST(ThreadWorker, RunsJobsOffTheLoop) {
  EventLoop loop;
  ThreadWorker worker(loop);
  EXPECT_NE(loop.run(worker.run([] { return std::this_thread::get_id(); }).take()), std::this_thread::get_id());
}

}  // namespace
}  // namespace trihop::dht
