#pragma once

#include "dht/cluster/cluster.h"
#include "resolver/catalog/catalog.h"
#include "resolver/query/pipeline/serving_state.h"

namespace trihop::resolver {

/// Serves AXFR (RFC 5936) and IXFR (RFC 1995) to those whom a zone allows. A transfer is streamed from one version,
/// whose blocks are spared meanwhile, and holds a few of them at a time.
class TransferSender final : public TransferHandler {
 public:
  /// Each holds up to about a megabyte. Secondaries that are turned away try again.
  static constexpr size_t max_transfers = 64;

  TransferSender(dht::Cluster& cluster, const Catalog& catalog, ServingState& serving);

  dht::Task<std::optional<wire::Message>> transfer(const DnsRequest& request, const wire::Message& message,
                                                   MessageStream& stream) override;

 private:
  std::optional<wire::Message> refusal_of(const DnsRequest& request, const wire::Message& message) const;

  dht::Clock& clock_;
  dht::Storage& storage_;
  const Catalog& catalog_;
  ServingState& serving_;

  /// Each transfer under way holds a copy, so that one that is cancelled stops counting.
  std::shared_ptr<bool> transfer_token_ = std::make_shared<bool>();
};

}  // namespace trihop::resolver
