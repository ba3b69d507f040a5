#pragma once

#include "sagitta/types.hpp"

namespace sagitta {

/// How the orders reach the latitudes.
enum class Route {
  automatic,  ///< the cost model's choice
  dyadic,     ///< sweeps to each block's anchor, then arrows down the tree
  direct,     ///< sweeps to each block's anchor, then straight to the rings
  givens,     ///< sweeps all the way, and no arrows
};

/// How the direct route takes an anchor to the rings.
enum class AnchorForm {
  automatic,  ///< the cost model's choice for each anchor
  table,      ///< the anchor's Legendre functions at the rings
  fast,       ///< a fast eigendecomposition, and one interpolation
};

/// Which orders a ring takes part in.
enum class RingLimit {
  none,  ///< synthesis folds every order onto it; analysis uses those below its Nyquist limit
  ifs,   ///< both directions drop the orders that ecTrans drops
};

/// How data moves between the ranks that hold orders and those that hold rings.
enum class Exchange {
  automatic,
  all_to_all,  ///< serves every grid
  fftw,        ///< FFTW3-MPI's transposes, on full grids
  /// All to all, in single precision: half the bytes of a plan in double precision, whose results
  /// then have a relative error of about 3e-8, and must lie within the range of a float.
  single,
};

/// What makes the FFTs on the rings.
enum class Fft {
  automatic,  ///< our own, with a series in each SIMD lane
  fftw,       ///< FFTW, in estimate mode: slower, and a check on ours
};

/// How a plan works. `threads`, `exchange`, `message_limit`, `field_sets`, `expected_fields`,
/// `batch_fields`, `spread_fields` and `lazy` never change the bits of a result, but for
/// Exchange::single.
struct Options {
  Route route = Route::automatic;
  /// Orders in a block; 0 lets the cost model choose.
  Index block = 0;
  AnchorForm anchor_form = AnchorForm::automatic;
  /// The most bytes that the tables may take, if one rank held them all; 0 for no limit. To stay
  /// within it, a plan takes wider blocks, or keeps only generators and expands them in each call.
  Index memory_budget = 0;
  /// Threads on this rank; 0 takes OpenMP's default, within a container's CPU quota.
  int threads = 0;
  RingLimit ring_limit = RingLimit::none;
  Exchange exchange = Exchange::automatic;
  /// Longer messages are split. In bytes, and below 2 GiB.
  Index message_limit = (Index{1} << 31) - 1;
  /// Of the sphere, for winds, derivatives and the Laplacian. The default is the Earth's, in
  /// metres.
  double radius = 6371229;

  /// The ranks form this many sets, which share the fields of each call, and each exchange among
  /// themselves. The caller's arrays still hold all fields, unless they are spread. 0 lets the
  /// planner choose.
  int field_sets = 0;
  /// For that choice: the fields of the usual call, with a wind as two. 0 gives one set.
  Index expected_fields = 0;
  /// A set takes its fields in batches of about this many, and one travels while another is
  /// computed. 0 lets the planner choose.
  Index batch_fields = 0;
  Fft fft = Fft::automatic;

  // These are for the sphere only.

  /// Rank r's spectral arrays hold only the fields of set r mod field_sets, as a call's `owners`
  /// say, and all ranks with the same r / field_sets hold the same orders. No coefficient then
  /// travels. The grid arrays still hold all fields.
  bool spread_fields = false;
  /// The first transform builds the plan's tables. Operators, norms, scatter and gather need none.
  bool lazy = false;
  /// Synthesis leaves an order out on the rings where all its functions are below 1e-17. With this
  /// it keeps whatever the ring limit allows, for a hook that adds something there.
  bool keep_small_orders = false;
  /// Analysis on a Gaussian grid takes any truncation. Beyond the grid's highest, the quadrature
  /// mixes the degrees.
  bool allow_aliasing = false;
  /// Orders above it are left out, and arrays end with it. -1 keeps all.
  Index max_order = -1;
  /// From 1 to the truncation, it makes the plan's pairs of arrays fields of this spin s, in place
  /// of winds. `divergence` then holds the gradient part E, `vorticity` the curl part B, and `u`
  /// and `v` the maps Q and U. In orthonormal coefficients, and as in healpy and ducc0,
  /// Q + iU = -sum (E + iB) sY(n,m). Degrees below s are ignored on input, and zero on output.
  Index spin = 0;
};

}  // namespace sagitta
