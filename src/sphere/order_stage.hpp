#pragma once

#include <vector>

#include "sphere/chains.hpp"
#include "sphere/route.hpp"
#include "support/threads.hpp"

namespace sagitta {

/// Takes a rank's series, batch by batch on its threads, between the spectral arrays and the
/// anchors of a skeleton. What happens beyond the anchors is the caller's.
template <class Real>
class OrderStage {
 public:
  using Bench = ThreadScratch<Real>;

  /// `held` must outlive it. The panels are large enough for the route.
  OrderStage(const HeldOrders& held, const Skeleton& skeleton, const AnchorRoute<Real>& route,
             const Options& options);

  std::vector<Bench>& benches() { return benches_; }
  /// Makes room for the batches of a call on this many series.
  void reserve(Index series);

  /// For each batch: onward(batch, chain, panels, bench) for both symmetries, which starts from the
  /// series on the anchor, and then finish(batch, halves, bench) with their results.
  template <class Onward, class Finish>
  void descend(Map map, const SeriesCounts& cargo, const SpectralSet<const Real>& spectral,
               const Onward& onward, const Finish& finish) {
    for_each_batch(cargo,
                   [&](const Batch& batch, Halves<Real> halves, Panel<Real> spare, Bench& bench) {
                     if (batch.family == Family::scalars) {
                       pack(batch, SeriesKind::spectral, spectral.scalars, halves);
                     } else {
                       bench.vectors.pack(map, batch, spectral, halves);
                     }
                     bench.clock.charge(Stage::pack);
                     for (const bool antisymmetric : {false, true}) {
                       const Index chain = chain_index(batch.parity(), antisymmetric);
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
  void ascend(Map map, const SeriesCounts& cargo, const Start& start, const Back& back,
              const SpectralSet<Real>& spectral) {
    for_each_batch(
        cargo, [&](const Batch& batch, Halves<Real> halves, Panel<Real> spare, Bench& bench) {
          start(batch, halves, bench);
          for (const bool antisymmetric : {false, true}) {
            const Index chain = chain_index(batch.parity(), antisymmetric);
            PanelPair<Real> panels{halves[antisymmetric], spare};
            back(batch, chain, panels, bench);
            sweep_up(sweeps(batch, chain, panels.data, bench));
            bench.clock.charge(Stage::sweeps);
            halves[antisymmetric] = panels.data;
            spare = panels.spare;
          }
          if (batch.family == Family::scalars) {
            unpack(batch, SeriesKind::spectral, halves, spectral.scalars);
          } else {
            bench.vectors.unpack(map, batch, halves, spectral, cargo.fields(Family::scalars) > 0);
          }
          bench.clock.charge(Stage::pack);
        });
  }

 private:
  /// The families take turns, since the last adds to what the first has written.
  template <class Work>
  void for_each_batch(const SeriesCounts& cargo, const Work& work) {
    for (const Family family : kFamilies) {
      if (cargo.fields(family) == 0) continue;
      cut(family, cargo.fields(family));
      parallel_for(ssize(batches_), static_cast<int>(benches_.size()), [&](Index i, int thread) {
        Bench& bench = benches_[thread];
        const auto panel = [&](int which) {
          return bench.panels[which].view(2 * batches_[i].size());
        };
        bench.clock.start();
        work(batches_[i], {panel(0), panel(1)}, panel(2), bench);
      });
    }
  }

  void cut(Family family, Index fields);
  Sweeps<Real> sweeps(const Batch& batch, Index chain, Panel<Real> panel, Bench& bench) const;

  const HeldOrders* held_;
  Skeleton skeleton_;
  std::vector<Batch> batches_;
  std::vector<Bench> benches_;
};

}  // namespace sagitta
