#pragma once

#include <array>
#include <vector>

#include "operator/pipeline.hpp"
#include "transform/fourier/ring_stage.hpp"

namespace sagitta {

/// One Map's way from the orders on a ring to its points.
struct PolynomialFactors {
  Pipeline across;
  /// The result is multiplied by both of these, for its ring of the grid and for its point.
  std::vector<double> by_ring;
  std::vector<double> by_point;
};

/// The ring stage where the second factor is a polynomial: one linear map for all rings. It works
/// on panels whose rows are orders or points. Their columns are each ring's fields in turn, and
/// each field's parts.
class PolynomialStage final : public RingStage<double> {
 public:
  /// The factors are by Map. `bytes` is the size of their tables, which the two may share.
  PolynomialStage(std::array<PolynomialFactors, 2> factors, Index bytes, Range rings, int threads);

  void to_points(const RingCells<double>& cells, const RingPoints<double>& points) override;
  void from_points(const RingPoints<const double>& points, const RingCells<double>& cells) override;

  void report(StageSeconds* seconds) override;
  Index bytes() const override { return bytes_; }
  void list(Tables& tables) override;

 private:
  class Columns;
  struct Scratch {
    std::array<PanelStorage<double>, 2> panels;
    StageClock clock;
  };

  /// Calls work(columns, their panels, the thread's clock) for each panel.
  template <class Work>
  void for_each_panel(const RingCells<double>& cells, const Work& work);

  std::array<PolynomialFactors, 2> factors_;
  Index bytes_;
  Range rings_;
  std::vector<Scratch> scratch_;  // for each thread
};

}  // namespace sagitta
