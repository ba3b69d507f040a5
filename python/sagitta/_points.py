import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arrays import Array, broadcast, checked_together
from ._options import handle_of, make_options
from ._synthesis import Convention, _Synthesis

if TYPE_CHECKING:
    from mpi4py.MPI import Comm


class PointPlan(_Synthesis):
    """Synthesis at scattered points, by the bivariate Fourier series and a non-uniform FFT.

    `latitudes` and `longitudes` are in degrees, and are broadcast to one shape, which a field's
    values then have. On a pole, east and north are those of the point's meridian. `tolerance`
    bounds the relative error in the root mean square; 0 asks for the least that `dtype` allows.

    With an mpi4py `comm`, each rank gives its own points, anywhere on the sphere, and holds the
    coefficients of its `orders`. The other arguments, and the coefficients, are a `SpherePlan`'s.
    """

    def __init__(
        self,
        latitudes: ArrayLike,
        longitudes: ArrayLike,
        truncation: int,
        *,
        tolerance: float = 0.0,
        convention: Convention = "grib",
        dtype: DTypeLike = np.float64,
        max_order: int | None = None,
        spin: int = 0,
        radius: float = 6371229.0,
        comm: "Comm | None" = None,
        threads: int = 0,
    ) -> None:
        super().__init__(truncation, convention, dtype, max_order, spin, comm)
        handle = handle_of(comm)
        with checked_together(comm):
            both = np.stack(
                broadcast(latitudes=(latitudes, np.float64), longitudes=(longitudes, np.float64))
            )
        options = self._complete(make_options("auto", 0, 0, threads), radius)
        plan = _core.PointPlan if self._real == np.float64 else _core.FloatPointPlan
        self._core = plan(both.reshape(2, both[0].size), truncation, handle, tolerance, options)
        self._set_shapes(both.shape[1:])

    def __repr__(self) -> str:
        return self._repr(f"<{self._core.values_size()} points>")

    @cached_property
    def _signs(self) -> Array:
        return np.where(self.degrees_and_orders()[1] % 2, -1, 1).astype(np.int8)

    def _convert(self, to_orthonormal: bool, given: Array, out: Array) -> None:
        np.multiply(given, (4 * math.pi) ** (0.5 if to_orthonormal else -0.5), out=out)
        out *= self._signs
