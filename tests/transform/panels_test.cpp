#include "sphere/reference.hpp"
#include "transform/panel_loop.hpp"

namespace sagitta::reference {
namespace {

TEST(Panels, AFewLowOrdersAreSharedAmongTheThreads) {
  const PlanChoices plan = choices_for(Grid::parse("O1280"), 1279, 1);
  // Many cheap orders must not hide the dear ones.
  std::vector<Index> orders = indices({1240, 1280});
  orders.insert(orders.end(), {10, 11, 12, 13});
  const HeldOrders held(orders, plan.bases());
  std::vector<PanelColumns> panels;
  list_panels<float>(held, plan.skeleton(), kFamilies, {{32}}, kAllOrders, 8, panels);
  const auto is_dear = [](const PanelColumns& panel) { return panel.anchor <= 13; };
  EXPECT_GE(std::ranges::count_if(panels, is_dear), 6);
  EXPECT_TRUE(std::ranges::is_partitioned(panels, is_dear));
  Index cells = 0;
  for (const PanelColumns& panel : panels) cells += panel.size();
  EXPECT_EQ(cells, 44 * 32);
}

TEST(Panels, NarrowOnesGiveTheSameBits) {
  const auto there_and_back = [](int threads) {
    const FloatSpherePlan plan(Grid::parse("O264"), 527, MPI_COMM_SELF,
                               {.threads = threads, .max_order = 6});
    auto spectral = random_fields<std::complex<float>>(11, plan.spectral_size(), 1);
    auto values = plan.make_values(11);
    plan.synthesize(spectral, values);
    plan.synthesize_adjoint({.scalars = values}, {.scalars = spectral});
    return std::pair(flat(values), flat(spectral));
  };
  EXPECT_TRUE(there_and_back(1) == there_and_back(3));
}

}  // namespace
}  // namespace sagitta::reference
