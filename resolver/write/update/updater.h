#pragma once

#include "resolver/query/pipeline/handlers.h"
#include "resolver/write/commit/stewards.h"
#include "resolver/write/update/batcher.h"
#include "resolver/write/update/lead_writer.h"

namespace trihop::resolver {

/// Takes dynamic updates (RFC 2136) at any node, and has the lead writer apply them; at level 1, the zone's steward.
class Updater final : public MessageHandler {
 public:
  Updater(dht::Cluster& cluster, Stewards& stewards, const EditingParts& parts);

  /// The update takes effect at most once, and from level 2 so do all that have its signature. NOERROR means durable,
  /// and visible on every reachable node.
  dht::Task<UpdateOutcome> apply(Update update);

  dht::Task<wire::Message> handle(const DnsRequest& request, const wire::Message& message) override;

 private:
  struct ForwardedUpdate;

  dht::Task<dht::Peer> choose_node(const Update& update);
  dht::Task<UpdateOutcome> apply_message(const DnsRequest& request, const wire::Message& message);
  dht::Task<dht::Result<UpdateOutcome>> on_forwarded(dht::Peer from, ForwardedUpdate forwarded);

  dht::Messenger& messenger_;
  const dht::Ledger& ledger_;
  const Catalog& catalog_;
  Stewards& stewards_;
  LeadWriter lead_;
  Batcher batcher_;
  dht::Service service_;
};

}  // namespace trihop::resolver
