#pragma once

#include "resolver/admin/declaration/operation.h"
#include "resolver/catalog/access.h"

namespace trihop::resolver::admin {

/// An operation on one zone that ends by giving its access rules.
class AccessOperation : public Operation {
 public:
  std::string in_words(const Json& zone) const override;

 protected:
  using Edit = std::function<dht::Result<>(ZoneAccess&)>;

  dht::Result<Json> report(Node& node) const;

  /// The edit may be called several times.
  Reply edit_access(Node& node, Edit edit) const;

  wire::Name zone_;
};

}  // namespace trihop::resolver::admin
