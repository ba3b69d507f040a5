#include "support/control_groups.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <limits>

namespace sagitta {
namespace {

class ControlGroups : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root_); }

  void write(const std::string& file, const std::string& text) const {
    std::filesystem::create_directories((root_ / file).parent_path());
    std::ofstream(root_ / file) << text << '\n';
  }
  void mount_version_2() const {
    write("proc/self/mountinfo",
          "25 1 254:0 / / rw - ext4 /dev/vda rw\n"
          "35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate");
  }
  /// With each hierarchy seen from the group `top` down.
  void mount_version_1(const std::string& top) const {
    std::string lines = "42 36 0:42 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw";
    for (const char* names : {"cpuset", "cpu,cpuacct", "memory"}) {
      lines += "\n37 36 0:33 " + top + " /sys/fs/cgroup/" + names;
      lines += std::string(" ro master:12 - cgroup cgroup rw,") + names;
    }
    write("proc/self/mountinfo", lines);
  }
  void limit_version_1(const std::string& group, const std::string& time) const {
    write("sys/fs/cgroup/" + group + "/cpu.cfs_quota_us", time);
    write("sys/fs/cgroup/" + group + "/cpu.cfs_period_us", "50000");
  }

  Index memory() const { return control_group_memory(root_); }
  std::vector<CpuQuota> quotas() const { return cpu_quotas(root_); }
  int threads() const { return threads_within(quotas(), 64); }

 private:
  std::filesystem::path root_ = testing::TempDir() + "sagitta_cgroup_" + std::to_string(getpid());
};

TEST_F(ControlGroups, NoneSetsNoLimit) {
  EXPECT_EQ(memory(), std::numeric_limits<Index>::max());
  EXPECT_EQ(threads(), 64);
}

TEST_F(ControlGroups, Version2TakesTheTightestAncestor) {
  mount_version_2();
  write("proc/self/cgroup", "0::/job/step/task");
  write("sys/fs/cgroup/job/memory.max", "3000");
  write("sys/fs/cgroup/job/step/memory.max", "5000");
  write("sys/fs/cgroup/job/step/task/memory.max", "max");
  EXPECT_EQ(memory(), 3000);

  write("sys/fs/cgroup/job/step/task/cpu.max", "max 100000");
  write("sys/fs/cgroup/job/other/cpu.max", "100000 100000");
  EXPECT_EQ(threads(), 64);
  write("sys/fs/cgroup/job/step/cpu.max", "800000 100000");
  EXPECT_EQ(threads(), 8);
  write("sys/fs/cgroup/job/cpu.max", "25000 10000");
  EXPECT_EQ(threads(), 3);
}

TEST_F(ControlGroups, Version2InAContainerReadsTheMount) {
  mount_version_2();
  write("proc/self/cgroup", "0::/");
  write("sys/fs/cgroup/cpu.max", "10000 100000");
  EXPECT_EQ(threads(), 1);
  // The process has been moved out of the container's group.
  write("proc/self/cgroup", "0::/../other");
  EXPECT_EQ(threads(), 64);
}

TEST_F(ControlGroups, Version1HasAGroupForEachController) {
  mount_version_1("/");
  write("proc/self/cgroup", "6:cpuset:/other\n5:cpu,cpuacct:/job/step\n4:memory:/job\n0::/");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
  write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "7000");
  write("sys/fs/cgroup/memory/job/step/memory.limit_in_bytes", "10");
  EXPECT_EQ(memory(), 7000);

  limit_version_1("cpu,cpuacct", "-1");
  limit_version_1("cpu,cpuacct/job/step", "-1");
  limit_version_1("cpu,cpuacct/other", "50000");
  EXPECT_EQ(threads(), 64);
  limit_version_1("cpu,cpuacct/job", "200000");
  EXPECT_EQ(threads(), 4);
}

TEST_F(ControlGroups, Version1InAContainerFindsTheGroupsBelowTheMount) {
  mount_version_1(R"(/pods/a\134x2db)");
  write("proc/self/cgroup", "5:cpu,cpuacct:/pods/a\\x2db/inner\n4:memory:/pods/a\\x2db\n0::/");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000");
  EXPECT_EQ(memory(), 7000);

  limit_version_1("cpu,cpuacct", "300000");
  EXPECT_EQ(threads(), 6);
  limit_version_1("cpu,cpuacct/inner", "100000");
  EXPECT_EQ(threads(), 2);
}

TEST_F(ControlGroups, RanksShareOnlyTheQuotasThatBindThem) {
  mount_version_2();
  write("sys/fs/cgroup/job/cpu.max", "1200000 100000");
  write("sys/fs/cgroup/job/pair/cpu.max", "400000 100000");
  write("sys/fs/cgroup/job/single/cpu.max", "600000 100000");
  std::vector<std::vector<CpuQuota>> ranks;
  std::vector<Index> members;
  for (const char* group : {"0::/job/pair", "0::/job/pair", "0::/job/single"}) {
    write("proc/self/cgroup", group);
    for (const CpuQuota& quota : ranks.emplace_back(quotas())) members.push_back(quota.group);
  }
  EXPECT_EQ(threads_within(ranks[0], 64, members), 2);
  EXPECT_EQ(threads_within(ranks[2], 64, members), 4);
  EXPECT_EQ(threads_within(ranks[2], 3, members), 3);
  members.resize(100, members[0]);
  EXPECT_EQ(threads_within(ranks[2], 64, members), 1);
}

}  // namespace
}  // namespace sagitta
