#include "mpi/world.hpp"
#include "plane/cases.hpp"

namespace sagitta::reference {
namespace {

/// Of relative errors in the 2-norm.
struct PlaneBounds {
  double synthesis;
  double round_trip;
};

/// Expects the nodes and the last field's values to be right at about `most` points, in the norm of
/// the weight, and analysis to give the coefficients back.
/// The plans differ only in their options, so they share the reference.
void expect_exact(std::initializer_list<DomainPlan> plans, const PlaneBounds& bounds,
                  Index most = 300) {
  const DomainPlan& first = *plans.begin();
  SCOPED_TRACE(title(first.domain(), first.truncation()) + " on " + first.grid().name());
  Array spectral = random_spectral(first, 2);

  const auto spread = [](Index count, Index wanted) {
    std::vector<Index> picked = indices({0, std::min(count, wanted)});
    for (Index& i : picked) i = i * (count - 1) / std::max<Index>(ssize(picked) - 1, 1);
    return picked;
  };
  std::vector<Index> points;
  const std::vector<Index> rings = spread(first.grid().rings, std::llround(std::sqrt(most)));
  for (const Index ring : rings) {
    for (const Index j : spread(first.grid().points, most / ssize(rings)))
      points.push_back(ring * first.grid().points + j);
  }
  const auto exact = cli::reference::sample(first.domain(), first.truncation(), first.grid(),
                                            points, [&](Index i) { return spectral.at(1, i); });
  for (const DomainPlan& plan : plans) {
    SCOPED_TRACE(testing::Message() << "plan " << &plan - &first);
    Array values = values_for(plan, 2);
    plan.synthesize(spectral.in(plan.spectral_part()), values.real(plan.values_part()));
    const DomainPlan::Nodes nodes = plan.nodes();
    Vector got;
    Vector expected;
    for (Index k = 0; k < ssize(points); ++k) {
      const Index i = points[k];
      const Long root = exact[k].root_weight;
      ASSERT_LE(abs(nodes.x[i] - exact[k].x), 1e-15);
      ASSERT_LE(abs(nodes.y[i] - exact[k].y), 1e-15);
      ASSERT_LE(abs(nodes.weights[i] - root * root), 2.5e-15 * root * root + 1e-300);
      got.push_back(values.at(1, i).real() * root);
      expected.push_back(exact[k].value * root);
    }
    EXPECT_LE(relative_error(got, expected), bounds.synthesis);
    if (plan.truncation() > plan.domain().max_truncation(plan.grid())) continue;
    Array back = spectral_for(plan, 2).randomize(1);
    plan.analyze(values.real(plan.values_part()), back.out(plan.spectral_part()));
    EXPECT_LE(relative_error(back.numbers, spectral.numbers), bounds.round_trip);
  }
}

TEST(Domains, EveryDegreeUpTo40MatchesItsDefinition) {
  for (const Domain& domain : every_domain()) {
    for (Index degree = 0; degree <= 40; ++degree) {
      expect_exact({DomainPlan(domain, degree, MPI_COMM_SELF, {.threads = 1})}, {2.4e-15, 3.5e-15},
                   30);
    }
  }
}

TEST(Domains, EveryRouteMatchesTheDefinition) {
  for (const Domain& domain : {every_domain()[0], every_domain()[1]}) {
    for (const Options& options :
         {Options{.route = Route::givens},
          {.route = Route::dyadic, .block = 1},
          {.route = Route::dyadic, .block = 7},
          {.route = Route::direct, .block = 1},
          {.route = Route::direct, .block = 9, .anchor_form = AnchorForm::fast}}) {
      for (const Index degree : {1, 2, 53})
        expect_exact({DomainPlan(domain, degree, MPI_COMM_SELF, options)}, {3e-15, 5e-15});
    }
  }
}

TEST(Domains, OtherGridsGiveTheSameFunction) {
  for (const Domain& domain : every_domain()) {
    expect_exact({DomainPlan(domain, 20, MPI_COMM_SELF, {}, domain.least_grid(33))},
                 {1.8e-15, 2.7e-15});
  }
  for (const Domain& domain : {every_domain()[0], every_domain()[1], every_domain()[2]}) {
    for (const DomainGrid grid : {DomainGrid{1, 1}, {5, 12}, {40, 7}, {9, 67}}) {
      // These grids are too coarse for analysis.
      expect_exact(
          {DomainPlan(domain, 36, MPI_COMM_SELF, {}, grid),
           DomainPlan(domain, 36, MPI_COMM_SELF, {.route = Route::dyadic, .block = 8}, grid)},
          {9e-15, 0});
    }
  }
}

TEST(Domains, TheBasisSpansThePolynomials) {
  for (const Domain& plain : every_domain()) {
    const Domain domain(plain.shape(), plain.weight(), {{1, 0.5}, {0.5, 1}, {0.1, 0.2}});
    const DomainPlan plan(domain, 5, MPI_COMM_SELF, {}, domain.least_grid(12));
    const DomainPlan::Nodes nodes = plan.nodes();
    for (const int degree : {5, 11}) {
      Array values = values_for(plan, 1);
      for (Index i = 0; i < values.size; ++i) {
        values.numbers[i] =
            std::pow(0.3 + nodes.x[i] - 2 * nodes.y[i], degree) + nodes.x[i] * nodes.y[i];
      }
      Array spectral = spectral_for(plan, 1);
      Array again = values;
      plan.analyze(values.real(plan.values_part()), spectral.out(plan.spectral_part()));
      plan.synthesize(spectral.in(plan.spectral_part()), again.real(plan.values_part()));
      SCOPED_TRACE(title(domain, degree));
      const double error = relative_error(again.numbers, values.numbers);
      if (degree == 5) {
        EXPECT_LE(error, 5e-15);
      } else {
        EXPECT_TRUE(error > 1e-6 && std::isfinite(error)) << error;
      }
    }
  }
}

TEST(Domains, TheWeightsIntegrateKnownMoments) {
  const auto integral_of_r2 = [](const Domain& domain) {
    const auto [x, y, weights] = DomainPlan(domain, 3, MPI_COMM_SELF).nodes();
    double sum = 0;
    for (Index i = 0; i < ssize(x); ++i) sum += weights[i] * (x[i] * x[i] + y[i] * y[i]);
    return sum;
  };
  EXPECT_NEAR(integral_of_r2(Domain(Shape::disk, {1})), std::numbers::pi / 6, 3e-16);
  EXPECT_NEAR(integral_of_r2(Domain(Shape::triangle)), 8.0 / 6, 2.3e-16);
  EXPECT_NEAR(integral_of_r2(Domain(Shape::rectangle)), 8.0 / 3, 4.5e-16);
  EXPECT_NEAR(integral_of_r2(Domain(Shape::wedge, {1})), 1.5, 2.3e-16);
  EXPECT_NEAR(integral_of_r2(Domain(Shape::square_boundary)), 32.0 / 3, 1e-14);
  EXPECT_NEAR(integral_of_r2(Domain(Shape::deltoid)), 1.0 / 3, 5.6e-17);
  EXPECT_NEAR(integral_of_r2(Domain(Shape::deltoid, {0.5})), 1.0 / 9, 2e-16);
}

TEST(Domains, TheDiskHasZernikesComa) {
  const DomainPlan plan(Domain(Shape::disk), 4, MPI_COMM_SELF);
  Fields<std::complex<double>> spectral(1, plan.spectral_part().count);
  Fields<double> values(1, plan.values_part().count);
  spectral(0, Zernike::from_noll(8).place(4)) = 0.5;
  plan.synthesize(spectral, values);
  const auto [x, y, weights] = plan.nodes();
  for (Index i = 0; i < values.size(); ++i) {
    EXPECT_NEAR(values(0, i),
                2 * std::numbers::inv_sqrtpi * (3 * (x[i] * x[i] + y[i] * y[i]) - 2) * x[i], 1e-15);
  }
}

TEST(Zernike, ConvertsNollAndAnsiIndices) {
  const std::vector<Zernike> noll{{0, 0},  {1, 1}, {1, -1}, {2, 0}, {2, -2}, {2, 2},
                                  {3, -1}, {3, 1}, {3, -3}, {3, 3}, {4, 0},  {4, 2},
                                  {4, -2}, {4, 4}, {4, -4}, {5, 1}};
  for (Index j = 1; j <= ssize(noll); ++j) EXPECT_EQ(Zernike::from_noll(j), noll[j - 1]) << j;
  EXPECT_EQ(Zernike::from_ansi(7), (Zernike{3, -1}));
  EXPECT_EQ(Zernike::from_ansi(12), (Zernike{4, 0}));
  for (Index j = 1; j < 400'000'000'000; j += 1 + j / 50) {
    ASSERT_EQ(Zernike::from_noll(j).noll(), j);
    ASSERT_EQ(Zernike::from_ansi(j).ansi(), j);
  }
  EXPECT_THAT([] { Zernike::from_noll(0); }, fails_with("a Noll index"));
  EXPECT_THAT(([] { Zernike{3, 2}.ansi(); }), fails_with("no Zernike polynomial"));
}

TEST(Domains, SeriesSumToTheValues) {
  for (const Domain& domain : {every_domain()[0], Domain(Shape::triangle, {0.2, -0.6, 0.3}),
                               Domain(Shape::rectangle, {0.2, -0.5, -0.3, 0.1})}) {
    for (const Index degree : {0, 1, 2, 31}) {
      for (const Route route : {Route::direct, Route::dyadic}) {
        SCOPED_TRACE(title(domain, degree));
        const DomainPlan plan(domain, degree, MPI_COMM_SELF, {.route = route, .block = 8});
        Array spectral = random_spectral(plan, 1);
        Array series = series_for(plan, 1).randomize(2);
        Array values = values_for(plan, 1);
        plan.to_series(spectral.in(plan.spectral_part()), series.out(plan.series_part()));
        plan.synthesize(spectral.in(plan.spectral_part()), values.real(plan.values_part()));
        const DomainPlan::Nodes nodes = plan.nodes();
        Vector got;
        Vector expected;
        for (Index i = 0; i < values.size; i += 2 + degree) {
          const Long x = nodes.x[i];
          const Long y = nodes.y[i];
          const bool triangle = domain.shape() == Shape::triangle;
          Long sum = 0;
          for (Index place = 0; place < series.size; ++place) {
            const Index k = place / (degree + 1);
            const Index m = place % (degree + 1);
            const LongComplex c = series.at(0, place);
            sum += domain.is_complex()
                       ? (m == 0 ? 1 : 2) * cos((2 * k + m % 2) * acos(sqrt(x * x + y * y))) *
                             (c * cis(m * atan2(y, x))).real()
                       : c.real() * cos(k * acos(triangle ? 2 * x - 1 : x)) *
                             cos(m * acos(triangle ? 2 * y / (1 - x) - 1 : y));
          }
          got.push_back(sum);
          expected.push_back(values.numbers[i]);
        }
        // The nodes are rounded, and the derivatives grow as the square of the degree.
        EXPECT_LE(relative_error(got, expected), 4e-14);
        Array back = spectral_for(plan, 1);
        plan.from_series(series.in(plan.series_part()), back.out(plan.spectral_part()));
        EXPECT_LE(relative_error(back.numbers, spectral.numbers), 6e-15);
      }
    }
  }
}

TEST(Domains, AdjointsKeepInnerProducts) {
  for (const Domain& domain : every_domain()) {
    SCOPED_TRACE(domain.name());
    const Index degree = 23;
    const DomainPlan plan(domain, degree, MPI_COMM_SELF, {.route = Route::dyadic, .block = 6});
    const auto dot = [&](const Array& a, const Array& b) {
      Long sum = 0;
      for (Index i = 0; i < a.size; ++i) {
        const bool order_zero =
            a.size == plan.spectral_part().count ? 2 * i <= degree : i % (degree + 1) == 0;
        sum += (a.parts == 2 && !order_zero ? 2 : 1) * (a.at(0, i) * conj(b.at(0, i))).real();
      }
      return sum;
    };
    const auto expect_adjoint = [&](Array far, const auto& down, const auto& up) {
      Array x = random_spectral(plan, 1);
      Array y = far.randomize(3);
      Array back = spectral_for(plan, 1);
      down(x.in({0, x.size}), far.out({0, far.size}));
      up(y.in({0, y.size}), back.out({0, back.size}));
      EXPECT_LE(abs(dot(far, y) - dot(x, back)), 5e-16 * sqrt(dot(far, far) * dot(y, y)));
    };
    expect_adjoint(
        values_for(plan, 1), [&](auto a, auto b) { plan.synthesize(a, b.real); },
        [&](auto a, auto b) { plan.synthesize_adjoint(a.real, b); });
    expect_adjoint(
        values_for(plan, 1), [&](auto a, auto b) { plan.analyze_adjoint(a, b.real); },
        [&](auto a, auto b) { plan.analyze(a.real, b); });
    if (plan.series_shape().size() == 0) continue;
    expect_adjoint(
        series_for(plan, 1), [&](auto a, auto b) { plan.to_series(a, b); },
        [&](auto a, auto b) { plan.to_series_adjoint(a, b); });
    expect_adjoint(
        series_for(plan, 1), [&](auto a, auto b) { plan.from_series_adjoint(a, b); },
        [&](auto a, auto b) { plan.from_series(a, b); });
  }
}

TEST(SlowDomains, AwkwardWeightsAtDegree500) {
  for (const Domain& domain :
       {Domain(Shape::disk), Domain(Shape::disk, {-0.999999}), Domain(Shape::disk, {60}),
        Domain(Shape::triangle), Domain(Shape::triangle, {-0.5, -0.5, -0.5}),
        Domain(Shape::triangle, {-0.999, -0.9999, -0.99999}),
        Domain(Shape::triangle, {-0.5, -0.75, -0.75}), Domain(Shape::triangle, {0.1, 0.3, -0.3}),
        Domain(Shape::triangle, {40, 25.5, 30})}) {
    PlaneBounds bounds{2.4e-15, 3.5e-15};
    if (domain.shape() == Shape::triangle)
      bounds = domain.weight()[0] < -0.9 ? PlaneBounds{7e-15, 1.7e-14} : PlaneBounds{3e-15, 6e-15};
    expect_exact({DomainPlan(domain, 500, MPI_COMM_SELF),
                  DomainPlan(domain, 500, MPI_COMM_SELF, {.route = Route::dyadic, .block = 64})},
                 bounds, 100);
  }
  for (const Domain& domain :
       {Domain(Shape::rectangle, {-0.999, 30, -0.3, -0.7}), Domain(Shape::wedge, {-0.999, 0.999}),
        Domain(Shape::wedge, {50, -0.9999}), Domain(Shape::square_boundary, {-0.999, -0.5}),
        Domain(Shape::square_boundary, {7, 40}), Domain(Shape::deltoid),
        Domain(Shape::deltoid, {0.5})}) {
    expect_exact({DomainPlan(domain, 500, MPI_COMM_SELF)}, {2e-15, 3.5e-15}, 40);
  }
}

TEST(SlowDomains, FastAnchorsAndGeneratorsKeepTheDigits) {
  for (const Domain& domain : {every_domain()[0], every_domain()[1]}) {
    const Options stored{.route = Route::dyadic, .block = 128};
    Options small = stored;
    small.memory_budget = DomainPlan(domain, 800, MPI_COMM_SELF, stored).bytes() * 3 / 4;
    DomainPlan compact(domain, 800, MPI_COMM_SELF, small);
    EXPECT_LE(compact.bytes(), small.memory_budget);
    const Options fast{.route = Route::direct, .block = 96, .anchor_form = AnchorForm::fast};
    expect_exact(
        {DomainPlan(domain, 800, MPI_COMM_SELF, fast), std::move(compact)},
        domain.shape() == Shape::disk ? PlaneBounds{4e-15, 7e-15} : PlaneBounds{2e-14, 2e-14}, 50);
  }
}

}  // namespace
}  // namespace sagitta::reference
