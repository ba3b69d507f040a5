#include "sphere/gathering.hpp"

#include "mpi/redistribution.hpp"
#include "sphere/chains.hpp"
#include "support/views.hpp"
#include "transform/layout/spectral_layout.hpp"

namespace sagitta {
namespace {

template <class Real>
using PartPairs = std::vector<typename Redistribution<Real>::Arrays>;

template <class Real>
PartPairs<Real> parts_of(ValuesView<const Real> from, ValuesView<Real> to) {
  return {{from, to}};
}

template <class Real>
PartPairs<Real> parts_of(SpectralView<const Real> from, SpectralView<Real> to) {
  return {{from.real(), to.real()}, {from.imag(), to.imag()}};
}

template <template <class> class View, class Real, class Held>
void move_whole(const LocalPart& own, Call call, View<const Real> from, View<Real> to, int root,
                Index whole_size, Index part_size, const Held& held) {
  const Communicator& comm = own.comm();
  const bool scatters = call == Call::scatter;
  const Index fields = scatters ? to.fields() : from.fields();
  std::vector<Holding> part;
  std::vector<Holding> whole;
  PartPairs<Real> arrays;
  own.begin(call, {fields, root, std::is_same_v<View<Real>, ValuesView<Real>>}, [&] {
    if (root < 0 || root >= comm.size()) {
      throw Error("the root is " + std::to_string(root) + ", and there are " +
                  std::to_string(comm.size()) + " ranks");
    }
    const View<const Real> target = to;
    check_shape("distributed", scatters ? target : from, fields, part_size);
    if (comm.rank() == root) {
      check_shape("whole", scatters ? from : target, fields, whole_size);
      whole.push_back({{0, whole_size}, 0});
    } else if (scatters) {
      from = {nullptr, fields, 0};
    }
    part = held();
    arrays = parts_of(from, to);
  });
  using Way = typename Redistribution<Real>::Way;
  Redistribution<Real>(comm, whole, part, own.threads())
      .move(scatters ? Way::forward : Way::back, arrays);
}

}  // namespace

template <class Real>
void move_with_root(const LocalPart& own, Call call, SpectralView<const Real> from,
                    SpectralView<Real> to, int root) {
  const OrderBases& bases = own.geometry().bases;
  move_whole(own, call, from, to, root, bases.offset(bases.orders()), own.spectral_size(),
             [&] { return holdings_of(own.held(), bases); });
}

template <class Real>
void move_with_root(const LocalPart& own, Call call, ValuesView<const Real> from,
                    ValuesView<Real> to, int root) {
  move_whole(own, call, from, to, root, own.geometry().points(), own.values_size(),
             [&] { return in_turn(own.points()); });
}

template <class Real>
void change_truncation(const LocalPart& source, SpectralView<const Real> from,
                       const LocalPart* target, SpectralView<Real> to) {
  std::vector<Holding> leaving;
  std::vector<Holding> arriving;
  PartPairs<Real> arrays;
  const Index truncation = target != nullptr ? target->truncation() : 0;
  const Index common = std::min(source.truncation(), truncation);
  source.begin(Call::change_truncation, {from.fields(), truncation}, [&] {
    if (target == nullptr) throw Error("the target plan is empty");
    int likeness = MPI_UNEQUAL;
    check_mpi(MPI_Comm_compare(source.comm().get(), target->comm().get(), &likeness));
    if (likeness == MPI_UNEQUAL) throw Error("the two plans are on different ranks");
    check_shape("input", from, from.fields(), source.spectral_size());
    check_shape("output", to, from.fields(), target->spectral_size());
    const OrderBases both = sphere_bases(common);
    leaving = holdings_of(source.held(), both);
    arriving = holdings_of(target->held(), both);
    arrays = parts_of(from, to);
  });
  Redistribution<Real>(source.comm(), leaving, arriving, source.threads())
      .move(Redistribution<Real>::Way::forward, arrays);
  for (Index field = 0; field < to.fields(); ++field) {
    // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): `begin` has thrown if it is null
    for (const auto& [m, place, offset] : target->held().slots()) {
      for (Index n = std::max(m, common + 1); n <= truncation; ++n)
        to.set(field, offset + n - m, 0);
    }
  }
}

template void move_with_root(const LocalPart&, Call, SpectralView<const double>,
                             SpectralView<double>, int);
template void move_with_root(const LocalPart&, Call, SpectralView<const float>, SpectralView<float>,
                             int);
template void move_with_root(const LocalPart&, Call, ValuesView<const double>, ValuesView<double>,
                             int);
template void move_with_root(const LocalPart&, Call, ValuesView<const float>, ValuesView<float>,
                             int);
template void change_truncation(const LocalPart&, SpectralView<const double>, const LocalPart*,
                                SpectralView<double>);
template void change_truncation(const LocalPart&, SpectralView<const float>, const LocalPart*,
                                SpectralView<float>);

}  // namespace sagitta
