#include "dht/runtime/timer_queue.h"

#include <algorithm>

namespace trihop::dht {

Timer& Timer::operator=(Timer&& other) noexcept {
  if (this != &other) {
    cancel();
    queue_ = std::exchange(other.queue_, nullptr);
    slot_ = other.slot_;
    serial_ = other.serial_;
  }
  return *this;
}

bool Timer::pending() const {
  return queue_ != nullptr && queue_->slots_[slot_].serial == serial_;
}

void Timer::cancel() {
  const bool was_pending = pending();
  TimerQueue* queue = std::exchange(queue_, nullptr);
  if (was_pending) {
    queue->release(slot_);
  }
}

Timer TimerQueue::add(Instant due, std::function<void()> callback) {
  // Most time-outs are cancelled long before they are due. Sweep them out once they outnumber the rest.
  if (heap_.size() > 2 * (slots_.size() - free_slots_.size()) + 64) {
    std::erase_if(heap_, [this](const Entry& entry) { return !is_live(entry); });
    std::make_heap(heap_.begin(), heap_.end());
  }
  if (free_slots_.empty()) {
    free_slots_.push_back(static_cast<std::uint32_t>(slots_.size()));
    slots_.emplace_back();
  }
  const std::uint32_t slot = free_slots_.back();
  free_slots_.pop_back();
  slots_[slot] = {++last_serial_, std::move(callback)};
  heap_.push_back({due, last_serial_, slot});
  std::push_heap(heap_.begin(), heap_.end());
  return {this, slot, last_serial_};
}

std::optional<Instant> TimerQueue::next_due() {
  while (!heap_.empty() && !is_live(heap_.front())) {
    pop();
  }
  if (heap_.empty()) {
    return std::nullopt;
  }
  return heap_.front().due;
}

void TimerQueue::run_next() {
  next_due();
  const std::uint32_t slot = heap_.front().slot;
  pop();
  release(slot)();
}

std::function<void()> TimerQueue::release(std::uint32_t slot) {
  slots_[slot].serial = 0;
  free_slots_.push_back(slot);
  return std::exchange(slots_[slot].callback, nullptr);
}

void TimerQueue::pop() {
  std::pop_heap(heap_.begin(), heap_.end());
  heap_.pop_back();
}

}  // namespace trihop::dht
