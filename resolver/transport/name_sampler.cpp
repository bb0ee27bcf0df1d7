#include "resolver/transport/name_sampler.h"

namespace trihop::resolver {

void NameSampler::sample(std::span<const QuerySlot> batch, dht::Instant now) {
  next_sample_ = std::max(next_sample_, now - (burst - 1) * interval);
  // The start moves on, lest a client that sends its names in a fixed order be seen to ask only for the first.
  ++turn_;
  const uint64_t seen = seen_.load(std::memory_order_relaxed);
  for (size_t taken = 0; taken < batch.size() && next_sample_ <= now; ++taken) {
    const QuerySlot& slot = batch[(turn_ + taken) % batch.size()];
    const bool has_name = slot.outcome != QuerySlot::Outcome::dropped && slot.request.query.has_question();
    samples_.push({seen + taken, has_name}, has_name ? slot.request.query.name : wire::NameView());
    next_sample_ += interval;
  }
}

void NameSampler::drain(const Visit& visit) {
  const auto account_up_to = [&](uint64_t position) {
    if (position > accounted_for_ && latest_) {
      visit(*latest_, position - accounted_for_);
    }
    accounted_for_ = std::max(accounted_for_, position);
  };
  const uint64_t seen = seen_.load(std::memory_order_acquire);
  samples_.drain([&](const Sample& sample, wire::NameView name) {
    account_up_to(sample.position);
    latest_ = sample.has_name ? std::optional(wire::lower_case(name)) : std::nullopt;
  });
  account_up_to(seen);
}

}  // namespace trihop::resolver
