#include "sagitta/petsc.hpp"
#include "sphere/cases.hpp"

namespace sagitta::reference {
namespace {

using petsc::Transform;

class Petsc : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    ASSERT_EQ(PetscInitializeNoArguments(), 0);
    PetscPushErrorHandler(PetscReturnErrorHandler, nullptr);
  }
  static void TearDownTestSuite() { PetscFinalize(); }

  void TearDown() override {
    for (Vec& vec : vecs) VecDestroy(&vec);
  }

  template <class T>
  Vec vec_on(Fields<T>& fields) {
    const auto entries = static_cast<PetscInt>(fields.fields() * fields.size() * sizeof(T) / 8);
    VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, entries, PETSC_DETERMINE,
                          reinterpret_cast<double*>(fields.data()), &vecs.emplace_back());
    return vecs.back();
  }

  /// Expects the matrix to take x to y, and its transpose to pass the dot-product test.
  template <class X, class Y>
  void expect_matrix(Transform transform, Fields<X> x, const Fields<Y>& y) {
    SCOPED_TRACE(static_cast<int>(transform));
    Mat matrix = nullptr;
    ASSERT_EQ(create_matrix(plan, PETSC_COMM_WORLD, transform, 2, &matrix), 0);
    Fields<Y> got(y.fields(), y.size());
    Fields<Y> other = random_fields<Y>(y.fields(), y.size(), 3);
    Fields<X> back(x.fields(), x.size());
    ASSERT_EQ(MatMult(matrix, vec_on(x), vec_on(got)), 0);
    EXPECT_TRUE(flat(got) == flat(y));
    ASSERT_EQ(MatMultTranspose(matrix, vec_on(other), vec_on(back)), 0);
    double left = 0;
    double right = 0;
    double size = 0;
    VecDot(vec_on(got), vec_on(other), &left);
    VecDot(vec_on(x), vec_on(back), &right);
    VecNorm(vec_on(got), NORM_2, &size);
    EXPECT_NEAR(left, right, 1.5e-15 * size);
    MatDestroy(&matrix);
  }

  const Grid grid = Grid::parse("latlon:12x21");
  const SpherePlan plan{grid, 9, MPI_COMM_WORLD, {.radius = 3}, scattered_layout(grid, 9)};
  std::vector<Vec> vecs;
};

TEST_F(Petsc, MatricesAreThePlansTransformsAndHaveTransposes) {
  auto x2 = random_fields<Complex>(2, plan.spectral_size(), 1);
  auto x4 = random_fields<Complex>(4, plan.spectral_size(), 1);
  auto f2 = plan.make_values(2);
  auto f4 = plan.make_values(4);
  plan.synthesize(x2, f2);
  expect_matrix(Transform::synthesis, x2, f2);
  plan.analyze(f2, x2);
  expect_matrix(Transform::analysis, f2, x2);
  plan.synthesize({.scalars = x2},
                  {.scalars_north = f4.slice(2, 2), .scalars_east = f4.slice(0, 2)});
  expect_matrix(Transform::gradient, x2, f4);
  const ValuesSet<double> wind = as_set<double>(f4, 0, 2, Map::analysis);
  plan.synthesize(as_set<double>(x4, 0, 2), wind);
  expect_matrix(Transform::wind_synthesis, x4, f4);
  plan.analyze(wind, as_set<double>(x4, 0, 2));
  expect_matrix(Transform::wind_analysis, f4, x4);
  plan.analyze(wind, {.divergence = x2});
  expect_matrix(Transform::divergence, f4, x2);
}

TEST_F(Petsc, ThePreconditionerIsTheHelmholtzInverse) {
  auto x = random_fields<Complex>(2, plan.spectral_size(), 1);
  auto y = plan.make_spectral(2);
  const auto size = static_cast<PetscInt>(4 * plan.spectral_size());
  Mat identity = nullptr;
  PC pc = nullptr;
  MatCreateConstantDiagonal(PETSC_COMM_WORLD, size, size, PETSC_DETERMINE, PETSC_DETERMINE, 1,
                            &identity);
  PCCreate(PETSC_COMM_WORLD, &pc);
  PCSetOperators(pc, identity, identity);
  ASSERT_EQ(petsc::set_helmholtz_inverse(plan, 5, 2, pc), 0);
  ASSERT_EQ(PCApply(pc, vec_on(x), vec_on(y)), 0);
  plan.solve_helmholtz(5, x, x);
  EXPECT_TRUE(flat(x) == flat(y));

  ASSERT_EQ(petsc::set_helmholtz_inverse(plan, 5, 1, pc), 0);
  EXPECT_EQ(PCApply(pc, vec_on(x), vec_on(y)), PETSC_ERR_LIB);
  PCDestroy(&pc);
  MatDestroy(&identity);
  EXPECT_EQ(create_matrix(plan, PETSC_COMM_WORLD, Transform::analysis, 0, &identity),
            PETSC_ERR_LIB);
}

}  // namespace
}  // namespace sagitta::reference
