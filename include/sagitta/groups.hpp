#pragma once

#include <complex>
#include <functional>
#include <span>

#include "sagitta/fields.hpp"

namespace sagitta {

/// Some fields of a call, with their arrays on both sides. The input's type is const. A call's
/// groups may differ in their number of fields, their strides, and which arrays they have.
template <class SpectralReal, class ValuesReal>
struct FieldGroup {
  SpectralSet<SpectralReal> spectral = {};
  ValuesSet<ValuesReal> values = {};
  /// With Options::spread_fields, the field set that owns each field of the grid arrays. A rank's
  /// spectral arrays hold the fields of its own set, in that order. One set needs no list.
  std::span<const int> owners = {};
};

/// The Fourier coefficients of one order on one ring, for the fields of a group that this rank
/// owns. A pointer is null if the call makes no such series, or if the ring leaves the order out.
template <class Real>
struct RingCoefficients {
  std::complex<Real>* scalars = nullptr;
  std::complex<Real>* winds = nullptr;  ///< u and v of each field in turn
  std::complex<Real>* scalars_north = nullptr;
};

/// Runs between the Legendre and the Fourier stage, once for each of this rank's orders, and may
/// change the coefficients. Those of group g on ring r are `rings[r * groups + g]`. Several threads
/// call it at once. Eastward derivatives are taken afterwards.
template <class Real>
using OrderHook = std::function<void(Index order, std::span<const RingCoefficients<Real>> rings)>;

/// Where each field of a scatter or a gather lies.
struct Routing {
  /// The rank that has the whole of each field. Its whole array holds only those, in that order.
  std::span<const int> roots;
  /// For coefficients, as in FieldGroup.
  std::span<const int> owners = {};
  /// If given, this rank's field j is number slots[j] of its distributed array, which may have
  /// more.
  std::span<const int> slots = {};
};

}  // namespace sagitta
