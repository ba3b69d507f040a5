#pragma once

#include "plan/choices.hpp"
#include "transform/spectral/packing.hpp"
#include "transform/spectral/vector_packer.hpp"

namespace sagitta {

/// The first stage: between the spectral arrays and a panel's series, each in its own basis.
template <class Real>
class SpectralStage {
 public:
  explicit SpectralStage(const PlanChoices& choices) {
    if (std::ranges::max(choices.geometry->families, {}, &Family::spin).spin == 0) return;
    vectors_.assign(choices.options.threads,
                    {choices.bases().truncation(), choices.options.radius});
  }

  void to_panels(Map map, const PanelColumns& columns, const FieldLists<const Real>& arrays,
                 ThreadScratch<Real>& scratch) {
    const Family& family = *columns.family;
    pack(columns, SeriesKind::spectral, arrays_of(family, arrays), scratch.series);
    if (family.spin > 0) vectors_[scratch.thread].to_components(map, columns, scratch.series);
    scratch.clock.charge(Stage::pack);
  }

  /// The transpose, for a panel of a batch that has these series. With `adds`, the arrays keep what
  /// they hold.
  void from_panels(Map map, const SeriesCounts& series, const PanelColumns& columns,
                   ThreadScratch<Real>& scratch, const FieldLists<Real>& arrays, bool adds) {
    const Family& family = *columns.family;
    if (family.spin > 0) vectors_[scratch.thread].from_components(map, columns, scratch.series);
    const bool follows =
        std::ranges::any_of(std::span(kFamilies).first(family.number), [&](const Family& earlier) {
          return series.of(earlier) > 0 && earlier.potential == family.potential;
        });
    unpack(columns, SeriesKind::spectral, scratch.series, arrays_of(family, arrays),
           adds || follows);
    scratch.clock.charge(Stage::pack);
  }

 private:
  template <class Number>
  static SeriesArrays<Number> arrays_of(const Family& family, const FieldLists<Number>& arrays) {
    if (family.series_per_field() == 1) return {arrays[family.potential]};
    return {arrays[family.stream], arrays[family.potential]};
  }

  std::vector<VectorPacker<Real>> vectors_;  // for each thread, if any family has a spin
};

}  // namespace sagitta
