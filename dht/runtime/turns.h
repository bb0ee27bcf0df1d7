#pragma once

#include <list>

#include "dht/runtime/signal.h"
#include "dht/runtime/task.h"

namespace trihop::dht {

/// Lets tasks do something one at a time, in the order in which they asked.
class Turns {
 public:
  /// A place in the line, given up when it is destroyed.
  class Ticket {
   public:
    explicit Ticket(Turns& turns)
        : line_(turns.line_), called_(turns.clock_), place_(line_.insert(line_.end(), &called_)) {}

    ~Ticket() {
      const bool had_turn = place_ == line_.begin();
      line_.erase(place_);
      if (had_turn && !line_.empty()) {
        line_.front()->notify();
      }
    }

    Task<> turn() {
      if (place_ != line_.begin()) {
        co_await called_.wait();
      }
    }

   private:
    std::list<Signal*>& line_;
    Signal called_;
    std::list<Signal*>::iterator place_;
  };

  explicit Turns(Clock& clock) : clock_(clock) {}

  bool idle() const { return line_.empty(); }

 private:
  Clock& clock_;
  std::list<Signal*> line_;
};

}  // namespace trihop::dht
