#include "support/memory.hpp"

#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <limits>

namespace sagitta {
namespace {

TEST(Memory, FormatsBytes) {
  EXPECT_EQ(format_bytes(0), "0 B");
  EXPECT_EQ(format_bytes(999), "999 B");
  EXPECT_EQ(format_bytes(999'990), "1.0 MB");
  EXPECT_EQ(format_bytes(1.23e9), "1.2 GB");
  EXPECT_EQ(format_bytes(5e21), "5000.0 EB");
}

TEST(Memory, IsFinite) {
  EXPECT_GT(memory_limit(), 1e7);
  EXPECT_LT(memory_limit(), 1e15);
}

TEST(Memory, FollowsTheResourceLimit) {
  rlimit saved{};
  ASSERT_EQ(getrlimit(RLIMIT_AS, &saved), 0);
  const Index lower = address_space_limit() - 4096;
  const rlimit lowered{static_cast<rlim_t>(lower), saved.rlim_max};
  ASSERT_EQ(setrlimit(RLIMIT_AS, &lowered), 0);
  EXPECT_EQ(address_space_limit(), lower);
  setrlimit(RLIMIT_AS, &saved);
}

class ControlGroups : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root_); }

  void write(const char* file, const char* text) const {
    std::filesystem::create_directories((root_ / file).parent_path());
    std::ofstream(root_ / file) << text;
  }
  Index limit() const { return control_group_limit(root_); }

 private:
  std::filesystem::path root_ = testing::TempDir() + "sagitta_cgroup_" + std::to_string(getpid());
};

TEST_F(ControlGroups, NoneSetsNoLimit) { EXPECT_EQ(limit(), std::numeric_limits<Index>::max()); }

TEST_F(ControlGroups, Version2TakesTheTightestAncestor) {
  write("proc/self/cgroup", "0::/job/step/task\n");
  write("sys/fs/cgroup/job/memory.max", "3000\n");
  write("sys/fs/cgroup/job/step/memory.max", "5000\n");
  write("sys/fs/cgroup/job/step/task/memory.max", "max\n");
  EXPECT_EQ(limit(), 3000);
}

TEST_F(ControlGroups, Version1InAContainerReadsTheMount) {
  write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/abc\n0::/\n");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
  write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "10\n");
  EXPECT_EQ(limit(), 7000);
}

}  // namespace
}  // namespace sagitta
