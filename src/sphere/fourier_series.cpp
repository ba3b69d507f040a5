#include "sphere/fourier_series.hpp"

#include "mpi/node_tables.hpp"
#include "mpi/require_memory.hpp"
#include "sphere/legendre_fourier_map.hpp"
#include "support/views.hpp"

namespace sagitta {
namespace {

/// Collective.
template <class Real>
std::unique_ptr<ChainMap<Real>> fourier_map_for(const LocalPart& own) {
  require_memory(own.comm(), own.choices().estimate.bytes / own.comm().size(),
                 "the Fourier series at " + own.geometry().title);
  if (own.orders().empty()) return nullptr;
  const Index t = own.truncation();
  return std::make_unique<LegendreFourierMap<Real>>(t, std::array{t, t}, own.choices().tuning,
                                                    own.threads());
}

}  // namespace

template <class Real>
FourierSeries<Real>::Stages::Stages(const LocalPart& plan, const LegendreStage<Real>* lender)
    : own(plan.with_tree(plan.choices().geometry, 1)),
      legendre(own.choices(), own.comm(), {}, fourier_map_for<Real>(own), lender),
      panels(own.held(), own.choices().skeleton(), legendre.scratch_sizes(), own.threads()) {
  Tables tables;
  legendre.list(tables);
  bytes = legendre.bytes() - share_on_node(own.comm(), tables);
}

template <class Real>
template <class Work>
void FourierSeries<Real>::run(Call call, Map map, SpectralView<const Real> spectral,
                              SpectralView<const Real> fourier, const Work& work) {
  const Communicator& comm = own_->comm();
  own_->begin(call, {static_cast<Index>(map), spectral.fields()}, [&] {
    check_shape("spectral", spectral, spectral.fields(), own_->spectral_size());
    check_shape("Fourier", fourier, spectral.fields(), size());
  });
  // All ranks keep the stages, or none does.
  std::unique_ptr<Stages> built;
  comm.together([&] {
    if (!stages_) built = std::make_unique<Stages>(*own_, lender_);
    (built ? built : stages_)->panels.reserve(spectral.fields());
  });
  if (built) stages_ = std::move(built);
  comm.together([&] { stages_->panels.for_each({{spectral.fields()}}, kAllOrders, work); });
}

template <class Real>
void FourierSeries<Real>::to_fourier(Map map, SpectralView<const Real> spectral,
                                     SpectralView<Real> fourier) {
  run(Call::to_fourier, map, spectral, fourier,
      [&](const PanelColumns& columns, ThreadScratch<Real>& scratch) {
        pack<Real>(columns, SeriesKind::spectral, {Array<const Real>::of(spectral)},
                   scratch.series);
        stages_->legendre.to_rings(map, columns, scratch);
        unpack<Real>(columns, SeriesKind::fourier, scratch.series, {Array<Real>::of(fourier)});
      });
}

template <class Real>
void FourierSeries<Real>::from_fourier(Map map, SpectralView<const Real> fourier,
                                       SpectralView<Real> spectral) {
  run(Call::from_fourier, map, spectral, fourier,
      [&](const PanelColumns& columns, ThreadScratch<Real>& scratch) {
        pack<Real>(columns, SeriesKind::fourier, {Array<const Real>::of(fourier)}, scratch.series);
        stages_->legendre.from_rings(map, columns, scratch);
        unpack<Real>(columns, SeriesKind::spectral, scratch.series, {Array<Real>::of(spectral)});
      });
}

template class FourierSeries<double>;
template class FourierSeries<float>;

}  // namespace sagitta
