#include "support/memory.hpp"

#include <gtest/gtest.h>
#include <sys/resource.h>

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
  rlimit granted{};
  ASSERT_EQ(getrlimit(RLIMIT_AS, &granted), 0);
  if (granted.rlim_cur == saved.rlim_cur) GTEST_SKIP() << "an emulator ignores this limit";
  EXPECT_EQ(address_space_limit(), lower);
  setrlimit(RLIMIT_AS, &saved);
}

}  // namespace
}  // namespace sagitta
