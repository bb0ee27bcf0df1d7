#pragma once

#include "tests/process/support/node_process.h"

namespace trihop::testing {

using wire::RrType;

/// Makes the key, and gives the path of its file.
inline std::string add_key(const NodeProcess& node, const std::string& name) {
  const Outcome added = node.run({"key", "add", name});
  EXPECT_THAT(added, Prints("algorithm hmac-sha256"));
  return node.folder.write(name + ".key", added.out);
}

inline Outcome nsupdate(const dht::Address& server, const std::string& key_file, const std::string& commands) {
  return run({"nsupdate", "-k", key_file},
             fmt::format("server {} {}\nzone example.test\n{}\nsend\n", server.host(), server.port, commands));
}

/// A running node with the zone example.test, and the key robot, which has no rights yet.
class KeyedNode : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(node_.start());
    ASSERT_THAT(node_.import(numbered_zone("example.test", 1, 3)), Succeeds());
    key_file_ = add_key(node_, "robot");
  }

  Outcome set(const Arguments& flags) { return node_.run(Arguments{"zone", "set", "example.test"} + flags); }

  NodeProcess node_;
  std::string key_file_;
};

}  // namespace trihop::testing
