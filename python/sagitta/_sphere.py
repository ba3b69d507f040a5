import math
import weakref
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arrays import Array, Shape, Space, transform
from ._coordinates import require_order
from ._core import Diagnostic, Error
from ._grid import Grid
from ._options import Route, choose, handle_of, make_options
from ._synthesis import SPECTRAL, Convention, _Synthesis, as_set

if TYPE_CHECKING:
    from mpi4py.MPI import Comm


class Fit(NamedTuple):
    """How least squares have ended for each scalar or pair, in the shape of the leading axes."""

    residual: NDArray[np.float64]
    """The root mean square of what the series leaves of the data, relative to theirs."""
    iterations: NDArray[np.int64]
    converged: NDArray[np.bool_]
    """False if the field is not finite, or the iterations have run out."""


class _Solver:
    """A transform of the library that iterates, and keeps how that has ended."""

    def __init__(
        self, solve: "Callable[..., list[_core.Fit]]", tolerance: float, iterations: int
    ) -> None:
        self._solve = solve
        self._stopping = _core.Stopping(tolerance, iterations)

    def __call__(self, inputs: list[Array | None], outputs: list[Array | None]) -> None:
        self._fits = self._solve(inputs, outputs, self._stopping)

    def fit(self, result: Array, of_field: Shape) -> Fit:
        leading = result.shape[: result.ndim - len(of_field)]
        return Fit(
            np.array([fit.residual for fit in self._fits], np.float64).reshape(leading),
            np.array([fit.iterations for fit in self._fits], np.int64).reshape(leading),
            np.array([fit.converged for fit in self._fits], np.bool_).reshape(leading),
        )


class SpherePlan(_Synthesis):
    """Spherical harmonic transforms between a triangular truncation T and a grid:

        f = sum_n X(n,0) Y(n,0) + 2 Re sum_{m>0} sum_{n>=m} X(n,m) Y(n,m)
        Y(n,m) = P(n,m)(sin lat) exp(i m lon)

    X(n,m) is at m (2T + 1 - m) / 2 + n. Im X(n,0) is ignored on input, and zero on output.

    The `convention` "grib" is that of GRIB, IFS and CDO: |Y|^2 has the mean 1 and there is no
    Condon-Shortley phase, so X(0,0) is the global mean. "orthonormal" is that of healpy, ducc0 and
    SHTns, whose coefficients are (-1)^m sqrt(4 pi) times those.

    Coefficients have the shape (..., `spectral_size`), and values (..., *`values_shape`) or that
    flattened. The fields of one call are faster together than one by one. Arrays of the plan's
    precision are not copied, and `out` takes the result.

    With an mpi4py `comm`, every call is collective, and a rank's arrays hold only its `orders` and
    its `points`. Without one, the plan is this process's alone. `field_sets` sets of ranks share
    the fields of each call; zero lets the planner choose, for calls of `expected_fields`.

    `truncation` defaults to the most that the grid can analyse, and on HEALPix to 2 nside. Orders
    above `max_order` are left out, and the coefficients end with it. With a `spin`, the plan
    transforms pairs of that spin in place of winds.

    `radius` is in metres. A `ring_limit` of "ifs" drops on each ring the orders that ecTrans drops.
    Zero leaves `threads` to OpenMP, `block` to the planner and the bytes of `memory_budget` without
    a limit.
    """

    _core: _core.SpherePlan

    def __init__(
        self,
        grid: Grid | str,
        truncation: int | None = None,
        *,
        convention: Convention = "grib",
        dtype: DTypeLike = np.float64,
        max_order: int | None = None,
        spin: int = 0,
        radius: float = 6371229.0,
        comm: "Comm | None" = None,
        threads: int = 0,
        ring_limit: Literal["none", "ifs"] = "none",
        route: Route = "auto",
        block: int = 0,
        memory_budget: int = 0,
        field_sets: int = 0,
        expected_fields: int = 0,
    ) -> None:
        self.grid = grid if isinstance(grid, Grid) else Grid(grid)
        if truncation is None:
            truncation = _usual_truncation(self.grid)
        super().__init__(truncation, convention, dtype, max_order, spin, comm)
        options = self._complete(make_options(route, block, memory_budget, threads), radius)
        options.ring_limit = choose("ring_limit", _core.RingLimit, ring_limit)
        options.field_sets = field_sets
        options.expected_fields = expected_fields
        plan = _core.SpherePlan if self._real == np.float64 else _core.FloatSpherePlan
        self._core = plan(self.grid._core, truncation, handle_of(comm), options)
        of_ring = self.grid.shape[1:]
        self._set_shapes((len(self.rings), *of_ring) if of_ring else (self._core.values_size(),))
        # Without a cycle, ranks end their plans together, and not when they collect garbage.
        check = partial(require_order, weakref.proxy(self))
        self._values = replace(self._values, check_coordinates=check)

    def __repr__(self) -> str:
        return self._repr(repr(self.grid.name))

    @property
    def rings(self) -> NDArray[np.int64]:
        """This rank's, in the grid's order."""
        return np.array(self._core.rings(), np.int64)

    @property
    def points(self) -> NDArray[np.int64]:
        """The place of each of this rank's values in a whole, flattened field."""
        runs = [np.arange(first, first + count) for first, count in self._core.point_runs()]
        return np.concatenate([np.empty(0, np.int64), *runs])

    def analyze(self, values: ArrayLike, *, out: Array | None = None) -> Array:
        """The coefficients of a field, by quadrature. It needs T <= grid.max_truncation.

        On HEALPix and on given rings that is approximate, and `least_squares` makes it exact.
        """
        return self._up(self._core.analyze, {"scalars": values}, {"scalars": out})[0]

    def analyze_adjoint(self, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """The adjoint, under the inner products of `synthesize_adjoint`."""
        call = self._core.analyze_adjoint
        return self._down(call, {"scalars": coefficients}, {"scalars": out}, adjoint=True)[0]

    def analyze_wind(self, u: ArrayLike, v: ArrayLike) -> tuple[Array, Array]:
        """The coefficients of the vorticity and the divergence."""
        return self._pair_up("wind", self._core.analyze, u, v)

    def analyze_wind_adjoint(
        self, vorticity: ArrayLike, divergence: ArrayLike
    ) -> tuple[Array, Array]:
        """The adjoint, under the inner products of `synthesize_wind_adjoint`."""
        call = self._core.analyze_adjoint
        return self._pair_down("wind", call, vorticity, divergence, adjoint=True)

    def analyze_spin(self, q: ArrayLike, u: ArrayLike) -> tuple[Array, Array]:
        """The coefficients E and B."""
        return self._pair_up("spin", self._core.analyze, q, u)

    def analyze_spin_adjoint(self, e: ArrayLike, b: ArrayLike) -> tuple[Array, Array]:
        """The adjoint, under the inner products of `synthesize_spin_adjoint`."""
        return self._pair_down("spin", self._core.analyze_adjoint, e, b, adjoint=True)

    def least_squares(
        self, values: ArrayLike, *, tolerance: float = 0.0, iterations: int = 100
    ) -> tuple[Array, Fit]:
        """The coefficients whose synthesis is nearest to the values, in the grid's weights.

        Each field stops when its gradient, relative to that of the data, is below `tolerance`.
        That is about the error of the coefficients, where the grid resolves them. With 0 it goes
        on to what rounding allows. A field that needs more `iterations` has not converged.
        """
        solver = _Solver(self._core.least_squares, tolerance, iterations)
        (x,) = self._up(solver, {"scalars": values}, {"scalars": None})
        return x, solver.fit(x, self._spectral.shape)

    def least_squares_adjoint(
        self, coefficients: ArrayLike, *, tolerance: float = 0.0, iterations: int = 100
    ) -> tuple[Array, Fit]:
        """The adjoint of the exact solution, by the same iteration."""
        solver = _Solver(self._core.least_squares_adjoint, tolerance, iterations)
        (values,) = self._down(solver, {"scalars": coefficients}, {"scalars": None}, adjoint=True)
        return values, solver.fit(values, self.values_shape)

    def least_squares_wind(
        self, u: ArrayLike, v: ArrayLike, *, tolerance: float = 0.0, iterations: int = 100
    ) -> tuple[Array, Array, Fit]:
        """As `least_squares`, for the vorticity and the divergence."""
        solver = _Solver(self._core.least_squares, tolerance, iterations)
        pair = self._pair_up("wind", solver, u, v)
        return *pair, solver.fit(pair[0], self._spectral.shape)

    def least_squares_wind_adjoint(
        self,
        vorticity: ArrayLike,
        divergence: ArrayLike,
        *,
        tolerance: float = 0.0,
        iterations: int = 100,
    ) -> tuple[Array, Array, Fit]:
        """The adjoint of the exact solution, by the same iteration."""
        solver = _Solver(self._core.least_squares_adjoint, tolerance, iterations)
        pair = self._pair_down("wind", solver, vorticity, divergence, adjoint=True)
        return *pair, solver.fit(pair[0], self.values_shape)

    def least_squares_spin(
        self, q: ArrayLike, u: ArrayLike, *, tolerance: float = 0.0, iterations: int = 100
    ) -> tuple[Array, Array, Fit]:
        """As `least_squares`, for E and B."""
        solver = _Solver(self._core.least_squares, tolerance, iterations)
        pair = self._pair_up("spin", solver, q, u)
        return *pair, solver.fit(pair[0], self._spectral.shape)

    def least_squares_spin_adjoint(
        self, e: ArrayLike, b: ArrayLike, *, tolerance: float = 0.0, iterations: int = 100
    ) -> tuple[Array, Array, Fit]:
        """The adjoint of the exact solution, by the same iteration."""
        solver = _Solver(self._core.least_squares_adjoint, tolerance, iterations)
        pair = self._pair_down("spin", solver, e, b, adjoint=True)
        return *pair, solver.fit(pair[0], self.values_shape)

    def gradient(self, coefficients: ArrayLike) -> tuple[Array, Array]:
        """On the grid, df/dlon / (a cos lat) and df/dlat / a, with the radius a."""
        outs: dict[str, Array | None] = {"east": None, "north": None}
        east, north = self._down(self._core.synthesize, {"scalars": coefficients}, outs)
        return east, north

    def derive(
        self,
        names: str | Sequence[str],
        *,
        u: ArrayLike | None = None,
        v: ArrayLike | None = None,
        vorticity: ArrayLike | None = None,
        divergence: ArrayLike | None = None,
        scalar: ArrayLike | None = None,
        omega: float = 7.292115e-5,
    ) -> dict[str, Array]:
        """The values of each diagnostic in `names`, which is like "vo,psi" or ["vo", "psi"].

        Of a wind, given as `u` and `v`, or as `vorticity` and `divergence`:

            vo, d         the vorticity and the divergence
            psi, chi      their inverse Laplacians, with the mean 0
            u, v          the wind, truncated
            urot, vrot    its rotational part, k x grad psi
            udiv, vdiv    its divergent part, grad chi
            absvo         vo + 2 omega sin(lat), with omega in radians a second
            rws           the Rossby wave source, -absvo d - (udiv, vdiv) . grad absvo

        Of a `scalar`: laplacian, and gradient, whose first axis holds gradient_east and
        gradient_north.

        `u` and `v` are values. The others are coefficients if complex, and values if real.
        """
        listed = [name.strip() for name in (names.split(",") if isinstance(names, str) else names)]
        parts = {name: _core.diagnostics_named(name) for name in listed}
        if (u is None) != (v is None):
            raise Error("a wind needs both u and v")
        if u is not None and (vorticity is not None or divergence is not None):
            raise Error("give a wind as u and v, or as vorticity and divergence, but not as both")

        given = {"scalars": scalar, "vorticity": vorticity, "divergence": divergence}
        if u is not None and v is not None:
            given["vorticity"], given["divergence"] = self.analyze_wind(u, v)
        wanted = list(dict.fromkeys(part for name in parts for part in parts[name]))
        # A scalar and a wind may differ in their leading axes.
        values = self._derive([x for x in wanted if _core.is_of_scalar(x)], given, omega)
        values |= self._derive([x for x in wanted if not _core.is_of_scalar(x)], given, omega)
        return {
            name: np.stack([values[x] for x in each]) if len(each) > 1 else values[each[0]]
            for name, each in parts.items()
        }

    def laplacian(self, coefficients: ArrayLike) -> Array:
        """Multiplies degree n by -n (n + 1) / a^2."""
        return self._operate(self._core.laplacian, coefficients)

    def inverse_laplacian(self, coefficients: ArrayLike) -> Array:
        """With the mean 0. Of a vorticity, it is the stream function."""
        return self._operate(self._core.inverse_laplacian, coefficients)

    def solve_helmholtz(self, c: float, coefficients: ArrayLike) -> Array:
        """The x with x - c laplacian(x) = coefficients."""
        return self._operate(partial(self._core.solve_helmholtz, c), coefficients)

    def filter(self, factors: ArrayLike, coefficients: ArrayLike) -> Array:
        """Multiplies degree n by factors[n], for n = 0 ... T."""
        listed = np.asarray(factors, float).ravel().tolist()
        return self._operate(partial(self._core.filter, listed), coefficients)

    def rotate(self, coefficients: ArrayLike, psi: float, theta: float, phi: float) -> Array:
        """Turns a field about the fixed z axis by psi, then y by theta, and then z by phi.

        Angles are in degrees, and (-phi, -theta, -psi) gives the inverse, which is the adjoint. It
        needs all orders. Vorticity, divergence, E and B turn as scalars do.
        """
        # The conventions' factor (-1)^m is half a turn about z, which reverses the y axis.
        if self.convention == "orthonormal":
            theta = -theta
        return self._operate(partial(self._core.rotate, psi, theta, phi), coefficients)

    def power_spectra(self, coefficients: ArrayLike) -> NDArray[np.float64]:
        """Each degree's part of the field's mean square, (..., T + 1), on every rank."""
        degrees = Space("powers", (self.truncation + 1,), np.float64)
        work = self._core.power_spectra
        power = transform(work, self._spectral, [coefficients], degrees, [None], self._comm)[0]
        return power if self.convention == "grib" else power / (4 * math.pi)

    def _operate(self, work: Callable[[Array, Array], None], coefficients: ArrayLike) -> Array:
        spectral = self._spectral
        return transform(work, spectral, [coefficients], spectral, [None], self._comm)[0]

    def _derive(
        self, wanted: list[Diagnostic], given: dict[str, ArrayLike | None], omega: float
    ) -> dict[Diagnostic, Array]:
        if not wanted:
            return {}
        if not _core.is_of_scalar(wanted[0]):
            self._require("wind")
        inputs: dict[str, ArrayLike] = {}
        for member, is_needed_by, arguments in (
            ("scalars", _core.is_of_scalar, "a scalar"),
            ("vorticity", _core.needs_vorticity, "the vorticity, or u and v"),
            ("divergence", _core.needs_divergence, "the divergence, or u and v"),
        ):
            user, field = next(filter(is_needed_by, wanted), None), given[member]
            if user is None:
                continue
            if field is None:
                raise Error(f"{user.name} needs {arguments}")
            inputs[member] = field if np.iscomplexobj(field) else self.analyze(field)

        def work(*rows: Array) -> None:
            spectral = self._converted(rows[: len(inputs)])
            sources = as_set(SPECTRAL, list(inputs), spectral)
            self._core.derive(sources, wanted, rows[len(inputs) :], omega)

        fields, outs = list(inputs.values()), [None] * len(wanted)
        results = transform(work, self._spectral, fields, self._values, outs, self._comm)
        return dict(zip(wanted, results, strict=True))

    def _convert(self, to_orthonormal: bool, given: Array, out: Array) -> None:
        (self._core.to_orthonormal if to_orthonormal else self._core.from_orthonormal)(given, out)


def _usual_truncation(grid: Grid) -> int:
    if grid._is_healpix:
        return (len(grid.ring_points) + 1) // 2
    if grid.max_truncation < 0:
        raise Error("the grid covers only a part of the sphere, so give the plan a truncation")
    return grid.max_truncation
