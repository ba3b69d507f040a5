#pragma once

#include <complex>
#include <vector>

#include "transform/spectral/packing.hpp"

namespace sagitta {

/// Packs and unpacks the batches of winds and of northward derivatives. It holds scratch space, so
/// each thread has its own.
template <class Real>
class VectorPacker {
 public:
  VectorPacker(Index truncation, double radius);

  void pack(Map map, const Batch& batch, const SpectralSet<const Real>& from,
            const Halves<Real>& to);
  /// The transpose. With `add`, a scalar array keeps what it holds.
  void unpack(Map map, const Batch& batch, const Halves<Real>& from, const SpectralSet<Real>& to,
              bool add);

 private:
  using Complex = std::complex<Real>;
  using Series = std::vector<Complex>;  // by degree, from -1 to T + 2

  void prepare(Map map, Family family, Index order);
  void load(SpectralView<const Real> array, const Batch& batch, Index cell,
            Series& potential) const;
  void store(const Series& potential, const Batch& batch, Index cell, SpectralView<Real> array,
             bool add) const;
  /// The component that has the stream function `sign` x and the velocity potential y.
  void to_component(Real sign, const Series& x, const Series& y, const Batch& batch, Index cell,
                    const Halves<Real>& to) const;
  /// The transpose, which adds to x and y.
  void from_component(const Halves<Real>& from, const Batch& batch, Index cell, Real sign,
                      Series& x, Series& y);

  Index truncation_;
  double radius_;
  Index order_ = 0;
  // By degree, for the present order.
  std::vector<Real> scale_;
  std::vector<Real> from_below_;
  std::vector<Real> from_above_;
  std::vector<Real> inverse_up_;
  std::vector<Real> down_;
  Series psi_;
  Series chi_;
  Series cosine_weighted_;
};

}  // namespace sagitta
