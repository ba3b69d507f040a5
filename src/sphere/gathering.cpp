#include "sphere/gathering.hpp"

#include "mpi/redistribution.hpp"
#include "sphere/chains.hpp"
#include "transform/layout/spectral_layout.hpp"
#include "transform/owners.hpp"

namespace sagitta {
namespace {

/// A scatter or a gather. The distributed fields are the first side of its Redistribution, and the
/// whole ones the second.
template <class Real>
class RootedMove {
 public:
  RootedMove(const LocalPart& own, Call call, bool is_spectral, Array<const Real> from,
             Array<Real> to, const RootChoice& roots)
      : own_(own),
        scatters_(call == Call::scatter),
        is_spectral_(is_spectral),
        from_(from),
        to_(to),
        whole_(scatters_ ? from : Array<const Real>(to)),
        part_(scatters_ ? Array<const Real>(to) : from),
        one_root_(std::get_if<int>(&roots)),
        routing_(one_root_ != nullptr ? Routing() : std::get<Routing>(roots)),
        owners_(own, routing_.owners),
        fields_(one_root_ != nullptr ? part_.fields() : ssize(routing_.roots)) {}

  void run(Call call) {
    const Index roots = one_root_ != nullptr ? *one_root_ : Hash().add_all(routing_.roots).value();
    std::vector<Holding> part;
    std::vector<Holding> whole;
    own_.begin(call, {fields_, roots, owners_.hash(), is_spectral_}, [&] {
      if (check() > 0) whole.push_back({{0, whole_size()}, 0});
      part =
          is_spectral_ ? holdings_of(own_.held(), own_.geometry().bases) : in_turn(own_.points());
      list();
    });
    Redistribution<Real>(own_.comm(), part, whole, own_.threads())
        .move_once(scatters_ ? Way::back : Way::forward, {by_root_, by_owner_});
  }

 private:
  int root_of(Index field) const {
    return one_root_ != nullptr ? *one_root_ : routing_.roots[field];
  }
  bool holds(Index field) const { return !is_spectral_ || owners_.holds(field); }
  Index whole_size() const {
    return is_spectral_ ? own_.geometry().spectral_size() : own_.geometry().points();
  }

  /// Returns the fields that this rank is the root of.
  Index check() const {
    const int ranks = own_.comm().size();
    const auto check_root = [&](int root) {
      if (root >= 0 && root < ranks) return;
      throw Error("the root is " + std::to_string(root) + ", and there are " +
                  std::to_string(ranks) + " ranks");
    };
    if (one_root_ != nullptr) check_root(*one_root_);
    std::ranges::for_each(routing_.roots, check_root);
    if (is_spectral_) {
      owners_.check(fields_);
    } else if (!routing_.owners.empty()) {
      throw Error("every rank holds all fields on the grid, so they have no owners");
    }
    const Index held = owners_.held(fields_);
    check_shape("distributed", part_.real, routing_.slots.empty() ? held : part_.fields(),
                is_spectral_ ? own_.spectral_size() : own_.values_size());
    check_slots(held);
    Index rooted = 0;
    for (Index field = 0; field < fields_; ++field) rooted += root_of(field) == own_.comm().rank();
    if (rooted > 0) check_shape("whole", whole_.real, rooted, whole_size());
    return rooted;
  }

  void check_slots(Index held) const {
    if (routing_.slots.empty()) return;
    if (ssize(routing_.slots) != held) {
      throw Error("there are " + std::to_string(routing_.slots.size()) +
                  " slots on a rank that holds " + std::to_string(held) + " fields");
    }
    std::vector<bool> taken(part_.fields());
    for (const int slot : routing_.slots) {
      require_within("a field's slot", slot, 0, part_.fields() - 1);
      if (scatters_ && taken[slot]) throw Error("two fields have the slot " + std::to_string(slot));
      taken[slot] = true;
    }
  }

  void list() {
    const int rank = own_.comm().rank();
    by_root_.resize(own_.comm().size());
    by_owner_.resize(is_spectral_ ? owners_.sets() : 1);
    for (Index p = 0; p < (is_spectral_ ? 2 : 1); ++p) {
      for (Index field = 0, held = 0, rooted = 0; field < fields_; ++field) {
        // The field's number in each of this rank's arrays, or -1.
        const Index in_whole = root_of(field) == rank ? rooted++ : -1;
        Index in_part = holds(field) ? held++ : -1;
        if (in_part >= 0 && !routing_.slots.empty()) in_part = routing_.slots[in_part];
        const auto row = [p](const auto& array, Index number) {
          return number < 0 ? decltype(array.real)() : array.part(p).slice(number, 1);
        };
        const auto from = row(from_, scatters_ ? in_whole : in_part);
        const auto to = row(to_, scatters_ ? in_part : in_whole);
        if (in_part >= 0) by_root_[root_of(field)].append(from, to);
        if (in_whole >= 0) by_owner_[owners_.of(field)].append(from, to);
      }
    }
  }

  const LocalPart& own_;
  bool scatters_;
  bool is_spectral_;
  Array<const Real> from_;
  Array<Real> to_;
  Array<const Real> whole_;
  Array<const Real> part_;
  const int* one_root_;
  Routing routing_;
  Owners owners_;
  Index fields_;
  std::vector<FieldRuns<Real>> by_root_;
  std::vector<FieldRuns<Real>> by_owner_;
};

}  // namespace

template <class Real>
void move_with_roots(const LocalPart& own, Call call, SpectralView<const Real> from,
                     SpectralView<Real> to, const RootChoice& roots) {
  RootedMove<Real>(own, call, true, Array<const Real>::of(from), Array<Real>::of(to), roots)
      .run(call);
}

template <class Real>
void move_with_roots(const LocalPart& own, Call call, ValuesView<const Real> from,
                     ValuesView<Real> to, const RootChoice& roots) {
  RootedMove<Real>(own, call, false, {from}, {to}, roots).run(call);
}

template <class Real>
void change_truncation(const LocalPart& source, SpectralView<const Real> from,
                       const LocalPart* target, SpectralView<Real> to) {
  const Communicator& comm = source.comm();
  const int sets = source.choices().spread_sets();
  std::vector<Holding> leaving;
  std::vector<Holding> arriving;
  std::vector<FieldRuns<Real>> by_set;
  const Index truncation = target != nullptr ? target->truncation() : 0;
  const Index common = std::min(source.truncation(), truncation);
  source.begin(Call::change_truncation, {sets > 1 ? 0 : from.fields(), truncation}, [&] {
    if (target == nullptr) throw Error("the target plan is empty");
    if (!comm.has_ranks_of(target->comm())) throw Error("the two plans are on different ranks");
    if (target->choices().spread_sets() != sets ||
        (target->comm().rank() - comm.rank()) % sets != 0) {
      throw Error("the two plans spread their fields differently");
    }
    check_shape("input", from, from.fields(), source.spectral_size());
    check_shape("output", to, from.fields(), target->spectral_size());
    const OrderBases both = sphere_bases(common);
    leaving = holdings_of(source.held(), both);
    arriving = holdings_of(target->held(), both);
    by_set.resize(sets);
    FieldRuns<Real>& own = by_set[comm.rank() % sets];
    for (Index f = 0; f < from.fields(); ++f)
      own.append(from.real().slice(f, 1), to.real().slice(f, 1));
    for (Index f = 0; f < from.fields(); ++f)
      own.append(from.imag().slice(f, 1), to.imag().slice(f, 1));
  });
  if (sets > 1) source.require_same_in_set(from.fields(), "the number of fields");
  Redistribution<Real>(comm, leaving, arriving, source.threads())
      .move_once(Way::forward, {by_set, by_set});
  for (Index field = 0; field < to.fields(); ++field) {
    // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): `begin` has thrown if it is null
    for (const auto& [m, place, offset] : target->held().slots()) {
      for (Index n = m < source.geometry().orders ? std::max(m, common + 1) : m; n <= truncation;
           ++n)
        to.set(field, offset + n - m, 0);
    }
  }
}

template void move_with_roots(const LocalPart&, Call, SpectralView<const double>,
                              SpectralView<double>, const RootChoice&);
template void move_with_roots(const LocalPart&, Call, SpectralView<const float>,
                              SpectralView<float>, const RootChoice&);
template void move_with_roots(const LocalPart&, Call, ValuesView<const double>, ValuesView<double>,
                              const RootChoice&);
template void move_with_roots(const LocalPart&, Call, ValuesView<const float>, ValuesView<float>,
                              const RootChoice&);
template void change_truncation(const LocalPart&, SpectralView<const double>, const LocalPart*,
                                SpectralView<double>);
template void change_truncation(const LocalPart&, SpectralView<const float>, const LocalPart*,
                                SpectralView<float>);

}  // namespace sagitta
