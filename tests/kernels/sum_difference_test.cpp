#include "kernels/sum_difference.hpp"

#include "kernels/harness.hpp"

namespace sagitta::reference {
namespace {

// Transforms stream only beyond the caches' size, which no quick test of theirs reaches.
TEST(SumDifference, TakesAnyLengthsAndAlignmentsWithEitherKindOfWrite) {
  constexpr Index room = 96;
  Random random(1);
  const Buffer<float> in(2 * room);
  const Buffer<float> out(2 * room);
  for (float& x : std::span(in.data(), in.size())) x = static_cast<float>(random.real());
  for (int trial = 0; trial < 400; ++trial) {
    const auto part = [&](float* row, Index shift) {
      return std::span(row + shift, trial % 4 == 0 ? random.below(80) : 79);
    };
    const Index shift = random.below(16);
    const SumDifference<float> rows{part(in.data(), random.below(16)),
                                    part(&in[room], random.below(16)), part(out.data(), shift),
                                    part(&out[room], trial % 3 == 0 ? random.below(16) : shift)};
    std::vector<float> expected(2 * room, 7);
    for (Index i = 0; i < 80; ++i) {
      const float a = i < ssize(rows.a) ? rows.a[i] : 0;
      const float b = i < ssize(rows.b) ? rows.b[i] : 0;
      if (i < ssize(rows.sum)) expected[&rows.sum[i] - out.data()] = a + b;
      if (i < ssize(rows.difference)) expected[&rows.difference[i] - out.data()] = a - b;
    }
    for (const Writes writes : {Writes::cached, Writes::streamed}) {
      std::fill_n(out.data(), out.size(), 7.0F);
      sum_and_difference<float>({&rows, 1}, writes);
      ASSERT_EQ(std::vector(out.data(), out.data() + out.size()), expected) << "trial " << trial;
    }
  }
}

}  // namespace
}  // namespace sagitta::reference
