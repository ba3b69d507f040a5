#pragma once

#include <complex>
#include <vector>

#include "sagitta/fields.hpp"
#include "sphere/chains.hpp"
#include "sphere/packing.hpp"
#include "sphere/workbench.hpp"
#include "support/threads.hpp"

namespace sagitta {

/// Takes a rank's series, batch by batch on its threads, between the spectral array and the anchors
/// of a skeleton. What happens beyond the anchors is the caller's.
template <class Real>
class OrderStage {
 public:
  using Complex = std::complex<Real>;
  using Bench = Workbench<Real>;

  /// `panel_rows` and `fft_scratch` are what the stages beyond the anchors need.
  OrderStage(const HeldOrders& orders, const Skeleton& skeleton, Index fields, int threads,
             Index panel_rows, Index fft_scratch);

  std::vector<Bench>& benches() { return benches_; }

  /// For each batch: onward(batch, chain, panels, bench) for both symmetries, which starts from the
  /// series on the anchor, and then finish(batch, halves, bench) with their results.
  template <class Onward, class Finish>
  void descend(FieldsView<const Complex> spectral, const Onward& onward, const Finish& finish) {
    for_each_batch([&](const Batch& batch, Halves<Real> halves, Panel<Real> spare, Bench& bench) {
      pack(batch, spectral_layout(batch), spectral, halves);
      bench.clock.charge(Stage::pack);
      for (const bool antisymmetric : {false, true}) {
        const Index chain = chain_index(batch.parity, antisymmetric);
        PanelPair<Real> panels{halves[antisymmetric], spare};
        sweep_down(sweeps(batch, chain, panels.data, bench));
        bench.clock.charge(Stage::sweeps);
        onward(batch, chain, panels, bench);
        halves[antisymmetric] = panels.data;
        spare = panels.spare;
      }
      finish(batch, halves, bench);
    });
  }

  /// The same backwards: start(batch, halves, bench), and then back(batch, chain, panels, bench),
  /// which ends with the series on the anchor.
  template <class Start, class Back>
  void ascend(const Start& start, const Back& back, FieldsView<Complex> spectral) {
    for_each_batch([&](const Batch& batch, Halves<Real> halves, Panel<Real> spare, Bench& bench) {
      start(batch, halves, bench);
      for (const bool antisymmetric : {false, true}) {
        const Index chain = chain_index(batch.parity, antisymmetric);
        PanelPair<Real> panels{halves[antisymmetric], spare};
        back(batch, chain, panels, bench);
        sweep_up(sweeps(batch, chain, panels.data, bench));
        bench.clock.charge(Stage::sweeps);
        halves[antisymmetric] = panels.data;
        spare = panels.spare;
      }
      unpack(batch, spectral_layout(batch), halves, spectral);
      bench.clock.charge(Stage::pack);
    });
  }

 private:
  template <class Work>
  void for_each_batch(const Work& work) {
    parallel_for(ssize(batches_), threads_, [&](Index i, int thread) {
      Bench& bench = benches_[thread];
      const auto panel = [&](int which) {
        return bench.panels[which].view(2 * batches_[i].size());
      };
      bench.clock.start();
      work(batches_[i], {panel(0), panel(1)}, panel(2), bench);
    });
  }

  SeriesLayout spectral_layout(const Batch& batch) const;
  Sweeps<Real> sweeps(const Batch& batch, Index chain, Panel<Real> panel, Bench& bench) const;

  HeldOrders orders_;
  Skeleton skeleton_;
  int threads_;
  std::vector<Batch> batches_;
  std::vector<Bench> benches_;
};

}  // namespace sagitta
