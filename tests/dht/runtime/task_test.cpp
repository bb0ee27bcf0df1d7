#include <gtest/gtest.h>

#include "dht/runtime/future.h"
#include "dht/runtime/scope.h"
#include "dht/sim/simulator.h"

namespace trihop::dht {
namespace {

Task<int> one() {
  co_return 1;
}

Task<int> count_to(int limit) {
  int sum = 0;
  while (sum < limit) {
    sum += co_await one();
  }
  co_return sum;
}

Task<> note_after(Clock& clock, Duration delay, std::vector<int>& notes, int note, std::shared_ptr<int> /*held*/ = {}) {
  co_await clock.sleep(delay);
  notes.push_back(note);
}

Task<bool> two_at_a_time(Clock& clock, std::vector<int>& notes) {
  Scope scope(clock);
  for (int i = 0; i < 6; ++i) {
    co_await scope.room(2);
    scope.spawn(note_after(clock, 1s, notes, i));
  }
  co_await scope.join();
  co_return true;
}

TEST(Task, ALongLoopOfImmediateTasksDoesNotOverflowTheStack) {
  sim::Simulator simulator(1);
  EXPECT_EQ(simulator.finish(count_to(300'000)), 300'000);
}

TEST(Scope, DestroyingItCancelsTasksAndFreesWhatTheyHold) {
  sim::Simulator simulator(1);
  std::vector<int> notes;
  const auto held = std::make_shared<int>();
  {
    Scope scope(simulator);
    scope.spawn(note_after(simulator, 1s, notes, 1, held));
    scope.spawn(note_after(simulator, 3s, notes, 3, held));
    simulator.run_for(2s);
  }
  simulator.run_for(5s);
  EXPECT_EQ(notes, std::vector{1});
  EXPECT_EQ(held.use_count(), 1);
}

TEST(Scope, RoomBoundsHowManyTasksRun) {
  sim::Simulator simulator(1);
  std::vector<int> notes;
  const Instant start = simulator.now();
  ASSERT_TRUE(simulator.finish(two_at_a_time(simulator, notes)));
  EXPECT_EQ(notes.size(), 6U);
  EXPECT_EQ(simulator.now() - start, 3s);
}

TEST(Future, GivesItsFirstValueOrTimesOut) {
  sim::Simulator simulator(1);
  const Future<int> future(simulator);
  const Timer later = simulator.after(2s, [&future] {
    future.set(7);
    future.set(8);
  });
  EXPECT_FALSE(simulator.finish(future.get_within(1s)).value().has_value());
  EXPECT_EQ(simulator.finish(future.get()), 7);
}

TEST(TimerQueue, RunsLiveTimersByTimeThenByArrival) {
  sim::Simulator simulator(1);
  std::vector<int> notes;
  std::vector<Timer> kept;
  for (int i = 0; i < 1000; ++i) {
    Timer timer = simulator.after(i < 500 ? 2s : 1s, [&notes, i] { notes.push_back(i); });
    if (i % 250 == 0) {
      kept.push_back(std::move(timer));
    }
  }
  simulator.run_for(3s);
  EXPECT_EQ(notes, (std::vector{500, 750, 0, 250}));
}

}  // namespace
}  // namespace trihop::dht
