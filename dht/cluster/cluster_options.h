#pragma once

#include "dht/membership/enrolment.h"
#include "dht/runtime/broken_rule.h"

namespace trihop::dht {

struct ClusterOptions {
  EnrolmentOptions enrolment;
  NodeSettings node;

  /// Whether the operator gave the weight. If not, a restart keeps the one in the roster.
  bool weight_is_stated = false;

  /// How long a write may send a node no block before that node takes it for abandoned. A write that was only slow
  /// sends its blocks again.
  Duration abandon_after = 2min;

  BrokenRule broken_rule = BrokenRule::none;
};

}  // namespace trihop::dht
