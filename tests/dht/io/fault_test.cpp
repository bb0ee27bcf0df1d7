#include <sqlite3.h>

#include <cerrno>

#include "tests/dht/io/sqlite_disk_fixture.h"

namespace trihop::dht {
namespace {

using ::testing::AllOf;
using ::testing::Not;

/// While it lasts, one of SQLite's system calls fails with the error.
class FailingCall {
 public:
  FailingCall(const char* name, int error) : name_(name) {
    chosen_error = error;
    is_in_place_ = files_->xSetSystemCall(files_, name, reinterpret_cast<sqlite3_syscall_ptr>(&fail)) == SQLITE_OK &&
                   files_->xGetSystemCall(files_, name) != nullptr;
  }
  FailingCall(const FailingCall&) = delete;
  ~FailingCall() { files_->xSetSystemCall(files_, name_, nullptr); }

  bool is_in_place() const { return is_in_place_; }

 private:
  static ssize_t fail(int /*file*/, void* /*bytes*/, size_t /*size*/, off_t /*offset*/) {
    errno = chosen_error;
    return -1;
  }

  static inline int chosen_error = 0;
  sqlite3_vfs* files_ = sqlite3_vfs_find(nullptr);
  const char* name_;
  bool is_in_place_ = false;
};

/// Uses the file directly, since system calls may be swapped only while no other thread makes them.
class FaultTest : public SqliteDiskTest {
 protected:
  FaultTest() {
    disk.reset();
    file = StoreFile::open(path).value();
  }

  Result<> commit(const DiskBatch& batch) const { return file->commit({&batch, 1}).front(); }

  std::unique_ptr<StoreFile> file;
};

TEST_F(FaultTest, AQuotaIsNamedWithItsCure) {
  {
    const FailingCall writes("pwrite64", EDQUOT);
    ASSERT_TRUE(writes.is_in_place());
    EXPECT_THAT(commit({.put = {new_block()}}).error(), AllOf(HasSubstr("disk quota"), HasSubstr("Raise")));
    EXPECT_THAT(commit({.values = {{"a", share({1})}}}).error(), HasSubstr("disk quota"));
  }
  EXPECT_TRUE(commit({.put = {new_block()}}));
}

TEST_F(FaultTest, AReadErrorIsNotTakenForDamage) {
  const DiskBatch::Put block = new_block();
  ASSERT_TRUE(commit({.put = {block}}));
  {
    const FailingCall reads("pread64", EIO);
    ASSERT_TRUE(reads.is_in_place());
    EXPECT_THAT(file->read_block(block.entry.ref.digest, true).error(),
                AllOf(HasSubstr("Input/output error"), Not(HasSubstr("empty data folder"))));
  }
  EXPECT_EQ(*file->read_block(block.entry.ref.digest, false).value(), *block.content);
}

}  // namespace
}  // namespace trihop::dht
