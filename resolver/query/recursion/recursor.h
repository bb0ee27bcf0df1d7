#pragma once

#include "resolver/query/recursion/outside_origin.h"
#include "resolver/query/recursion/recursion_options.h"

namespace trihop::resolver {

/// Gives a client that may recurse the final answer, put together from hosted zones and the shared cache. At every name
/// of an alias chain the policies and the hosted zones are asked first, so they win even over what an upstream says.
class Recursor final : public Recursion {
 public:
  /// Just under the five seconds for which stub resolvers wait. The work goes on, so a retry may find the answer.
  static constexpr dht::Duration time_limit = std::chrono::milliseconds(4500);

  struct Parts {
    const ZoneDirectory& zones;
    const Policies& policies;
    Responder& responder;
    const AnswerCache& cache;
    SharedAnswers& answers;
    const AnswerOrigin& origin;
    const LoopDetector& loops;
  };

  Recursor(dht::Clock& clock, const Parts& parts) : clock_(clock), parts_(parts) {}

  size_t answer_from_cache(const dht::Address& client, const wire::Query& query, wire::NameView name, dht::Instant now,
                           std::span<uint8_t> response) override;
  dht::Task<wire::Message> resolve(const DnsRequest& request, const wire::Query& query) override;

 private:
  /// One source's part of the response.
  struct Leg {
    wire::Message message;

    /// The name to go on with, if the message does not settle the question.
    std::optional<wire::Name> next;
  };

  dht::Task<wire::Message> follow(dht::Address client, OutsideQuestion question);
  dht::Task<std::optional<Leg>> next_leg(dht::Address client, OutsideQuestion question);
  dht::Task<Leg> outside_leg(dht::Address client, OutsideQuestion question);
  Ruling ruling_on(const PolicyQuestion& question) const;

  /// Whether a policy or a hosted zone has the say on it.
  bool is_ours(const PolicyQuestion& question) const;

  dht::Clock& clock_;
  Parts parts_;
};

}  // namespace trihop::resolver
