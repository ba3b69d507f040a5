from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arrays import Array, Space, transform
from ._core import Error
from ._options import Route, handle_of, make_options

if TYPE_CHECKING:
    from mpi4py.MPI import Comm

Shape = Literal["disk", "triangle", "rectangle", "wedge", "square-boundary", "deltoid"]


class DomainPlan:
    """Transforms between a plane domain's orthonormal polynomials, up to a degree T, and a grid.

    `weight` lists the exponents a, b, ... of the domain's weight. Those left out are 0:

        disk             (1 - r^2)^b                         on r <= 1
        triangle         x^a y^b (1 - x - y)^c               on x, y, 1 - x - y >= 0
        rectangle        (1-x)^a (1+x)^b (1-y)^c (1+y)^d     on |x|, |y| <= 1
        wedge            t^a (1 - t)^c                       on the legs (t, 1) and (1, t)
        square-boundary  |t|^a (1 - t^2)^c                   on the sides (t, +-1) and (+-1, t)
        deltoid          its discriminant to the power -1/2 (the default) or 1/2

    The disk has complex coefficients c(l,m), with m >= 0 outermost and l = m, m + 2, ... <= T:

        f = sum_l c(l,0) Z(l,0) + 2 Re sum_{m>0} sum_l c(l,m) Z(l,m)(r) exp(i m theta).

    All others are real. The triangle's have m outermost and l = m ... T.

    `grid` is (rings, points), by default the least on which analysis is exact. `vertices` are the
    images of (0, 0), (1, 0) and (0, 1) under an affine map, which moves the nodes.

    Arrays and the other arguments are as for `SpherePlan`. With a `comm`, each array is flat, and
    holds the slice `spectral_part`, `values_part` or `series_part` of a flattened field.
    """

    def __init__(
        self,
        domain: Shape,
        truncation: int,
        *,
        weight: float | Sequence[float] = (),
        grid: tuple[int, int] | None = None,
        vertices: Sequence[Sequence[float]] = (),
        comm: "Comm | None" = None,
        threads: int = 0,
        route: Route = "auto",
        block: int = 0,
        memory_budget: int = 0,
        field_sets: int = 0,
        expected_fields: int = 0,
    ) -> None:
        corners = np.asarray(vertices, float)
        if corners.size > 0 and corners.shape != (3, 2):
            raise Error(f"vertices must have the shape (3, 2), not {corners.shape}")
        where = _core.Domain(domain, np.ravel(weight).tolist(), corners.tolist())
        options = make_options(route, block, memory_budget, threads)
        options.field_sets = field_sets
        options.expected_fields = expected_fields
        core = self._core = _core.DomainPlan(where, truncation, grid, handle_of(comm), options)
        self._comm = comm
        self.domain = domain
        self.truncation = truncation
        self.weight = tuple(where.weight())
        self.grid = core.grid()
        self.spectral_part, self.values_part, self.series_part = (
            slice(first, first + count)
            for first, count in (core.spectral_part(), core.values_part(), core.series_part())
        )

        def space(name: str, part: slice, shape: tuple[int, int] | None, dtype: DTypeLike) -> Space:
            if shape is None or comm is not None or domain == "deltoid":
                return Space(name, (part.stop - part.start,), dtype)
            return Space(name, shape, dtype)

        number = np.complex128 if where.is_complex() else np.float64
        self._spectral = space("coefficients", self.spectral_part, None, number)
        self._values = space("values", self.values_part, self.grid, np.float64)
        self._series = space("series", self.series_part, core.series_shape(), number)

    def __repr__(self) -> str:
        return f"DomainPlan({self.domain!r}, {self.truncation}, weight={self.weight})"

    @property
    def spectral_size(self) -> int:
        return self._spectral.shape[0]

    @property
    def values_shape(self) -> tuple[int, ...]:
        return self._values.shape

    def nodes(self) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
        """x, y and the quadrature weight of each value. Under these, the basis is orthonormal."""
        rows = np.empty((3, self.values_part.stop - self.values_part.start))
        self._core.nodes(rows)
        x, y, weights = rows.reshape(3, *self.values_shape)
        return x, y, weights

    def synthesize(self, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """The series' value at each node."""
        return self._run(self._core.synthesize, self._spectral, coefficients, self._values, out)

    def analyze(self, values: ArrayLike, *, out: Array | None = None) -> Array:
        """The sum of weight times value times each conjugated polynomial."""
        return self._run(self._core.analyze, self._values, values, self._spectral, out)

    def synthesize_adjoint(self, values: ArrayLike, *, out: Array | None = None) -> Array:
        """Under plain sums. On the disk, orders above 0 count twice."""
        return self._run(self._core.synthesize_adjoint, self._values, values, self._spectral, out)

    def analyze_adjoint(self, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """Under the sums of `synthesize_adjoint`."""
        work = self._core.analyze_adjoint
        return self._run(work, self._spectral, coefficients, self._values, out)

    def to_series(self, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """The same polynomial in Chebyshev polynomials. It loses digits for exponents above 1.

        Entry [k, j] multiplies

            disk       T(2k + j mod 2)(r) exp(i j theta)
            triangle   T(k)(2x - 1) T(j)(2y / (1 - x) - 1)
            rectangle  T(k)(x) T(j)(y)
        """
        return self._run(self._core.to_series, self._spectral, coefficients, self._series, out)

    def from_series(self, series: ArrayLike, *, out: Array | None = None) -> Array:
        """Inverts `to_series`, and projects any other series orthogonally."""
        return self._run(self._core.from_series, self._series, series, self._spectral, out)

    def to_series_adjoint(self, series: ArrayLike, *, out: Array | None = None) -> Array:
        """Under the sums of `synthesize_adjoint`."""
        return self._run(self._core.to_series_adjoint, self._series, series, self._spectral, out)

    def from_series_adjoint(self, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """Under the sums of `synthesize_adjoint`."""
        work = self._core.from_series_adjoint
        return self._run(work, self._spectral, coefficients, self._series, out)

    def _run(
        self,
        work: Callable[[Array, Array], None],
        source: Space,
        array: ArrayLike,
        target: Space,
        out: Array | None,
    ) -> Array:
        return transform(work, source, [array], target, [out], self._comm)[0]


class Zernike(NamedTuple):
    """The degree and the order of a Zernike polynomial. A negative order stands for a sine."""

    degree: int
    order: int

    @classmethod
    def from_noll(cls, j: int) -> "Zernike":
        """Noll counts from 1."""
        found = _core.Zernike.from_noll(j)
        return cls(found.degree, found.order)

    @classmethod
    def from_ansi(cls, j: int) -> "Zernike":
        """ANSI Z80.28 counts from 0: j = (degree (degree + 2) + order) / 2."""
        found = _core.Zernike.from_ansi(j)
        return cls(found.degree, found.order)

    def noll(self) -> int:
        return _core.Zernike(*self).noll()

    def ansi(self) -> int:
        return _core.Zernike(*self).ansi()

    def place(self, truncation: int) -> int:
        """Where a field on the disk holds the coefficient of this degree and of |order|."""
        return _core.Zernike(*self).place(truncation)
