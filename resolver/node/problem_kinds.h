#pragma once

// The kinds of dht::Problem. docs/monitoring.md has a row for each of all_problem_kinds. A kind that is not listed, as
// one from a later release, still shows in `status` and the metrics: but never as zero, nor to a token for one zone.

#include <cstdint>
#include <string_view>

#include "dht/net/problem.h"

namespace trihop::resolver {

struct ProblemKind {
  /// What a token for one zone is told. It must learn of no other zone, and of no file.
  enum class ZoneTokenSees : uint8_t { nothing, all, all_but_cause, own_zone };

  dht::Problem about(std::string subject, std::string cause, std::string cure) const {
    return {std::string(name), std::move(subject), std::move(cause), std::move(cure)};
  }

  std::string_view name;
  ZoneTokenSees zone_token_sees = ZoneTokenSees::nothing;
};

namespace problem_kind {

using Sees = ProblemKind::ZoneTokenSees;

inline constexpr ProblemKind blocks_unreadable{"blocks_unreadable", Sees::all};
inline constexpr ProblemKind certificate_not_reloaded{"certificate_not_reloaded"};
inline constexpr ProblemKind copied_folder{"copied_folder", Sees::all};
inline constexpr ProblemKind disk_failing{"disk_failing", Sees::all_but_cause};
inline constexpr ProblemKind fork{"fork", Sees::all_but_cause};
inline constexpr ProblemKind forwarding_loop{"forwarding_loop"};
inline constexpr ProblemKind member_behind{"member_behind", Sees::all};
inline constexpr ProblemKind member_down{"member_down", Sees::all};
inline constexpr ProblemKind more_problems{"more_problems"};
inline constexpr ProblemKind no_majority{"no_majority", Sees::all};
inline constexpr ProblemKind no_room{"no_room", Sees::all};
inline constexpr ProblemKind node_full{"node_full", Sees::all};
inline constexpr ProblemKind other_cluster{"other_cluster", Sees::all};
inline constexpr ProblemKind query_log_failing{"query_log_failing"};
inline constexpr ProblemKind removed_node{"removed_node", Sees::all};
inline constexpr ProblemKind stalled{"stalled", Sees::all};
inline constexpr ProblemKind writes_set_aside{"writes_set_aside"};
inline constexpr ProblemKind zone_damaged{"zone_damaged", Sees::own_zone};
inline constexpr ProblemKind zone_expired{"zone_expired", Sees::own_zone};
inline constexpr ProblemKind zone_expiring{"zone_expiring", Sees::own_zone};
inline constexpr ProblemKind zone_file_held_back{"zone_file_held_back"};
inline constexpr ProblemKind zone_file_not_loaded{"zone_file_not_loaded"};

}  // namespace problem_kind

inline constexpr ProblemKind all_problem_kinds[] = {
    problem_kind::blocks_unreadable,
    problem_kind::certificate_not_reloaded,
    problem_kind::copied_folder,
    problem_kind::disk_failing,
    problem_kind::fork,
    problem_kind::forwarding_loop,
    problem_kind::member_behind,
    problem_kind::member_down,
    problem_kind::more_problems,
    problem_kind::no_majority,
    problem_kind::no_room,
    problem_kind::node_full,
    problem_kind::other_cluster,
    problem_kind::query_log_failing,
    problem_kind::removed_node,
    problem_kind::stalled,
    problem_kind::writes_set_aside,
    problem_kind::zone_damaged,
    problem_kind::zone_expired,
    problem_kind::zone_expiring,
    problem_kind::zone_file_held_back,
    problem_kind::zone_file_not_loaded,
};

}  // namespace trihop::resolver
