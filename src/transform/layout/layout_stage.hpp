#pragma once

#include <optional>
#include <utility>

#include "mpi/redistribution.hpp"
#include "plan/field_split.hpp"

namespace sagitta {

/// Calls visit(the member of a, that of b, Share's member for its fields) for each member of a set.
template <class A, class B, class Visit>
void for_each_member(A& a, B& b, const Visit& visit) {
  visit(a.scalars, b.scalars, &Share::scalars);
  if constexpr (requires { a.vorticity; }) {
    visit(a.vorticity, b.vorticity, &Share::winds);
    visit(a.divergence, b.divergence, &Share::winds);
  } else {
    visit(a.u, b.u, &Share::winds);
    visit(a.v, b.v, &Share::winds);
    visit(a.scalars_north, b.scalars_north, &Share::scalars);
    visit(a.scalars_east, b.scalars_east, &Share::scalars);
    visit(a.u_east, b.u_east, &Share::winds);
    visit(a.v_east, b.v_east, &Share::winds);
  }
}

/// Between one side of a caller's arrays and the batch of fields that this rank works on. That is a
/// slice of them, unless the caller's orders or points are not the ones that the rank transforms:
/// then it is a copy, and another exchange fills or empties it.
template <class Real, template <class> class Set>
class Staging {
 public:
  /// Without a copy.
  Staging() = default;

  /// Collective, as all but `room` then are. `size` counts the items of `own`.
  Staging(const Communicator& comm, std::span<const Holding> host, std::span<const Holding> own,
          Index size, int threads, int field_sets)
      : comm_(&comm), size_(size), set_(comm.rank() % field_sets) {
    moves_.emplace(comm, host, own, threads, field_sets);
    comm.together([&] { shares_.resize(field_sets * kArrays); });
  }

  /// Makes room for a call, after which it cannot fail.
  void reserve(const Set<const Real>& host, const FieldSplit& split) {
    if (!moves_) return;
    const Index rows = split.most([&](Share share) {
      Index count = 0;
      for_each_member(host, host, [&](auto array, auto, auto kind) {
        count += kParts * fields_of(array, share.*kind).size();
      });
      return count;
    });
    moves_->reserve(rows);
    if (rows <= most_rows_) return;
    most_rows_ = 0;
    copy_ = {};
    comm_->together([&] { copy_ = Buffer<Real>(rows * size_); });
    most_rows_ = rows;
  }

  /// Where a batch is.
  template <class Part>
  Set<Part> room(const Set<Part>& host, const FieldSplit& split, Index batch) const {
    if (moves_) return copy_for(host, split.share(set_, batch));
    Set<Part> slices;
    for_each_member(host, slices,
                    [share = split.share(0, batch)](auto all, auto& slice, auto kind) {
                      const Range fields = fields_of(all, share.*kind);
                      slice = all.slice(fields.begin, fields.size());
                    });
    return slices;
  }

  Set<const Real> fetch(const Set<const Real>& host, const FieldSplit& split, Index batch) {
    if (moves_)
      move(Way::forward, host, copy_for(host, split.share(set_, batch)), host, split, batch);
    return room(host, split, batch);
  }

  /// Once the batch's `room` has been filled.
  void deliver(const Set<Real>& host, const FieldSplit& split, Index batch) {
    if (moves_) move(Way::back, room(host, split, batch), host, host, split, batch);
  }

 private:
  using Way = typename Redistribution<Real>::Way;
  static constexpr bool kSpectral = std::is_same_v<Set<Real>, SpectralSet<Real>>;
  static constexpr Index kParts = kSpectral ? 2 : 1;
  static constexpr std::size_t kArrays = kSpectral ? 6 : 7;

  template <class View>
  static Range fields_of(View array, Range share) {
    return array.fields() > 0 ? share : Range{};
  }

  Set<Real> copy_for(const Set<const Real>& host, Share share) const {
    Set<Real> copy;
    Real* next = copy_.data();
    for_each_member(host, copy, [&](auto all, auto& own, auto kind) {
      const Index fields = fields_of(all, share.*kind).size();
      Real* const first = std::exchange(next, next + kParts * fields * size_);
      if constexpr (kSpectral) {
        own = SpectralView<Real>::from_parts(first, fields, size_, 2 * size_, 2, 1);
      } else {
        own = {first, fields, size_};
      }
    });
    return copy;
  }

  void move(Way way, const Set<const Real>& from, const Set<Real>& to, const Set<const Real>& host,
            const FieldSplit& split, Index batch) {
    std::array<typename Redistribution<Real>::Arrays, kArrays> arrays;
    auto array = arrays.begin();
    for_each_member(from, to, [&](auto source, auto target, auto) {
      if constexpr (kSpectral) {
        *array++ = {source.real(), target.real()};
        *array++ = {source.imag(), target.imag()};
      } else {
        *array++ = {source, target};
      }
    });
    auto next = shares_.begin();
    for (int set = 0; set < split.sets(); ++set) {
      for_each_member(host, host, [&, share = split.share(set, batch)](auto all, auto, auto kind) {
        next = std::fill_n(next, kParts, fields_of(all, share.*kind));
      });
    }
    moves_->move(way, arrays, shares_);
  }

  const Communicator* comm_ = nullptr;
  Index size_ = 0;
  int set_ = 0;
  std::optional<Redistribution<Real>> moves_;
  std::vector<Range> shares_;
  Index most_rows_ = 0;
  Buffer<Real> copy_;
};

}  // namespace sagitta
