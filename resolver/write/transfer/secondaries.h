#pragma once

#include "resolver/query/pipeline/handlers.h"
#include "resolver/write/commit/chore.h"
#include "resolver/write/transfer/transfer_parts.h"

namespace trihop::resolver {

/// The times in an SOA record that steer its secondaries.
struct RefreshTimes {
  dht::Duration refresh{};
  dht::Duration retry{};
  dht::Duration expire{};

  static auto fields(auto& self) { return std::tie(self.refresh, self.retry, self.expire); }
};

/// Keeps secondary zones in step with their outside primaries (RFC 1034 4.3.5), and takes NOTIFY for them.
///
/// No two clocks are ever compared. Each node times, by its own, how long ago it heard that a zone was confirmed, so
/// one that is cut off lets the zone expire too. While the primaries fail, the steward also adds up that time in the
/// catalog, where restarts and takeovers find it. Time in which no node ran is not counted.
class Secondaries final : public MessageHandler {
 public:
  /// `on_expiry` is called when has_expired() changes other than by a change to the catalog.
  Secondaries(const TransferParts& parts, std::function<void(const wire::Name& apex)> on_expiry);

  /// Call it for each zone at the start, and after each change.
  void note_zone(const wire::Name& apex);

  bool has_expired(const wire::Name& apex) const;

  /// The zones that have expired, and those whose primaries have failed for half the time that it takes.
  std::vector<wire::Name> neglected() const;

  /// Takes the zone whole from the first primary that gives it, whatever its serial, and follows them from then on.
  dht::Task<wire::Result<ImportResult>> follow(wire::Name apex, Remotes primaries, ImportOptions options);

  dht::Task<wire::Message> handle(const DnsRequest& request, const wire::Message& message) override;

 private:
  struct Checked;

  struct Followed {
    // As last seen in the catalog.
    uint64_t version = 0;
    Remotes primaries;
    Lapse lapse;

    dht::Instant confirmed_at;

    /// The time since then is in no Lapse yet.
    dht::Instant counted_until;

    /// Unknown until the first check.
    std::optional<dht::Duration> expire;
    bool has_run_out = false;
    dht::Timer expiry;
  };

  dht::Task<> check(wire::Name apex);
  dht::Task<wire::Result<>> check_primary(wire::Name apex, dht::Address server, std::optional<wire::Name> key);
  dht::Task<> record_lapse(wire::Name apex, bool is_confirmed, dht::Duration expire);
  void on_checked(const Checked& checked);
  void time_expiry(const wire::Name& apex, Followed& followed);

  TransferParts parts_;
  dht::Clock& clock_;
  const Catalog& catalog_;
  std::function<void(const wire::Name&)> on_expiry_;
  std::map<wire::Name, Followed> zones_;
  Chore<ChoreKind::refresh> chore_;
  dht::Service service_;
};

}  // namespace trihop::resolver
