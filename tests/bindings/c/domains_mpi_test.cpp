#include "mpi/world.hpp"
#include "plane/cases.hpp"
#include "sagitta/sagitta.h"

namespace sagitta::reference {
namespace {

sagitta_spectral coefficients(Array& array, sagitta_index_run run) {
  return {array.numbers.data() + array.parts * run.first,
          SAGITTA_DOUBLE,
          array.fields,
          run.count,
          array.parts * array.size,
          array.parts,
          array.parts - 1};
}

TEST(CDomains, GiveTheBitsOfCpp) {
  const std::array corners{1.0, 1.0, 3.0, 2.0, 0.0, 4.0};
  for (const Shape shape : {Shape::disk, Shape::triangle}) {
    const double weight = 0.5;
    const DomainPlan cpp(Domain(shape, {weight}, {{1, 1}, {3, 2}, {0, 4}}), 9, MPI_COMM_WORLD, {},
                         DomainGrid{11, 20});
    const sagitta_domain domain{static_cast<int>(shape), 1, &weight, corners.data(), 11, 20};
    sagitta_plan plan;
    sagitta_domain_info info;
    ASSERT_EQ(sagitta_domain_plan_create(&plan, &domain, 9, MPI_COMM_WORLD, nullptr), 0);
    ASSERT_EQ(sagitta_domain_plan_info(plan, &info), 0);
    EXPECT_EQ(info.is_complex, shape == Shape::disk);

    DomainPlan::Nodes nodes = cpp.nodes();
    EXPECT_EQ(sagitta_domain_nodes(plan, nodes.y.data(), nodes.x.data(), nodes.weights.data(),
                                   info.values.count),
              0);
    EXPECT_EQ(nodes.x, cpp.nodes().y);

    std::array ours{random_spectral(cpp, 2), values_for(cpp, 2), series_for(cpp, 2)};
    std::array theirs = ours;
    const auto expect_same = [&](int status) {
      EXPECT_EQ(status, SAGITTA_SUCCESS) << sagitta_error_message();
      for (int i = 0; i < 3; ++i) EXPECT_EQ(ours[i].numbers, theirs[i].numbers);
    };
    const sagitta_spectral x = coefficients(theirs[0], info.spectral);
    const sagitta_spectral s = coefficients(theirs[2], info.series);
    sagitta_values f = sagitta_packed_values(theirs[1].numbers.data() + info.values.first, 8, 2,
                                             info.values.count);
    f.field_stride = info.rings * info.points;
    const DomainPlan::In spectral_in = ours[0].in(cpp.spectral_part());
    const DomainPlan::Out spectral_out = ours[0].out(cpp.spectral_part());
    const ValuesView<double> values = ours[1].real(cpp.values_part());

    cpp.synthesize(spectral_in, values);
    expect_same(sagitta_domain_synthesize(plan, x, f));
    cpp.synthesize_adjoint(values, spectral_out);
    expect_same(sagitta_domain_synthesize_adjoint(plan, f, x));
    cpp.analyze_adjoint(spectral_in, values);
    expect_same(sagitta_domain_analyze_adjoint(plan, x, f));
    cpp.analyze(values, spectral_out);
    expect_same(sagitta_domain_analyze(plan, f, x));
    cpp.to_series(spectral_in, ours[2].out(cpp.series_part()));
    expect_same(sagitta_domain_to_series(plan, x, s));
    cpp.to_series_adjoint(ours[2].in(cpp.series_part()), spectral_out);
    expect_same(sagitta_domain_to_series_adjoint(plan, s, x));
    cpp.from_series_adjoint(spectral_in, ours[2].out(cpp.series_part()));
    expect_same(sagitta_domain_from_series_adjoint(plan, x, s));
    cpp.from_series(ours[2].in(cpp.series_part()), spectral_out);
    expect_same(sagitta_domain_from_series(plan, s, x));
    expect_same(sagitta_plan_free(&plan));
  }
}

TEST(CDomains, RefuseOnEveryRank) {
  const auto expect_refusal = [](int status, const char* cause) {
    EXPECT_EQ(status, SAGITTA_REFUSED);
    EXPECT_THAT(sagitta_error_message(), testing::HasSubstr(cause));
  };
  const double weight = is_last_rank() ? -1 : 0;
  sagitta_domain domain{SAGITTA_DISK, 1, &weight, nullptr, 0, 0};
  sagitta_plan plan;
  expect_refusal(sagitta_domain_plan_create(&plan, &domain, 3, MPI_COMM_WORLD, nullptr),
                 "above -1");
  domain.weight_count = 0;
  ASSERT_EQ(sagitta_domain_plan_create(&plan, &domain, 3, MPI_COMM_WORLD, nullptr), 0);
  sagitta_domain_info info;
  sagitta_domain_plan_info(plan, &info);
  std::array<double, 16> numbers{};
  const auto real = sagitta_packed_real_spectral(numbers.data(), 1, info.spectral.count);
  expect_refusal(sagitta_domain_synthesize(plan, real, {}), "must be complex");
  expect_refusal(sagitta_laplacian(plan, {}, {}), "needs the sphere");
  sagitta_plan_free(&plan);

  const sagitta_grid grid{"F2", 0, 0, nullptr, nullptr, nullptr};
  ASSERT_EQ(sagitta_plan_create(&plan, SAGITTA_DOUBLE, &grid, 3, MPI_COMM_WORLD, nullptr), 0);
  expect_refusal(sagitta_domain_analyze(plan, {}, {}), "needs a plane domain");
  sagitta_plan_free(&plan);
}

TEST(CDomains, TakeALayoutAndFieldSets) {
  const Communicator world = make_world();
  const std::vector<Index> orders = zigzag_orders(9, world.rank(), world.size());
  sagitta_options options{};
  options.has_orders = 1;
  options.orders = orders.data();
  options.order_count = ssize(orders);
  options.field_sets = world.size();
  const sagitta_domain domain{SAGITTA_TRIANGLE, 0, nullptr, nullptr, 0, 0};
  sagitta_plan plan;
  sagitta_domain_info info;
  ASSERT_EQ(sagitta_domain_plan_create(&plan, &domain, 9, MPI_COMM_WORLD, &options), 0);
  ASSERT_EQ(sagitta_domain_plan_info(plan, &info), 0);
  EXPECT_EQ(info.spectral.count, 10 * ssize(orders) - std::reduce(orders.begin(), orders.end()));
  EXPECT_EQ(sagitta_plan_free(&plan), 0);
}

}  // namespace
}  // namespace sagitta::reference
