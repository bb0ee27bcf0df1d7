#include "dht/consensus/runs.h"

#include <gtest/gtest.h>

#include "dht/sim/sim_disk.h"
#include "dht/sim/simulator.h"

namespace trihop::dht {
namespace {

using Finding = Runs::Finding;

/// A data folder, and the process that runs in it.
class Folder {
 public:
  Folder(sim::Simulator& simulator, NodeId node)
      : id(node), disk(simulator, simulator.random()), simulator_(simulator) {}

  void start_without_waiting() {
    votes_.reset();
    runs.reset();
    disk.crash();
    runs.emplace(simulator_, disk, simulator_.random(), disk.contents());
    votes_.emplace(simulator_);
    runs->save();
  }

  void start() {
    start_without_waiting();
    simulator_.run_for(1s);
  }

  void vote_without_waiting() { votes_->spawn(store_vote()); }

  void vote() {
    vote_without_waiting();
    simulator_.run_for(1s);
  }

  RunReport report_for(const Folder& peer) const { return runs->report_for(peer.id); }

  /// What the peer finds.
  Finding tell(Folder& peer) const {
    const Finding finding = peer.runs->hear(id, true, report_for(peer));
    peer.runs->save();
    simulator_.run_for(1s);
    return finding;
  }

  NodeId id;
  sim::SimDisk disk;
  std::optional<Runs> runs;

 private:
  Task<> store_vote() {
    DiskBatch batch;
    const std::uint64_t votes = runs->add_vote(batch);
    const Future<Result<>> synced = disk.write(std::move(batch));
    if (const Result<> written = co_await synced.get(); written) {
      runs->note_synced(votes);
    }
  }

  sim::Simulator& simulator_;
  std::optional<Scope> votes_;
};

class RunsOfFolders : public testing::Test {
 protected:
  void SetUp() override {
    node_.start();
    peer_.start();
    ASSERT_TRUE(are_in_order());
  }

  bool are_in_order() {
    return node_.tell(peer_) == Finding::in_order && peer_.tell(node_) == Finding::in_order &&
           node_.tell(peer_) == Finding::in_order;
  }

  sim::Simulator simulator_{1};
  Folder node_{simulator_, NodeId{1}};
  Folder copy_{simulator_, NodeId{1}};
  Folder peer_{simulator_, NodeId{2}};
};

TEST_F(RunsOfFolders, ACloneIsFoundOutAndTheOriginalIsNot) {
  copy_.disk.copy_from(node_.disk);
  node_.start();
  ASSERT_TRUE(are_in_order());
  copy_.start();
  EXPECT_EQ(copy_.tell(peer_), Finding::sender_is_a_copy);
  EXPECT_EQ(peer_.tell(copy_), Finding::this_is_a_copy);
  EXPECT_TRUE(are_in_order());
}

TEST_F(RunsOfFolders, AFolderThatLacksVotesOfItsLastRunIsFoundOut) {
  copy_.disk.copy_from(node_.disk);
  node_.vote();
  ASSERT_TRUE(are_in_order());
  peer_.start();
  copy_.start();
  EXPECT_EQ(copy_.tell(peer_), Finding::sender_is_a_copy);
  EXPECT_EQ(peer_.tell(copy_), Finding::this_is_a_copy);
}

TEST_F(RunsOfFolders, ASnapshotOfARunningMachineIsFoundOutByItsVotes) {
  // The same chance gives two processes with the same memory.
  SeededRandom chance(7);
  SeededRandom same_chance(7);
  copy_.disk.copy_from(node_.disk);
  Runs running(simulator_, node_.disk, chance, node_.disk.contents());
  Runs put_back(simulator_, copy_.disk, same_chance, copy_.disk.contents());
  running.save();
  put_back.save();
  simulator_.run_for(1s);
  ASSERT_EQ(running.report_for(peer_.id).current, put_back.report_for(peer_.id).current);

  DiskBatch batch;
  running.note_synced(running.add_vote(batch));
  ASSERT_EQ(peer_.runs->hear(node_.id, true, running.report_for(peer_.id)), Finding::in_order);
  ASSERT_EQ(peer_.runs->hear(node_.id, true, put_back.report_for(peer_.id)), Finding::in_order);
  EXPECT_EQ(put_back.hear(peer_.id, true, peer_.report_for(node_)), Finding::this_is_a_copy);
  EXPECT_EQ(running.hear(peer_.id, true, peer_.report_for(node_)), Finding::in_order);
}

TEST_F(RunsOfFolders, ACopyCannotHideBehindRestarts) {
  copy_.disk.copy_from(node_.disk);
  node_.start();
  ASSERT_TRUE(are_in_order());
  for (int start = 0; start < 4; ++start) {
    copy_.start();
  }
  copy_.tell(peer_);
  EXPECT_EQ(peer_.tell(copy_), Finding::this_is_a_copy);
  EXPECT_TRUE(are_in_order());
}

TEST_F(RunsOfFolders, APeerCatchesUpWithRestartsThatItMissed) {
  // The second is more than a folder keeps.
  for (const int starts : {3, 300}) {
    for (int start = 0; start < starts; ++start) {
      node_.start();
      node_.vote();
    }
    EXPECT_TRUE(are_in_order());
    EXPECT_EQ(peer_.report_for(node_).yours, node_.report_for(peer_).current);
  }
}

TEST_F(RunsOfFolders, FramesOfOneRunMayOvertakeEachOther) {
  const RunReport early = node_.report_for(peer_);
  const RunReport early_reply = peer_.report_for(node_);
  node_.vote();
  ASSERT_TRUE(are_in_order());
  EXPECT_EQ(peer_.runs->hear(node_.id, true, early), Finding::in_order);
  EXPECT_EQ(node_.runs->hear(peer_.id, true, early_reply), Finding::in_order);
  EXPECT_EQ(peer_.report_for(node_).yours.votes, 1U);
}

TEST_F(RunsOfFolders, ALateFrameOfAnEarlierRunIsRefusedAndHarmsNobody) {
  const RunReport late = node_.report_for(peer_);
  node_.start();
  ASSERT_TRUE(are_in_order());
  EXPECT_EQ(peer_.runs->hear(node_.id, true, late), Finding::sender_is_a_copy);
  EXPECT_TRUE(are_in_order());
}

TEST_F(RunsOfFolders, ARunThatCouldNotBeSyncedIsNeverMentioned) {
  node_.vote();
  const RunMark synced = node_.report_for(peer_).current;
  node_.disk.set_full(true);
  for (int start = 0; start < 2; ++start) {
    node_.start();
    node_.vote();
    EXPECT_FALSE(node_.runs->is_saved());
    EXPECT_EQ(node_.report_for(peer_).current, synced);
    EXPECT_TRUE(are_in_order());
  }
  node_.disk.set_full(false);
  node_.vote();
  EXPECT_EQ(node_.report_for(peer_).previous, synced);
  EXPECT_TRUE(are_in_order());
  node_.start();
  EXPECT_TRUE(are_in_order());
}

TEST_F(RunsOfFolders, OnlyMembersAreRemembered) {
  peer_.runs->forget_unless([](NodeId) { return false; });
  EXPECT_EQ(peer_.runs->hear(node_.id, false, node_.report_for(peer_)), Finding::in_order);
  EXPECT_EQ(peer_.report_for(node_).yours, RunMark());
}

TEST(RunsAtRandom, CrashesFullDisksAndLateFramesNeverMakeAFolderACopy) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    sim::Simulator simulator(seed);
    Random& random = simulator.random();
    std::array<Folder, 2> folders{Folder(simulator, NodeId{1}), Folder(simulator, NodeId{2})};
    std::array<std::vector<RunReport>, 2> sent;
    for (Folder& folder : folders) {
      folder.start_without_waiting();
    }
    for (int step = 0; step < 500; ++step) {
      const std::size_t index = random.below(2);
      Folder& sender = folders[index];
      Folder& receiver = folders[1 - index];
      if (random.chance(0.1)) {
        sender.start_without_waiting();
      } else if (random.chance(0.1)) {
        sender.disk.set_full(random.chance(0.4));
      } else if (random.chance(0.3)) {
        sender.vote_without_waiting();
      } else if (random.chance(0.2)) {
        sender.runs->save();
      }
      simulator.run_for(random.between(0ms, 1ms));

      sent[index].push_back(sender.report_for(receiver));
      if (random.chance(0.5)) {
        const RunReport frame = random.chance(0.5) ? sent[index].back() : random.pick(sent[index]);
        const Finding finding = receiver.runs->hear(sender.id, true, frame);
        const bool is_of_an_earlier_run = frame.current.number < sent[index].back().current.number;
        ASSERT_TRUE(finding == Finding::in_order || (finding == Finding::sender_is_a_copy && is_of_an_earlier_run))
            << "seed " << seed << ", step " << step;
      }
    }
  }
}

}  // namespace
}  // namespace trihop::dht
