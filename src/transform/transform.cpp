#include "transform/transform.hpp"

#include <string>

#include "mpi/node_tables.hpp"
#include "mpi/require_memory.hpp"
#include "sphere/direct_route.hpp"
#include "sphere/gathering.hpp"

namespace sagitta {
namespace {

/// An exchange table's memory on a rank.
double table_bytes(const PlanChoices& plan, int rank, Index series) {
  if (plan.order_set(rank) >= plan.order_sets()) return 0;
  return transposer_bytes(plan.options.exchange, plan.distribution, plan.order_set(rank),
                          2 * series * plan.real_bytes);
}

}  // namespace

template <class Real>
SphereTransform<Real>::SphereTransform(const Grid& grid, Index truncation,
                                       std::shared_ptr<const Communicator> comm,
                                       const Options& options, const Tuning& tuning,
                                       const Layout& layout)
    : own_(grid, truncation, std::move(comm), options, layout, tuning, sizeof(Real)),
      can_analyze_(own_.blueprint().can_analyze()) {
  const PlanChoices& plan = own_.blueprint();
  const Communicator& ranks = own_.comm();
  const int rank = ranks.rank();
  const int sets = plan.options.field_sets;
  // A plan that could not hold even one field is refused before the long build.
  require_memory(ranks, plan.bytes_on(rank) + table_bytes(plan, rank, 1),
                 "a plan for " + plan.title());
  group_ = ranks.split(plan.order_set(rank) < plan.order_sets() ? rank % sets : -1);
  build_route();

  if (sets > 1) {
    spectral_ = {ranks,
                 holdings_of(own_.held(), truncation),
                 holdings_of(worker_->held(), truncation),
                 worker_->held().spectral_size(),
                 own_.threads(),
                 sets};
  }
  if (sets > 1 || own_.has_host_points()) {
    const Range points = own_.points_of(plan.rings_of(rank));
    values_ = {ranks,         in_turn(own_.points()), in_turn({&points, 1}),
               points.size(), own_.threads(),         sets};
  }
}

template <class Real>
void SphereTransform<Real>::build_route() {
  const PlanChoices& plan = own_.blueprint();
  std::shared_ptr<AnchorRoute<Real>> route;
  std::shared_ptr<DyadicRoute<Real>> dyadic;
  if (plan.options.route == Route::direct) {
    route = std::make_shared<DirectRoute<Real>>(plan, own_.comm());
  } else {
    route = dyadic = std::make_shared<DyadicRoute<Real>>(plan, plan.skeleton(), own_.comm());
  }
  Tables tables;
  route->list(tables);
  borrowed_bytes_ = share_on_node(own_.comm(), tables);
  route_bytes_ = route->footprint().bytes;
  worker_.emplace(plan, own_.comm().rank(), route);
  fourier_.emplace(own_, plan.options.field_sets == 1 ? dyadic : nullptr);
}

template <class Real>
FieldSplit SphereTransform<Real>::begin(Call call, Map map, const SpectralSet<const Real>& spectral,
                                        const ValuesSet<const Real>& values) {
  const PlanChoices& plan = own_.blueprint();
  Index present = 0;
  for_each_member(values, values, [&](auto array, auto, auto) {
    present = 2 * present + (array.fields() != 0 ? 1 : 0);
  });
  SeriesCounts cargo;
  own_.begin(call,
             {static_cast<Index>(map), spectral.scalars.fields(), spectral.vorticity.fields(),
              spectral.divergence.fields(), present},
             [&] {
               cargo = cargo_of(map, spectral, values,
                                {own_.spectral_size(), own_.values_size(),
                                 plan.grid.latitude_kind() == Grid::Latitudes::with_poles});
               if (map == Map::analysis && !can_analyze_) {
                 throw Error("analysis cannot give " + plan.title() +
                             ", whose highest truncation is " +
                             std::to_string(plan.grid.max_truncation()));
               }
             });

  const FieldSplit split = plan.split(cargo);
  const Index series = split.most([&](Share share) { return split.cargo_of(share).total(); });
  if (series > table_series_ || std::min<Index>(split.batches(), 2) > table_count_) {
    const double arrays =
        1.0 * cargo.total() * sizeof(Real) * (2 * own_.spectral_size() + own_.values_size());
    grow(split, std::max(series, table_series_), arrays);
  }
  spectral_.reserve(spectral, split);
  values_.reserve(values, split);
  if (plan.options.exchange == Exchange::fftw) {
    // It plans for each new size.
    const Index own = split.cargo_of(split.share(own_.comm().rank() % split.sets())).total();
    own_.comm().together([&] {
      if (group_) group_->together([&] { tables_[0]->resize(own * Index{sizeof(Complex)}); });
    });
  }
  return split;
}

template <class Real>
void SphereTransform<Real>::grow(const FieldSplit& split, Index series, double array_bytes) {
  const PlanChoices& plan = own_.blueprint();
  const Communicator& comm = own_.comm();
  const Index count = std::max(std::min<Index>(split.batches(), 2), table_count_);
  tables_ = {};
  table_count_ = table_series_ = 0;
  comm.together([&] {
    require_memory(comm,
                   used_bytes() - borrowed_bytes_ + array_bytes +
                       count * table_bytes(plan, comm.rank(), series),
                   "a transform at " + plan.title() + ", in batches of " + std::to_string(series) +
                       " fields,");
    if (!group_) return;
    group_->together([&] {
      worker_->reserve(series);
      for (Index i = 0; i < count; ++i) {
        tables_[i] = make_transposer(plan.options.exchange, *group_, plan.distribution,
                                     series * Index{sizeof(Complex)});
      }
    });
  });
  table_count_ = count;
  table_series_ = series;
}

template <class Real>
template <template <class> class From, template <class> class To>
void SphereTransform<Real>::run(Map map, const FieldSplit& split, Transposer::Side side,
                                const From<const Real>& in, Staging<Real, From>& source,
                                void (Worker<Real>::*before)(const Job&, const From<const Real>&),
                                void (Worker<Real>::*after)(const Job&, const To<Real>&),
                                Staging<Real, To>& target, const To<Real>& out,
                                StageSeconds* seconds) {
  const auto cargo_in = [&](Index batch) {
    const bool exists = group_ && batch >= 0 && batch < split.batches();
    return exists ? split.cargo_of(split.share(own_.comm().rank() % split.sets(), batch)) : SeriesCounts();
  };
  const auto table_of = [&](Index batch) {
    return cargo_in(batch).total() > 0 ? tables_[batch % 2].get() : nullptr;
  };
  // A rank that has failed still takes part in the exchanges, or the others would wait for ever.
  std::exception_ptr failure;
  const auto compute = [&](auto stage, Index batch, Index other, const auto& arrays) {
    clock_.charge(Stage::exchange);
    try {
      if (!failure)
        ((*worker_).*stage)({map, cargo_in(batch), *table_of(batch), table_of(other)}, arrays);
    } catch (...) {
      failure = std::current_exception();
    }
    clock_.start();
  };

  clock_.start();
  for (Index next = 0; next <= split.batches(); ++next) {
    const Index last = next - 1;
    const From<const Real> arrays = next < split.batches() ? source.fetch(in, split, next) : in;
    if (Transposer* table = table_of(next)) {
      table->resize(cargo_in(next).total() * Index{sizeof(Complex)});
      compute(before, next, last, arrays);
      table->start(side);
    }
    if (Transposer* table = table_of(last)) {
      table->finish();
      compute(after, last, next, target.room(out, split, last));
    }
    if (last >= 0) target.deliver(out, split, last);
  }
  clock_.charge(Stage::exchange);

  own_.comm().together([&] {
    worker_->report(seconds);
    clock_.hand_over(seconds, 1);
    if (failure) std::rethrow_exception(failure);
  });
}

template <class Real>
void SphereTransform<Real>::to_values(Map map, const SpectralSet<const Real>& spectral,
                                      const ValuesSet<Real>& values, StageSeconds* seconds) {
  run(map, begin(Call::to_values, map, spectral, values), Transposer::Side::rings, spectral,
      spectral_, &Worker<Real>::from_spectral, &Worker<Real>::to_values, values_, values, seconds);
}

template <class Real>
void SphereTransform<Real>::to_spectral(Map map, const ValuesSet<const Real>& values,
                                        const SpectralSet<Real>& spectral, StageSeconds* seconds) {
  run(map, begin(Call::to_spectral, map, spectral, values), Transposer::Side::orders, values,
      values_, &Worker<Real>::from_values, &Worker<Real>::to_spectral, spectral_, spectral,
      seconds);
}

template class SphereTransform<double>;
template class SphereTransform<float>;

}  // namespace sagitta
