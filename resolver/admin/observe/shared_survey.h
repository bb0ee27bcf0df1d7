#pragma once

#include <functional>

#include "dht/runtime/future.h"
#include "dht/runtime/scope.h"

namespace trihop::resolver::observe {

/// However many watch, the members are asked no more often. A page that asks once a second always gets news.
constexpr dht::Duration survey_lifetime = std::chrono::milliseconds(900);

/// Asks the members only when someone wants to know, and gives all who ask within survey_lifetime the same outcome.
/// Declare it after what its surveys use.
template <typename Outcome>
class SharedSurvey {
 public:
  SharedSurvey(dht::Clock& clock, std::function<dht::Task<Outcome>()> survey)
      : clock_(clock), survey_(std::move(survey)), running_(clock) {}

  dht::Task<Outcome> get() {
    if (!latest_ || clock_.now() - latest_began_ >= survey_lifetime) {
      latest_.emplace(clock_);
      latest_began_ = clock_.now();
      running_.spawn(run(*latest_));
    }
    return latest_->get();
  }

 private:
  dht::Task<> run(dht::Future<Outcome> future) {
    Outcome outcome = co_await survey_();
    future.set(std::move(outcome));
  }

  dht::Clock& clock_;
  std::function<dht::Task<Outcome>()> survey_;
  std::optional<dht::Future<Outcome>> latest_;
  dht::Instant latest_began_;
  dht::Scope running_;
};

}  // namespace trihop::resolver::observe
