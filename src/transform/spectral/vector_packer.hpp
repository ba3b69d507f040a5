#pragma once

#include <complex>
#include <vector>

#include "support/map.hpp"
#include "transform/spectral/packing.hpp"

namespace sagitta {

/// Packs and unpacks the families of spin 1: from a stream function and a velocity potential to the
/// series of u and v. It holds scratch space, so each thread has its own.
template <class Real>
class VectorPacker {
 public:
  VectorPacker(Index truncation, double radius);

  void pack(Map map, const PanelColumns& columns, const Arrays<const Real>& from,
            const SeriesPanels<Real>& to);
  /// The transpose. With `add`, the array of the potential keeps what it holds.
  void unpack(Map map, const PanelColumns& columns, const SeriesPanels<Real>& from,
              const Arrays<Real>& to, bool add);

 private:
  using Complex = std::complex<Real>;
  using Series = std::vector<Complex>;  // by degree, from -1 to T + 2

  void prepare(Map map, const Family& family, Index order);
  void load(const Array<const Real>& array, const PanelColumns& columns, Index cell,
            Series& potential) const;
  void store(const Series& potential, const PanelColumns& columns, Index cell,
             const Array<Real>& array, bool add) const;
  /// The component that has the stream function `sign` x and the velocity potential y.
  void to_component(Real sign, const Series& x, const Series& y, const PanelColumns& columns,
                    Index cell, const SeriesPanels<Real>& to) const;
  /// The transpose, which adds to x and y.
  void from_component(const SeriesPanels<Real>& from, const PanelColumns& columns, Index cell,
                      Real sign, Series& x, Series& y);

  Index truncation_;
  double radius_;
  Index order_ = 0;
  // By degree, for the present order.
  std::vector<Real> scale_;
  std::vector<Real> lowering_;
  std::vector<Real> e_times_m_;
  std::vector<Real> inverse_up_;
  std::vector<Real> down_;
  Series psi_;
  Series chi_;
  Series cosine_weighted_;
};

}  // namespace sagitta
