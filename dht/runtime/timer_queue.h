#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "dht/runtime/time.h"

namespace trihop::dht {

class TimerQueue;

/// A callback that is waiting for its time. Destroying or replacing the timer cancels it.
class [[nodiscard]] Timer {
 public:
  Timer() = default;
  Timer(Timer&& other) noexcept
      : queue_(std::exchange(other.queue_, nullptr)), slot_(other.slot_), serial_(other.serial_) {}
  Timer& operator=(Timer&& other) noexcept;
  ~Timer() { cancel(); }

  /// False once the callback has started, or was cancelled.
  bool pending() const;
  void cancel();

  /// Lets the callback run although this object goes away.
  void detach() { queue_ = nullptr; }

 private:
  friend class TimerQueue;
  Timer(TimerQueue* queue, std::uint32_t slot, std::uint64_t serial) : queue_(queue), slot_(slot), serial_(serial) {}

  TimerQueue* queue_ = nullptr;
  std::uint32_t slot_ = 0;
  std::uint64_t serial_ = 0;
};

/// Callbacks in order of time, and among equal times in order of arrival. It must outlive its timers.
class TimerQueue {
 public:
  TimerQueue() = default;
  TimerQueue(const TimerQueue&) = delete;
  TimerQueue& operator=(const TimerQueue&) = delete;

  Timer add(Instant due, std::function<void()> callback);

  std::optional<Instant> next_due();

  /// Runs the earliest callback. There must be one.
  void run_next();

 private:
  friend class Timer;

  struct Entry {
    Instant due;
    std::uint64_t serial;
    std::uint32_t slot;

    friend bool operator<(const Entry& a, const Entry& b) {
      return a.due != b.due ? a.due > b.due : a.serial > b.serial;
    }
  };
  struct Slot {
    std::uint64_t serial = 0;
    std::function<void()> callback;
  };

  bool is_live(const Entry& entry) const { return slots_[entry.slot].serial == entry.serial; }
  std::function<void()> release(std::uint32_t slot);
  void pop();

  std::vector<Entry> heap_;
  std::vector<Slot> slots_;
  std::vector<std::uint32_t> free_slots_;
  std::uint64_t last_serial_ = 0;
};

}  // namespace trihop::dht
