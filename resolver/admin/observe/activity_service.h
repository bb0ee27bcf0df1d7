#pragma once

#include "dht/consensus/roster.h"
#include "dht/net/messenger.h"
#include "resolver/admin/observe/activity.h"
#include "resolver/admin/observe/shared_survey.h"
#include "resolver/admin/request.h"

namespace trihop::resolver::observe {

struct MemberActivity {
  dht::Peer peer;
  bool is_self = false;
  /// Nothing if it did not answer.
  std::optional<Rates> now;
};

struct ClusterActivity {
  Activity own;
  Activity sum;
  /// By address.
  std::vector<MemberActivity> members;
};

admin::Json activity_json(const ClusterActivity& activity);

/// Tells other members this node's activity, and asks for theirs when someone wants to know.
class ActivityService {
 public:
  static constexpr dht::Duration patience = std::chrono::milliseconds(500);

  ActivityService(dht::Messenger& messenger, const dht::Roster& roster, const ActivityRecorder& recorder);

  dht::Task<ClusterActivity> survey() { return surveys_.get(); }

 private:
  struct AskActivity;

  struct Heard {
    dht::Instant time;
    Activity activity;
  };

  dht::Task<ClusterActivity> gather();
  dht::Task<> ask(MemberActivity& member, Activity& part);

  dht::Messenger& messenger_;
  const dht::Roster& roster_;
  const ActivityRecorder& recorder_;

  /// So that what a member did stays in the cluster's history after it has gone down.
  std::map<dht::NodeId, Heard> last_heard_;

  SharedSurvey<ClusterActivity> surveys_;
  dht::Service service_;
};

}  // namespace trihop::resolver::observe
