#pragma once

#include "mpi/redistribution.hpp"
#include "transform/batch.hpp"
#include "transform/field_lists.hpp"

namespace sagitta {

/// A Redistribution from the host's items to those that this rank transforms, and the shares of one
/// batch. A message has the lists in turn, and of a complex one all real parts first.
template <class Real>
class BatchExchange : public Redistribution<Real> {
 public:
  /// Collective.
  BatchExchange(const Communicator& comm, Matching matching, int threads, int field_sets)
      : Redistribution<Real>(comm, std::move(matching), threads),
        comm_(&comm),
        own_set_(comm.rank() % field_sets) {
    comm.together([&] { by_set_.resize(field_sets); });
  }

  /// Collective. Makes room for a call, and returns the most rows that a set's batch has.
  template <class Number>
  Index reserve(const FieldLists<Number>& host, const FieldSplit& split) {
    const Index rows =
        split.most([&](const FieldShare& some) { return host.slice(some.fields).rows(); });
    if (rows > most_rows_) {
      comm_->together([&] {
        for (FieldRuns<Real>& share : by_set_) share.reserve(rows);
      });
      most_rows_ = rows;
    }
    Redistribution<Real>::reserve(rows);
    return rows;
  }

  /// Chooses the batch that `shares` gives, and its way: forward is from the host. `copy` is this
  /// rank's batch on the other side, if it has arrays there.
  template <Way way, class Number>
  void choose(const FieldLists<Number>& host, const FieldSplit& split, Index batch,
              const FieldLists<Real>& copy = {}) {
    for (int set = 0; set < split.sets(); ++set) {
      const FieldLists<Number> some = host.slice(split.share(set, batch).fields);
      by_set_[set].clear();
      for (int id = 0; id < kArrayIds; ++id) {
        const FieldList<Real> copies = set == own_set_ ? copy[id] : FieldList<Real>();
        for (Index part = 0, parts = some.parts(id); part < parts; ++part) {
          for (Index f = 0; f < ssize(some[id]); ++f) {
            if (!some[id][f].exists()) continue;
            const ValuesView<Real> other =
                copies.empty() ? ValuesView<Real>() : copies[f].part(part);
            if constexpr (way == Way::forward) {
              by_set_[set].append(some[id][f].part(part), other);
            } else {
              by_set_[set].append(other, some[id][f].part(part));
            }
          }
        }
      }
    }
  }
  Shares<Real> shares() const { return {by_set_, std::span(by_set_).subspan(own_set_, 1)}; }

 private:
  const Communicator* comm_;
  int own_set_;
  Index most_rows_ = 0;
  std::vector<FieldRuns<Real>> by_set_;
};

}  // namespace sagitta
