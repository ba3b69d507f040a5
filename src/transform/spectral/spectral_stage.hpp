#pragma once

#include "plan/choices.hpp"
#include "transform/spectral/packing.hpp"
#include "transform/spectral/spin_packer.hpp"
#include "transform/spectral/vector_packer.hpp"

namespace sagitta {

/// The first stage: between the spectral arrays and a panel's series, each in its own basis.
template <class Real>
class SpectralStage {
 public:
  explicit SpectralStage(const PlanChoices& choices) {
    if (choices.geometry->highest_spin() == 0) return;
    if (choices.options.spin > 0)
      spins_.assign(choices.options.threads, SpinPacker<Real>(choices.bases().truncation()));
    vectors_.assign(choices.options.threads,
                    {choices.bases().truncation(), choices.options.radius});
  }

  void to_panels(Map map, const PanelColumns& columns, const FieldLists<const Real>& arrays,
                 ThreadScratch<Real>& scratch) {
    const Family& family = *columns.family;
    pack(columns, SeriesKind::spectral, arrays_of(family, arrays), scratch.series);
    if (family.source == Family::spin_parts) {
      spins_[scratch.thread].to_components(columns, scratch.series);
    } else if (family.spin > 0) {
      vectors_[scratch.thread].to_components(map, columns, scratch.series);
    }
    scratch.clock.charge(Stage::pack);
  }

  /// The transpose, for a panel of a batch that has these series. With `adds`, the arrays keep what
  /// they hold.
  void from_panels(Map map, const SeriesCounts& series, const PanelColumns& columns,
                   ThreadScratch<Real>& scratch, const FieldLists<Real>& arrays, bool adds) {
    const Family& family = *columns.family;
    if (family.source == Family::spin_parts) {
      spins_[scratch.thread].from_components(columns, scratch.series);
    } else if (family.spin > 0) {
      vectors_[scratch.thread].from_components(map, columns, scratch.series);
    }
    const bool follows =
        std::ranges::any_of(std::span(kFamilies).first(family.number), [&](const Family& earlier) {
          return series.of(earlier) > 0 && earlier.spectral == family.spectral;
        });
    unpack(columns, SeriesKind::spectral, scratch.series, arrays_of(family, arrays),
           adds || follows);
    scratch.clock.charge(Stage::pack);
  }

 private:
  template <class Number>
  static SeriesArrays<Number> arrays_of(const Family& family, const FieldLists<Number>& arrays) {
    return {arrays[family.spectral[0]], arrays[family.spectral[1]]};
  }

  // For each thread, if any family needs them.
  std::vector<VectorPacker<Real>> vectors_;
  std::vector<SpinPacker<Real>> spins_;
};

}  // namespace sagitta
