import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arrays import Array, Space, transform
from ._core import Error
from ._grid import Grid
from ._options import Route, choose, handle_of, make_options

if TYPE_CHECKING:
    from mpi4py.MPI import Comm

_SPECTRAL = ("scalars", "vorticity", "divergence")
_VALUES = ("scalars", "u", "v", "north", "east")


class SpherePlan:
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
    its `rings`. Without one, the plan is this process's alone. `field_sets` sets of ranks share the
    fields of each call; zero lets the planner choose, for calls of `expected_fields`.

    `truncation` defaults to the most that the grid can analyse. `radius` is in metres. A
    `ring_limit` of "ifs" drops on each ring the orders that ecTrans drops. Zero leaves `threads` to
    OpenMP, `block` to the planner and the bytes of `memory_budget` without a limit.
    """

    def __init__(
        self,
        grid: Grid | str,
        truncation: int | None = None,
        *,
        convention: Literal["grib", "orthonormal"] = "grib",
        dtype: DTypeLike = np.float64,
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
        if convention not in ("grib", "orthonormal"):
            raise Error(f"convention must be grib or orthonormal, not {convention!r}")
        real = np.dtype(dtype)
        if real not in (np.float32, np.float64):
            raise Error(f"dtype must be float32 or float64, not {real}")
        options = make_options(route, block, memory_budget, threads)
        options.ring_limit = choose("ring_limit", _core.RingLimit, ring_limit)
        options.radius = radius
        options.field_sets = field_sets
        options.expected_fields = expected_fields

        self.grid = grid if isinstance(grid, Grid) else Grid(grid)
        self.truncation = self.grid.max_truncation if truncation is None else truncation
        self.convention = convention
        plan = _core.SpherePlan if real == np.float64 else _core.FloatSpherePlan
        self._core = plan(self.grid._core, self.truncation, handle_of(comm), options)
        self._comm = comm

        rings = self.rings
        shape: tuple[int, ...] = (len(rings), *self.grid.shape[1:])
        if len(shape) == 1:
            shape = (int(self.grid.ring_points[rings].sum()),)
        size = int((self.truncation + 1 - self.orders).sum())
        self._values = Space("values", shape, real)
        self._spectral = Space("coefficients", (size,), np.result_type(real, np.complex64))

    def __repr__(self) -> str:
        return f"SpherePlan({self.grid.name!r}, {self.truncation}, convention={self.convention!r})"

    @property
    def orders(self) -> NDArray[np.int64]:
        """This rank's, ascending."""
        return np.array(self._core.orders(), np.int64)

    @property
    def rings(self) -> NDArray[np.int64]:
        """This rank's, from north to south."""
        return np.array(self._core.rings(), np.int64)

    @property
    def spectral_size(self) -> int:
        return self._spectral.shape[0]

    @property
    def values_shape(self) -> tuple[int, ...]:
        return self._values.shape

    @property
    def nbytes(self) -> int:
        """Of the tables on this rank."""
        return self._core.bytes()

    def degrees_and_orders(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """n and m of each of this rank's coefficients."""
        counts = self.truncation + 1 - self.orders
        ends = np.repeat(np.cumsum(counts), counts)
        degrees = np.arange(self.spectral_size) - ends + self.truncation + 1
        return degrees, np.repeat(self.orders, counts)

    def synthesize(self, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """The series' value at each point."""
        return self._down(False, {"scalars": coefficients}, {"scalars": out})[0]

    def analyze(self, values: ArrayLike, *, out: Array | None = None) -> Array:
        """The coefficients of a field. It needs T <= grid.max_truncation."""
        return self._up(False, {"scalars": values}, {"scalars": out})[0]

    def synthesize_adjoint(self, values: ArrayLike, *, out: Array | None = None) -> Array:
        """The adjoint under the plain sum on the grid, and on coefficients under

        sum X(n,0) Z(n,0) + 2 Re sum_{m>0} X(n,m) conj Z(n,m).
        """
        return self._up(True, {"scalars": values}, {"scalars": out})[0]

    def analyze_adjoint(self, coefficients: ArrayLike, *, out: Array | None = None) -> Array:
        """The adjoint, under the inner products of `synthesize_adjoint`."""
        return self._down(True, {"scalars": coefficients}, {"scalars": out})[0]

    def synthesize_wind(self, vorticity: ArrayLike, divergence: ArrayLike) -> tuple[Array, Array]:
        """The true u and v, without a factor cos(lat):

        (u, v) = k x grad psi + grad chi,  laplacian psi = vorticity,  laplacian chi = divergence.
        """
        sources = {"vorticity": vorticity, "divergence": divergence}
        u, v = self._down(False, sources, {"u": None, "v": None})
        return u, v

    def analyze_wind(self, u: ArrayLike, v: ArrayLike) -> tuple[Array, Array]:
        """The coefficients of the vorticity and the divergence."""
        results = self._up(False, {"u": u, "v": v}, {"vorticity": None, "divergence": None})
        return results[0], results[1]

    def synthesize_wind_adjoint(self, u: ArrayLike, v: ArrayLike) -> tuple[Array, Array]:
        """The adjoint, under the inner products of `synthesize_adjoint`, summed over the pair."""
        results = self._up(True, {"u": u, "v": v}, {"vorticity": None, "divergence": None})
        return results[0], results[1]

    def analyze_wind_adjoint(
        self, vorticity: ArrayLike, divergence: ArrayLike
    ) -> tuple[Array, Array]:
        """The adjoint, under the same inner products."""
        sources = {"vorticity": vorticity, "divergence": divergence}
        u, v = self._down(True, sources, {"u": None, "v": None})
        return u, v

    def gradient(self, coefficients: ArrayLike) -> tuple[Array, Array]:
        """On the grid, df/dlon / (a cos lat) and df/dlat / a, with the radius a."""
        east, north = self._down(False, {"scalars": coefficients}, {"east": None, "north": None})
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
        return self._scale(self._core.laplacian, coefficients)

    def inverse_laplacian(self, coefficients: ArrayLike) -> Array:
        """With the mean 0. Of a vorticity, it is the stream function."""
        return self._scale(self._core.inverse_laplacian, coefficients)

    def solve_helmholtz(self, c: float, coefficients: ArrayLike) -> Array:
        """The x with x - c laplacian(x) = coefficients."""
        return self._scale(partial(self._core.solve_helmholtz, c), coefficients)

    def filter(self, factors: ArrayLike, coefficients: ArrayLike) -> Array:
        """Multiplies degree n by factors[n], for n = 0 ... T."""
        listed = np.asarray(factors, float).ravel().tolist()
        return self._scale(partial(self._core.filter, listed), coefficients)

    def power_spectra(self, coefficients: ArrayLike) -> NDArray[np.float64]:
        """Each degree's part of the field's mean square, (..., T + 1), on every rank."""
        degrees = Space("powers", (self.truncation + 1,), np.float64)
        work = self._core.power_spectra
        power = transform(work, self._spectral, [coefficients], degrees, [None], self._comm)[0]
        return power if self.convention == "grib" else power / (4 * math.pi)

    def _scale(self, work: Callable[[Array, Array], None], coefficients: ArrayLike) -> Array:
        spectral = self._spectral
        return transform(work, spectral, [coefficients], spectral, [None], self._comm)[0]

    def _derive(
        self, wanted: "list[_core.Diagnostic]", given: dict[str, ArrayLike | None], omega: float
    ) -> "dict[_core.Diagnostic, Array]":
        if not wanted:
            return {}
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
            spectral = self._converted(self._core.from_orthonormal, rows[: len(inputs)])
            sources = _as_set(_SPECTRAL, list(inputs), spectral)
            self._core.derive(sources, wanted, rows[len(inputs) :], omega)

        fields, outs = list(inputs.values()), [None] * len(wanted)
        results = transform(work, self._spectral, fields, self._values, outs, self._comm)
        return dict(zip(wanted, results, strict=True))

    def _converted(
        self, convert: Callable[[Array, Array], None], spectral: Sequence[Array]
    ) -> Sequence[Array]:
        """Coefficients for the library, which has only the convention "grib"."""
        if self.convention == "grib":
            return spectral
        copies = [np.empty(x.shape, x.dtype) for x in spectral]
        for given, copy in zip(spectral, copies, strict=True):
            convert(given, copy)
        return copies

    def _down(
        self, adjoint: bool, inputs: dict[str, ArrayLike], outs: dict[str, Array | None]
    ) -> list[Array]:
        convert = self._core.to_orthonormal if adjoint else self._core.from_orthonormal

        def work(*rows: Array) -> None:
            spectral = self._converted(convert, rows[: len(inputs)])
            values = _as_set(_VALUES, list(outs), rows[len(inputs) :])
            self._core.to_values(adjoint, _as_set(_SPECTRAL, list(inputs), spectral), values)

        given, results = list(inputs.values()), list(outs.values())
        return transform(work, self._spectral, given, self._values, results, self._comm)

    def _up(
        self, adjoint: bool, inputs: dict[str, ArrayLike], outs: dict[str, Array | None]
    ) -> list[Array]:
        convert = self._core.from_orthonormal if adjoint else self._core.to_orthonormal

        def work(*rows: Array) -> None:
            spectral = rows[len(inputs) :]
            values = _as_set(_VALUES, list(inputs), rows[: len(inputs)])
            self._core.to_spectral(adjoint, values, _as_set(_SPECTRAL, list(outs), spectral))
            for result in spectral if self.convention == "orthonormal" else ():
                convert(result, result)

        given, results = list(inputs.values()), list(outs.values())
        return transform(work, self._values, given, self._spectral, results, self._comm)


def _as_set(members: Sequence[str], names: list[str], rows: Sequence[Array]) -> list[Array | None]:
    return [rows[names.index(member)] if member in names else None for member in members]
