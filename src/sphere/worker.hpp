#pragma once

#include <memory>

#include "sphere/order_stage.hpp"
#include "transform/fourier/fourier_stage.hpp"

namespace sagitta {

/// A rank's computing, on its threads: for its set's orders on one side of an exchange table, and
/// for its set's rings on the other. Nothing here is collective.
template <class Real>
class Worker {
 public:
  /// One batch of fields.
  struct Job {
    Map map;
    SeriesCounts cargo;
    const Transposer& table;
    /// Another batch's exchange, which is kept moving. It may be null.
    Transposer* in_flight;
  };

  /// The blueprint must outlive it.
  Worker(const PlanChoices& plan, int rank, std::shared_ptr<const AnchorRoute<Real>> route);

  const HeldOrders& held() const { return held_; }
  /// Of the rings' tables.
  Index bytes() const { return ring_stage_.bytes(); }
  /// Of one field's synthesis.
  std::map<std::string, double> flops() const;

  /// Makes room for batches of this many series.
  void reserve(Index series) { order_stage_.reserve(series); }

  void from_spectral(const Job& job, const SpectralSet<const Real>& spectral);
  void to_values(const Job& job, const ValuesSet<Real>& values);
  // Their transposes.
  void from_values(const Job& job, const ValuesSet<const Real>& values);
  void to_spectral(const Job& job, const SpectralSet<Real>& spectral);

  /// Hands over the times since the last call, as means over the threads. `seconds` may be null.
  void report(StageSeconds* seconds);

 private:
  template <class Visit>
  void for_each_ring(const Job& job, const Visit& visit);

  const PlanChoices* plan_;
  Range rings_;
  HeldOrders held_;
  std::vector<LiveSlots> live_;  // on each ring
  std::shared_ptr<const AnchorRoute<Real>> route_;
  OrderStage<Real> order_stage_;
  RingStage<Real> ring_stage_;
  std::vector<Buffer<std::complex<Real>>> ring_scratch_;  // for each thread
  StageClock ring_clock_;
};

}  // namespace sagitta
