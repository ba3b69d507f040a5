#include "kernels/mirror.hpp"

#include "kernels/harness.hpp"

namespace sagitta::reference {
namespace {

TEST(MirrorPairs, TakeAnyLengthsAndAlignmentsWithEitherKindOfWrite) {
  constexpr Index columns = 80;
  constexpr Index room = 96;
  const PanelStorage<float> storage(2, columns);
  const std::array panels{storage.view(columns), storage.view(columns).from(1)};
  const Buffer<float> cells(2 * room);
  on_every_target([&] {
    Random random(1);
    for (int trial = 0; trial < 400; ++trial) {
      const auto part = [&](float* row) {
        return std::span(row + random.below(16), trial % 4 < 2 ? random.below(80) : 79);
      };
      const MirrorPair<float> pair{part(cells.data()), part(&cells[room])};
      const Writes writes = trial % 2 == 0 ? Writes::cached : Writes::streamed;
      std::vector<float> expected(2 * room, 7);
      std::array<std::vector<float>, 2> folded;
      for (Index i = 0; i < columns; ++i) {
        const float a = panels[0][0][i] = static_cast<float>(random.real());
        const float b = panels[1][0][i] = static_cast<float>(random.real());
        const float north =
            i < ssize(pair.north) ? expected[&pair.north[i] - cells.data()] = a + b : 0;
        const float south =
            i < ssize(pair.south) ? expected[&pair.south[i] - cells.data()] = a - b : 0;
        folded[0].push_back(north + south);
        folded[1].push_back(north - south);
      }
      std::fill_n(cells.data(), cells.size(), 7.0F);
      unfold_pairs<float>(panels, {&pair, 1}, writes);
      ASSERT_EQ(std::vector(cells.data(), cells.data() + cells.size()), expected)
          << "trial " << trial;
      fold_pairs<float>({&pair, 1}, panels, writes);
      for (const int s : {0, 1}) {
        ASSERT_EQ(std::vector(panels[s][0], panels[s][0] + columns), folded[s])
            << "trial " << trial;
      }
    }
  });
}

}  // namespace
}  // namespace sagitta::reference
