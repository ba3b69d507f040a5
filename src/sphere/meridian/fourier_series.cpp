#include "sphere/meridian/fourier_series.hpp"

#include "mpi/node_tables.hpp"
#include "mpi/require_memory.hpp"
#include "mpi/shared_build.hpp"
#include "sphere/meridian/legendre_fourier_map.hpp"
#include "support/views.hpp"

namespace sagitta {
namespace {

/// Collective.
template <class Real>
std::unique_ptr<ChainMap<Real>> fourier_map_for(const LocalPart& own) {
  require_memory(own.comm(), own.choices().estimate.bytes / own.comm().size(),
                 "the Fourier series at " + own.geometry().title);
  SharedBuild builder(own.comm(), own.threads());
  const Index t = own.truncation();
  auto map = std::make_unique<LegendreFourierMap<Real>>(own.choices(), std::array{t, t}, builder);
  return own.orders().empty() ? nullptr : std::move(map);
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
void FourierSeries<Real>::run(Call call, Map map, SpectralView<const Real> from,
                              SpectralView<Real> to) {
  const Communicator& comm = own_->comm();
  const bool is_forward = call == Call::to_fourier;
  const SpectralView<const Real> spectral = is_forward ? from : SpectralView<const Real>(to);
  const SpectralView<const Real> fourier = is_forward ? SpectralView<const Real>(to) : from;
  own_->begin(call, {static_cast<Index>(map), spectral.fields()}, [&] {
    own_->require_all_fields("Fourier series");
    check_shape("spectral", spectral, spectral.fields(), own_->spectral_size());
    check_shape("Fourier", fourier, spectral.fields(), size());
    input_.assign(kSpectralScalars, Array<const Real>::of(from));
    output_.assign(kSpectralScalars, Array<Real>::of(to));
  });
  // All ranks keep the stages, or none does.
  std::unique_ptr<Stages> built;
  comm.together([&] {
    if (!stages_) built = std::make_unique<Stages>(*own_, lender_);
    (built ? built : stages_)->panels.reserve(spectral.fields());
  });
  if (built) stages_ = std::move(built);

  const SeriesArrays<const Real> in{input_.lists()[kSpectralScalars]};
  const SeriesArrays<Real> out{output_.lists()[kSpectralScalars]};
  const auto work = [&](const PanelColumns& columns, ThreadScratch<Real>& scratch) {
    pack(columns, is_forward ? SeriesKind::spectral : SeriesKind::fourier, in, scratch.series);
    if (is_forward) {
      stages_->legendre.to_rings(map, columns, scratch);
    } else {
      stages_->legendre.from_rings(map, columns, scratch);
    }
    unpack(columns, is_forward ? SeriesKind::fourier : SeriesKind::spectral, scratch.series, out);
  };
  comm.together([&] { stages_->panels.for_each({{spectral.fields()}}, kAllOrders, work); });
}

template class FourierSeries<double>;
template class FourierSeries<float>;

}  // namespace sagitta
