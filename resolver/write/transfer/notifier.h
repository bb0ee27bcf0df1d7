#pragma once

#include "resolver/write/commit/chore.h"
#include "resolver/write/transfer/transfer_parts.h"

namespace trihop::resolver {

/// Tells a zone's secondaries of each new serial (RFC 1996), and of the present one when they are added or a node
/// starts. Changes that follow each other closely share a message.
class Notifier {
 public:
  /// RFC 1996 3.6 suggests five more after the first.
  static constexpr int max_attempts = 6;

  explicit Notifier(const TransferParts& parts);

  /// Call it for each zone at the start, and after each change.
  void note_zone(const wire::Name& apex);

 private:
  struct Notified;

  struct News {
    uint32_t serial = 0;
    Remotes targets;

    /// As far as this node knows.
    std::vector<dht::Address> unanswered;
    int attempts = 0;
  };

  dht::Task<> notify_all(wire::Name apex);
  dht::Task<> notify(wire::Name apex, News news, dht::Address target, std::vector<dht::Address>& unanswered);
  void on_notified(const Notified& notified);

  TransferParts parts_;
  std::map<wire::Name, News> zones_;
  Chore<ChoreKind::notify> chore_;
  dht::Service service_;
};

}  // namespace trihop::resolver
