#include "dht/consensus/runs.h"

namespace trihop::dht {
namespace {

constexpr const char* own_runs_name = "node/runs";
constexpr const char* vote_count_name = "node/votes";
constexpr const char* members_runs_name = "node/runs-of-members";

/// A peer that has missed more starts than this is not asked for its opinion.
constexpr std::size_t max_own_runs = 256;

template <typename T>
T stored_or_empty(const DiskContents& contents, const char* name) {
  const auto stored = contents.values.find(name);
  return stored == contents.values.end() ? T() : decode<T>(stored->second).value_or(T());
}

}  // namespace

Runs::Runs(Clock& clock, Disk& disk, Random& random, const DiskContents& contents)
    : disk_(disk),
      own_(stored_or_empty<std::vector<RunMark>>(contents, own_runs_name)),
      votes_cast_(stored_or_empty<std::uint64_t>(contents, vote_count_name)),
      members_(stored_or_empty<std::map<NodeId, RunMark>>(contents, members_runs_name)),
      saving_(clock) {
  if (!own_.empty()) {
    own_.back().votes = votes_cast_;
  }
  own_.push_back({own_.empty() ? 1 : own_.back().number + 1, random.next(), votes_cast_});
  if (own_.size() > max_own_runs) {
    own_.erase(own_.begin());
  }
}

std::vector<std::string> Runs::value_names() {
  return {own_runs_name, vote_count_name, members_runs_name};
}

void Runs::save() {
  if (saving_.empty()) {
    saving_.spawn(write());
  }
}

Task<> Runs::write() {
  for (bool is_due = !is_saved() || has_unsaved_votes_; is_due; is_due = !is_saved()) {
    DiskBatch batch;
    if (!has_begun_) {
      batch.values[own_runs_name] = share(encode(own_));
    }
    batch.values[members_runs_name] = share(encode(members_));
    const std::size_t runs = unsaved_runs_;
    has_unsaved_votes_ = false;
    const Future<Result<>> synced = disk_.write(std::move(batch));
    if (const Result<> written = co_await synced.get(); !written) {
      has_unsaved_votes_ = true;
      break;
    }
    has_begun_ = true;
    unsaved_runs_ -= runs;
  }
}

std::uint64_t Runs::add_vote(DiskBatch& batch) {
  if (!has_begun_) {
    batch.values[own_runs_name] = share(encode(own_));
  }
  batch.values[vote_count_name] = share(encode(++votes_cast_));
  return votes_cast_;
}

void Runs::note_synced(std::uint64_t votes) {
  has_begun_ = true;
  own_.back().votes = std::max(own_.back().votes, votes);
}

RunReport Runs::report_for(NodeId peer) const {
  const std::size_t unsynced = has_begun_ ? 0 : 1;
  const auto known = members_.find(peer);
  return {run_before_last(unsynced), run_before_last(unsynced + 1), known == members_.end() ? RunMark() : known->second,
          checked_by_.contains(peer)};
}

Runs::Finding Runs::hear(NodeId peer, bool is_member, const RunReport& report) {
  if (report.yours.number != 0) {
    if (!has_had(report.yours)) {
      return Finding::this_is_a_copy;
    }
    if (is_member) {
      checked_by_.insert(peer);
    }
  }
  return is_member && report.current.number != 0 ? remember(peer, report) : Finding::in_order;
}

void Runs::forget_unless(const std::function<bool(NodeId)>& is_member) {
  has_unsaved_votes_ |=
      std::erase_if(members_, [&is_member](const auto& known) { return !is_member(known.first); }) > 0;
  std::erase_if(checked_by_, [&is_member](NodeId peer) { return !is_member(peer); });
}

bool Runs::has_had(const RunMark& mark) const {
  if (mark.number < own_.front().number) {
    return true;
  }
  const std::size_t index = mark.number - own_.front().number;
  return index < own_.size() && own_[index].id == mark.id && own_[index].votes >= mark.votes;
}

Runs::Finding Runs::remember(NodeId peer, const RunReport& report) {
  RunMark& known = members_[peer];
  if (report.current.number <= known.number) {
    if (report.current.id != known.id) {
      return Finding::sender_is_a_copy;
    }
    // Frames overtake each other, so fewer votes prove nothing here. The sender judges that from the reply.
    has_unsaved_votes_ |= report.current.votes > known.votes;
    known.votes = std::max(known.votes, report.current.votes);
  } else if (report.previous.number == known.number &&
             (report.previous.id != known.id || report.previous.votes < known.votes)) {
    return Finding::sender_is_a_copy;
  } else if (known.number == 0 || report.previous.number == known.number || report.has_checked) {
    known = report.current;
    ++unsaved_runs_;
    save();
  }
  return Finding::in_order;
}

RunMark Runs::run_before_last(std::size_t steps) const {
  return steps < own_.size() ? own_[own_.size() - 1 - steps] : RunMark();
}

}  // namespace trihop::dht
