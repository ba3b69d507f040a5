#include "io/slabs.hpp"

#include <map>

#include "io/scoped_variable.hpp"
#include "io/scratch.hpp"

namespace sagitta::io {
namespace {

/// All places of a box, in C's order.
std::vector<std::vector<Index>> places_in_box(const Box& box) {
  std::vector<std::vector<Index>> places{{}};
  for (Index k = 0; k < ssize(box.start); ++k) {
    std::vector<std::vector<Index>> longer;
    for (const std::vector<Index>& place : places) {
      for (Index i = 0; i < box.count[k]; ++i)
        longer.emplace_back(place).push_back(box.start[k] + i);
    }
    places = std::move(longer);
  }
  return places;
}

/// An array whose numbers spell their places, and which counts the reads of each chunk.
struct CountingArray {
  CountingArray(const std::vector<Index>& shape, const std::vector<Index>& chunk,
                const std::vector<Index>& horizontal, bool is_single = true)
      : stored{shape, chunk, horizontal, is_single,
               [this](const Box& box, std::span<double> out) { read(box, out); }} {}
  CountingArray(const CountingArray&) = delete;
  CountingArray& operator=(const CountingArray&) = delete;

  std::vector<double> numbers_in(const Box& box) const {
    std::vector<double> numbers;
    for (const std::vector<Index>& place : places_in_box(box)) {
      double number = 0;
      for (const Index i : place) number = 50 * number + i;
      numbers.push_back(stored.is_single ? number : number + 0.1);
    }
    return numbers;
  }

  void read(const Box& box, std::span<double> out) {
    if (is_broken) throw Error("broken");
    const std::vector<double> numbers = numbers_in(box);
    ASSERT_EQ(numbers.size(), out.size());
    std::ranges::copy(numbers, out.begin());
    largest_read = std::max(largest_read, ssize(numbers));
    Box chunks;
    for (Index k = 0; k < ssize(box.start); ++k) {
      EXPECT_LE(box.start[k] + box.count[k], stored.shape[k]);
      chunks.start.push_back(box.start[k] / stored.chunk[k]);
      chunks.count.push_back(ceil_div(box.start[k] + box.count[k], stored.chunk[k]) -
                             chunks.start[k]);
    }
    for (const std::vector<Index>& chunk : places_in_box(chunks))
      most_reads = std::max(most_reads, ++reads[chunk]);
  }

  std::vector<std::vector<Index>> fields() const {
    Box box{std::vector<Index>(stored.shape.size()), stored.shape};
    for (const Index k : stored.horizontal) box.count[k] = 1;
    return places_in_box(box);
  }

  void expect_field(SlabCache& cache, const std::vector<Index>& place) const {
    Box box{place, std::vector<Index>(place.size(), 1)};
    for (const Index k : stored.horizontal) box.count[k] = stored.shape[k];
    const std::vector<double> expected = numbers_in(box);
    std::vector<double> field(expected.size(), -1);
    cache.read(stored, place, field);
    EXPECT_EQ(field, expected) << testing::PrintToString(place);
  }

  StoredArray stored;
  bool is_broken = false;
  std::map<std::vector<Index>, int> reads;
  int most_reads = 0;
  Index largest_read = 0;
};

TEST(Slabs, FieldsInOrderReadEachChunkOnce) {
  struct Layout {
    std::vector<Index> shape, chunk, horizontal;
  };
  const std::vector<Layout> layouts{{{11, 5, 7}, {4, 3, 4}, {1, 2}},       // NetCDF's default
                                    {{45, 5, 7}, {45, 2, 2}, {1, 2}},      // time series
                                    {{5, 7, 3, 4}, {2, 3, 2, 3}, {2, 3}},  // times and levels
                                    {{5, 3, 3, 4}, {3, 1, 3, 4}, {2, 3}},  // times alone
                                    {{3, 5, 3, 4}, {1, 2, 2, 2}, {2, 3}},  // levels alone
                                    {{7, 5, 45}, {1, 1, 45}, {0, 1}},      // Fortran's order
                                    {{4, 3, 5, 4}, {3, 2, 2, 3}, {1, 3}},  // interleaved dimensions
                                    {{3, 20}, {1024, 64}, {1}},  // chunks beyond the array
                                    {{4, 1, 3, 4}, {1, 8, 2, 2}, {2, 3}}};  // no chunk spans fields
  for (const auto& [shape, chunk, horizontal] : layouts) {
    // In a file field by field, in a file with windows, and in memory.
    for (const Index limit : {64, 5000, 1 << 20}) {
      for (const bool is_single : {false, true}) {
        CountingArray array(shape, chunk, horizontal, is_single);
        SlabCache cache(limit);
        for (const auto& place : array.fields()) array.expect_field(cache, place);
        EXPECT_EQ(array.most_reads, 1) << testing::PrintToString(chunk) << ' ' << limit;
      }
    }
  }
}

TEST(Slabs, ChunksSpanFieldsOnlyAlongOuterDimensions) {
  EXPECT_TRUE(CountingArray({4, 3, 4}, {2, 3, 4}, {1, 2}).stored.chunks_span_fields());
  EXPECT_FALSE(CountingArray({4, 3, 4}, {1, 2, 2}, {1, 2}).stored.chunks_span_fields());
  EXPECT_FALSE(CountingArray({1, 3, 4}, {9, 3, 4}, {1, 2}).stored.chunks_span_fields());
}

TEST(Slabs, ArraysTakeTurnsAndTheCacheMoves) {
  CountingArray u({7, 5, 3, 4}, {2, 2, 2, 2}, {2, 3});
  CountingArray v({7, 5, 3, 4}, {3, 4, 3, 2}, {2, 3}, false);
  SlabCache cache(600);
  for (const auto& place : u.fields()) {
    u.expect_field(cache, place);
    SlabCache moved = std::move(cache);
    v.expect_field(moved, place);
    cache = std::move(moved);
  }
  EXPECT_EQ(u.most_reads, 1);
  EXPECT_EQ(v.most_reads, 1);
}

TEST(Slabs, FieldsComeInAnyOrder) {
  CountingArray array({49, 3, 4}, {40, 2, 2}, {1, 2}, false);
  SlabCache cache(3000);
  for (Index i = 0; i < 49; ++i) array.expect_field(cache, {i * 20 % 49, 0, 0});
  EXPECT_EQ(array.most_reads, 1);
}

TEST(Slabs, OneLevelReadsOnlyItsOwnChunks) {
  CountingArray array({6, 8, 3, 4}, {3, 2, 3, 4}, {2, 3});
  SlabCache cache;
  for (Index time = 0; time < 6; ++time) array.expect_field(cache, {time, 5, 0, 0});
  EXPECT_EQ(array.reads.size(), 2);
}

TEST(Slabs, MemoryIsBounded) {
  CountingArray tiled({8, 9, 10}, {1, 1, 10}, {0, 1});
  SlabCache cache(16 * 200);
  tiled.expect_field(cache, {0, 0, 3});
  EXPECT_EQ(tiled.largest_read, 2 * 9 * 10);

  CountingArray one({6, 4}, {2, 4}, {1});
  for (const Index time : {0, 2, 1, 4, 0}) one.expect_field(cache, {time, 0});
  EXPECT_EQ(one.most_reads, 1);
  one.expect_field(cache, {3, 0});
  EXPECT_EQ(one.most_reads, 2);

  CountingArray other({6, 4}, {2, 4}, {1});
  for (const Index time : {0, 2}) other.expect_field(cache, {time, 0});
  tiled.expect_field(cache, {0, 0, 4});
  EXPECT_EQ(tiled.most_reads, 2);
}

TEST(Slabs, AFailedReadLeavesNothingBehind) {
  CountingArray array({6, 4}, {3, 2}, {1});
  SlabCache cache;
  array.is_broken = true;
  EXPECT_THROW(array.expect_field(cache, {0, 0}), Error);
  array.is_broken = false;
  array.expect_field(cache, {1, 0});
}

using SlabFiles = Scratch;

TEST_F(SlabFiles, HaveNoNameAndTellOfTheirFolder) {
  const CountingArray array({6, 4}, {6, 2}, {1});
  const ScopedVariable usable("TMPDIR", folder().c_str());
  SlabCache cache(95);
  array.expect_field(cache, {0, 0});
  EXPECT_THAT(listing(), testing::IsEmpty());

  const ScopedVariable absent("TMPDIR", path("absent").c_str());
  cache = SlabCache(96);
  array.expect_field(cache, {0, 0});
  cache = SlabCache(95);
  EXPECT_THAT(([&] {
                array.expect_field(cache, {0, 0});
              }),
              testing::ThrowsMessage<Error>(testing::HasSubstr(path("absent").string())));
}

}  // namespace
}  // namespace sagitta::io
