#pragma once

#include <exception>

#include "transform/call_fields.hpp"
#include "transform/factors.hpp"
#include "transform/layout/grid_layout.hpp"
#include "transform/layout/spectral_layout.hpp"
#include "transform/legendre/legendre_stage.hpp"
#include "transform/local_part.hpp"
#include "transform/panel_loop.hpp"
#include "transform/spectral/spectral_stage.hpp"
#include "transform/transpose/hook_stage.hpp"

namespace sagitta {

/// Collective. Refuses a plan that could not hold its tables and one field, before the long build.
void require_room_for_plan(const LocalPart& own);

/// The one engine, on any domain. `to_grid` shows its stages:
///
///   spectral -> legendre -> transpose -> fourier -> layout
///
/// Going that way is synthesis, or the adjoint of analysis. `to_spectral` is the transpose:
/// analysis, or the adjoint of synthesis. Both are collective, check their arrays on all ranks, and
/// keep the buffers of the largest call.
template <class Real>
class Transform {
 public:
  /// Collective. Call it within an agreement. `own` must outlive it. For `lender`, see
  /// LegendreStage.
  Transform(const LocalPart& own, const Factors<Real>& factors,
            const LegendreStage<Real>* lender = nullptr);
  Transform(const Transform&) = delete;
  Transform& operator=(const Transform&) = delete;

  /// A call with a hook goes in one batch.
  void to_grid(Map map, const ArrayGroups<Real>& groups, StageSeconds* seconds,
               const OrderHook<Real>& hook = {});
  /// With `adds`, the spectral arrays keep what they hold.
  void to_spectral(Map map, const ArrayGroups<Real>& groups, StageSeconds* seconds,
                   bool adds = false);

  /// Its Legendre stage if that works on the host's own orders, and otherwise null.
  const LegendreStage<Real>* lender() const {
    return own_->choices().options.field_sets == 1 ? &legendre_ : nullptr;
  }
  /// Of the tables that this rank uses, and of those among them that it does not leave to another
  /// rank of its node.
  Index used_bytes() const { return used_bytes_; }
  Index bytes() const { return used_bytes_ - borrowed_bytes_; }
  /// Of one field's synthesis.
  std::map<std::string, double> flops() const;

 private:
  using Scratch = ThreadScratch<Real>;

  /// Cuts a call into batches, and makes room for them.
  template <class Spectral, class Values>
  FieldSplit reserve(const FieldLists<Spectral>& spectral, const FieldLists<Values>& grid,
                     bool has_hook);
  /// Calls send(batch) for each batch, and then receive(batch), perhaps after the next one's.
  template <class Send, class Receive>
  void in_batches(Map map, const FieldSplit& split, StageSeconds* seconds, const Send& send,
                  const Receive& receive);
  /// Runs a batch's local work. A rank that has failed must still take part in the exchanges, so
  /// this keeps its exception for the end of the call.
  void compute(const Batch& batch, Work work);

  const LocalPart* own_;
  HeldOrders orders_;  // that this rank transforms
  CallFields<Real> call_;
  SpectralStage<Real> spectral_;
  LegendreStage<Real> legendre_;
  HookStage<Real> hook_;
  TransposeStage<Real> transpose_;
  std::unique_ptr<RingStage<Real>> rings_;
  SpectralLayout<Real> spectral_layout_;
  GridLayout<Real> grid_layout_;

  PanelLoop<Real> panels_;
  Index most_series_ = -1;  // that `panels_` has room for
  Index used_bytes_ = 0;
  Index borrowed_bytes_ = 0;
  StageClock clock_;
  std::exception_ptr failure_;
};

}  // namespace sagitta
