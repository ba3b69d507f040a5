#pragma once

#include "mpi/redistribution.hpp"
#include "transform/arrays.hpp"
#include "transform/batch.hpp"

namespace sagitta {

/// The fields of a set's batch, in the host's arrays.
template <class Real>
Arrays<Real> slices(const Arrays<Real>& host, const FieldRanges& of_kinds) {
  Arrays<Real> slice;
  for_each_array(host, [&](ArrayId id) {
    const Range fields = of_kinds[kArrays[id].kind];
    slice[id].real = host[id].real.slice(fields.begin, fields.size());
    if (host[id].is_complex()) slice[id].imag = host[id].imag.slice(fields.begin, fields.size());
  });
  return slice;
}

/// A Redistribution from the host's items to those that this rank transforms, and the lists that it
/// needs for a batch of one side's arrays. A complex array moves as two real ones.
template <class Real>
class BatchExchange : public Redistribution<Real> {
 public:
  using Parts = std::span<const typename Redistribution<Real>::Arrays>;

  /// Collective.
  BatchExchange(const Communicator& comm, std::span<const Holding> host,
                std::span<const Holding> own, int threads, int field_sets)
      : Redistribution<Real>(comm, host, own, threads, field_sets) {
    comm.together([&] { shares_.reserve(field_sets * parts_.size()); });
  }

  static Index rows_of(const Arrays<const Real>& host, const FieldRanges& fields) {
    Index rows = 0;
    for_each_array(host,
                   [&](ArrayId id) { rows += host[id].parts() * fields[kArrays[id].kind].size(); });
    return rows;
  }

  /// Collective. Makes room for a call, and returns the most rows that a set's batch has.
  Index reserve(const Arrays<const Real>& host, const FieldSplit& split) {
    const Index rows = split.most([&](const FieldRanges& fields) { return rows_of(host, fields); });
    Redistribution<Real>::reserve(rows);
    return rows;
  }

  /// Of the arrays that the host has. Each list lasts until the next call for it.
  Parts parts(const Arrays<const Real>& host, const Arrays<const Real>& from,
              const Arrays<Real>& to) {
    std::size_t count = 0;
    for_each_array(host, [&](ArrayId id) {
      for (Index p = 0; p < host[id].parts(); ++p)
        parts_[count++] = {from[id].part(p), to[id].part(p)};
    });
    return std::span(parts_).first(count);
  }
  std::span<const Range> shares(const Arrays<const Real>& host, const FieldSplit& split,
                                Index batch) {
    shares_.clear();
    for (int set = 0; set < split.sets(); ++set) {
      const FieldRanges fields = split.fields_of(set, batch);
      for_each_array(host, [&](ArrayId id) {
        shares_.insert(shares_.end(), host[id].parts(), fields[kArrays[id].kind]);
      });
    }
    return shares_;
  }

 private:
  std::array<typename Redistribution<Real>::Arrays, 2 * kArrayIds> parts_;
  std::vector<Range> shares_;
};

}  // namespace sagitta
