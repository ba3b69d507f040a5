#include "fmm/fmm.hpp"

#include "kernels/harness.hpp"

namespace sagitta::reference {
namespace {

enum class Spacing { uniform, quadratic, graded, clustered };
constexpr std::array kSpacings{Spacing::uniform, Spacing::quadratic, Spacing::graded,
                               Spacing::clustered};

std::vector<DoubleDouble> make_sources(Spacing spacing, Index count) {
  std::vector<DoubleDouble> sources;
  DoubleDouble y = 0;
  for (Index i = 0; i < count; ++i) {
    const std::array gaps{1.0, 2.0 * i + 1, std::pow(1e12, 1.0 * i / count),
                          i % 37 == 0 ? 1 : 1e-9};
    sources.push_back(y += gaps[static_cast<int>(spacing)]);
  }
  return sources;
}

/// A point beside each source. Every third one is at the given fraction of the gap.
std::vector<Point> make_points(const std::vector<DoubleDouble>& sources, double nearest) {
  std::vector<Point> points = {{sources[0], -0.5}};
  for (Index i = 1; i < ssize(sources); ++i) {
    const double width = (sources[i] - sources[i - 1]).hi;
    points.push_back(i % 2 == 0 ? Point{sources[i], -width * (i % 3 == 0 ? nearest : 0.4)}
                                : Point{sources[i - 1], width * (i % 3 == 0 ? nearest : 0.3)});
  }
  return points;
}

DoubleDouble cauchy(const Point& x, DoubleDouble y) { return 1 / (x.base - y + x.offset); }

template <class Entry>
Circuit emitted(const Targets& targets, Index leaf_size, const Entry& entry) {
  Circuit circuit(ssize(targets.sources()));
  circuit.outputs() = Fmm(targets, leaf_size, 1e-15).emit(circuit, circuit.outputs(), entry);
  return circuit;
}

void expect_direct_sums(const std::vector<DoubleDouble>& sources, const std::vector<Point>& points,
                        Index leaf_size, double tolerance) {
  // Each row has norm 1, so that the targets next to sources do not hide the others.
  std::vector<double> norms(points.size());
  for (Index j = 0; j < ssize(points); ++j) {
    for (const DoubleDouble y : sources) norms[j] = std::hypot(norms[j], cauchy(points[j], y).hi);
  }
  const auto entry = [&](Index j, Index i) { return cauchy(points[j], sources[i]).hi / norms[j]; };
  expect_matrix(emitted({Targets::Kind::fixed, sources, points}, leaf_size, entry), ssize(points),
                entry, tolerance);
}

TEST(Fmm, FixedTargetsMatchDirectSums) {
  for (const Spacing spacing : kSpacings) {
    for (const auto& [count, leaf_size] : {std::pair{1, 4}, {2, 1}, {33, 1}, {200, 5}, {500, 48}}) {
      SCOPED_TRACE(testing::Message() << static_cast<int>(spacing) << ", " << count << " sources");
      const std::vector<DoubleDouble> sources = make_sources(spacing, count);
      for (const double nearest : {0.1, 1e-25}) {
        expect_direct_sums(sources, make_points(sources, nearest), leaf_size, 8e-16);
      }
    }
  }
}

TEST(Fmm, FixedTargetsMayBeFewCrowdedOrOutside) {
  const std::vector<DoubleDouble> sources = make_sources(Spacing::uniform, 300);
  for (const auto& [first, step] :
       {std::pair{-900.0, 2.0}, {150.1, 1e-3}, {301.0, 5.0}, {-2000.5, 13.0}}) {
    for (const int count : {1, 20, 400}) {
      SCOPED_TRACE(testing::Message() << count << " targets from " << first);
      std::vector<Point> points(count);
      for (int j = 0; j < count; ++j) points[j] = {first + step * j};
      expect_direct_sums(sources, points, 16, 2e-15);
    }
  }
}

TEST(Fmm, TriangularTargetsTakeAnyPolesBelow) {
  for (const Spacing spacing : kSpacings) {
    SCOPED_TRACE(static_cast<int>(spacing));
    const std::vector<DoubleDouble> sources = make_sources(spacing, 400);
    std::vector<Point> points;
    for (Index j = 0; j < 400; ++j) {
      points.push_back({sources[j], j == 399 ? 0.5 : (sources[j + 1] - sources[j]) * 0.5});
    }
    const auto entry = [&](Index j, Index i) {
      const DoubleDouble sum = cauchy(points[j], sources[i]) + cauchy(points[j / 2], sources[i]) +
                               cauchy({-1.0 * j}, sources[i]);
      return i < j ? 0 : (sum * points[j].offset).hi;
    };
    expect_matrix(emitted({Targets::Kind::triangular, sources, points}, 12, entry), 400, entry,
                  9e-16);
  }
}

TEST(Fmm, TargetsAnywhereMatchDirectSumsInDoubleDouble) {
  constexpr Index count = 300;
  for (const Spacing spacing : kSpacings) {
    SCOPED_TRACE(static_cast<int>(spacing));
    const std::vector<DoubleDouble> sources = make_sources(spacing, count);
    const std::vector<Point> bounds = {{sources.front(), -10.0}, {sources.back(), 10.0}};
    std::vector<Point> points = make_points(sources, 1e-25);
    points.push_back(bounds[1]);
    const Vector charges = Random(1).vector(count);
    on_every_target([&] {
      const Fmm fmm({Targets::Kind::anywhere, sources, bounds}, 20, 1e-25);
      EXPECT_GT(fmm.slots(), count);
      std::vector<DoubleDouble> spread;
      for (const Long charge : charges) spread.emplace_back(static_cast<double>(charge));
      spread = fmm.spread(spread, Team(1));
      std::vector<DoubleDouble> fields(fmm.slots());
      Index next = 0;
      for (const Fmm::Leaf& leaf : fmm.leaves()) {
        const std::vector<DoubleDouble> positions = fmm.positions(leaf.slots);
        for (; next < leaf.targets.end; ++next) {
          DoubleDouble error;
          double size = 0;
          for (Index k = 0; k < ssize(positions); ++k) {
            error += spread[leaf.slots[k]] * cauchy(points[next], positions[k]);
            if (next % 3 == 1) fields[leaf.slots[k]] += cauchy(points[next], positions[k]);
          }
          for (Index i = 0; i < count; ++i) {
            error -= static_cast<double>(charges[i]) * cauchy(points[next], sources[i]);
            size += std::abs(cauchy(points[next], sources[i]).hi);
          }
          ASSERT_LE(std::abs(error.hi), 1.2e-27 * size) << "target " << next;
        }
      }
      EXPECT_EQ(next, count + 1);
      fields = fmm.collect(fields, Team(1));
      for (Index i = 0; i < count; ++i) {
        double size = 0;
        for (Index j = 1; j <= count; j += 3) {
          fields[i] -= cauchy(points[j], sources[i]);
          size += std::abs(cauchy(points[j], sources[i]).hi);
        }
        ASSERT_LE(std::abs(fields[i].hi), 2e-26 * size) << "source " << i;
      }
    });
  }
}

TEST(Fmm, StoresEntriesInProportionToItsSize) {
  for (const Spacing spacing : kSpacings) {
    const auto entries_per_source = [&](Index count) {
      const std::vector<DoubleDouble> sources = make_sources(spacing, count);
      const std::vector<Point> points = make_points(sources, 0.1);
      const auto entry = [&](Index j, Index i) { return 1 / gap(points[j], sources[i]); };
      const Program<double> program(emitted({Targets::Kind::fixed, sources, points}, 48, entry));
      return 0.5 * program.flops() / count;
    };
    const double large = entries_per_source(6144);
    EXPECT_LE(large, 1.25 * entries_per_source(1536));
    EXPECT_LE(large, 200);
  }
}

}  // namespace
}  // namespace sagitta::reference
