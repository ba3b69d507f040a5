"""What the plans on a grid and at scattered points have in common."""

import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arrays import Array, Shape, Space, transform
from ._coordinates import require_triangle
from ._core import Error, Options

if TYPE_CHECKING:
    from mpi4py.MPI import Comm

Convention = Literal["grib", "orthonormal"]
# A transform of the library, from one set of arrays to another.
Call = Callable[[list[Array | None], list[Array | None]], None]

SPECTRAL = ("scalars", "vorticity", "divergence")
VALUES = ("scalars", "u", "v", "north", "east")
# The members of a set that hold a pair's coefficients: vorticity and divergence, or E and B.
PAIRS = {"wind": ("vorticity", "divergence"), "spin": ("divergence", "vorticity")}
Pair = Literal["wind", "spin"]


def as_set(members: Sequence[str], names: list[str], rows: Sequence[Array]) -> list[Array | None]:
    return [rows[names.index(member)] if member in names else None for member in members]


class _Synthesis(ABC):
    _core: "_core._Synthesis"

    def __init__(
        self,
        truncation: int,
        convention: Convention,
        dtype: DTypeLike,
        max_order: int | None,
        spin: int,
        comm: "Comm | None",
    ) -> None:
        if convention not in ("grib", "orthonormal"):
            raise Error(f"convention must be grib or orthonormal, not {convention!r}")
        self._real = np.dtype(dtype)
        if self._real not in (np.float32, np.float64):
            raise Error(f"dtype must be float32 or float64, not {self._real}")
        if max_order is not None and max_order < 0:
            raise Error(f"max_order must be at least 0, or None for all orders, not {max_order}")
        self.truncation = truncation
        self.convention = convention
        self.max_order = truncation if max_order is None else min(max_order, truncation)
        self.spin = spin
        self._comm = comm

    def _complete(self, options: Options, radius: float) -> Options:
        options.radius = radius
        options.max_order = self.max_order if self.max_order < self.truncation else -1
        options.spin = self.spin
        return options

    def _set_shapes(self, values: Shape) -> None:
        size = int((self.truncation + 1 - self.orders).sum())
        self._values = Space("values", values, self._real)
        complex_ = np.result_type(self._real, np.complex64)
        check = partial(require_triangle, weakref.proxy(self))
        self._spectral = Space("coefficients", (size,), complex_, check)

    def _repr(self, where: str) -> str:
        text = f"{type(self).__name__}({where}, {self.truncation}, convention={self.convention!r}"
        if self.max_order < self.truncation:
            text += f", max_order={self.max_order}"
        return text + (f", spin={self.spin})" if self.spin else ")")

    @property
    def orders(self) -> NDArray[np.int64]:
        """This rank's, ascending."""
        return np.array(self._core.orders(), np.int64)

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
        return self._down(self._core.synthesize, {"scalars": coefficients}, {"scalars": out})[0]

    def synthesize_adjoint(self, values: ArrayLike, *, out: Array | None = None) -> Array:
        """The adjoint under the plain sum over the points, and on coefficients under

        sum X(n,0) Z(n,0) + 2 Re sum_{m>0} X(n,m) conj Z(n,m).
        """
        call = self._core.synthesize_adjoint
        return self._up(call, {"scalars": values}, {"scalars": out}, adjoint=True)[0]

    def synthesize_wind(self, vorticity: ArrayLike, divergence: ArrayLike) -> tuple[Array, Array]:
        """The true u and v, without a factor cos(lat):

        (u, v) = k x grad psi + grad chi,  laplacian psi = vorticity,  laplacian chi = divergence.
        """
        return self._pair_down("wind", self._core.synthesize, vorticity, divergence)

    def synthesize_wind_adjoint(self, u: ArrayLike, v: ArrayLike) -> tuple[Array, Array]:
        """The adjoint, under the inner products of `synthesize_adjoint`, summed over the pair."""
        return self._pair_up("wind", self._core.synthesize_adjoint, u, v, adjoint=True)

    def synthesize_spin(self, e: ArrayLike, b: ArrayLike) -> tuple[Array, Array]:
        """The maps Q and U of the plan's spin s, from the gradient part E and the curl part B.

        In orthonormal coefficients, Q + iU = -sum (E + iB) sY(n,m), as in healpy and ducc0. Degrees
        below s are ignored on input, and zero on output.
        """
        return self._pair_down("spin", self._core.synthesize, e, b)

    def synthesize_spin_adjoint(self, q: ArrayLike, u: ArrayLike) -> tuple[Array, Array]:
        """The adjoint, under the inner products of `synthesize_adjoint`, summed over the pair."""
        return self._pair_up("spin", self._core.synthesize_adjoint, q, u, adjoint=True)

    @abstractmethod
    def _convert(self, to_orthonormal: bool, given: Array, out: Array) -> None:
        """Between the conventions. Each direction is its own adjoint."""

    def _converted(self, spectral: Sequence[Array], adjoint: bool = False) -> Sequence[Array]:
        """Coefficients for the library, which has only the convention "grib"."""
        if self.convention == "grib":
            return spectral
        copies = [np.empty(x.shape, x.dtype) for x in spectral]
        for given, copy in zip(spectral, copies, strict=True):
            self._convert(adjoint, given, copy)
        return copies

    def _down(
        self,
        call: Call,
        inputs: dict[str, ArrayLike],
        outs: dict[str, Array | None],
        adjoint: bool = False,
    ) -> list[Array]:
        def work(*rows: Array) -> None:
            spectral = self._converted(rows[: len(inputs)], adjoint)
            values = as_set(VALUES, list(outs), rows[len(inputs) :])
            call(as_set(SPECTRAL, list(inputs), spectral), values)

        given, results = list(inputs.values()), list(outs.values())
        return transform(work, self._spectral, given, self._values, results, self._comm)

    def _up(
        self,
        call: Call,
        inputs: dict[str, ArrayLike],
        outs: dict[str, Array | None],
        adjoint: bool = False,
    ) -> list[Array]:
        def work(*rows: Array) -> None:
            spectral = rows[len(inputs) :]
            values = as_set(VALUES, list(inputs), rows[: len(inputs)])
            call(values, as_set(SPECTRAL, list(outs), spectral))
            for result in spectral if self.convention == "orthonormal" else ():
                self._convert(not adjoint, result, result)

        given, results = list(inputs.values()), list(outs.values())
        return transform(work, self._values, given, self._spectral, results, self._comm)

    def _require(self, pair: Pair) -> None:
        if pair == "wind" and self.spin:
            raise Error(f"this plan is for spin {self.spin}: winds need one without a spin")
        if pair == "spin" and not self.spin:
            raise Error("this plan is for scalars and winds: make one with spin=1 or more")

    def _pair_down(
        self, pair: Pair, call: Call, first: ArrayLike, second: ArrayLike, adjoint: bool = False
    ) -> tuple[Array, Array]:
        self._require(pair)
        inputs = dict(zip(PAIRS[pair], (first, second), strict=True))
        u, v = self._down(call, inputs, {"u": None, "v": None}, adjoint)
        return u, v

    def _pair_up(
        self, pair: Pair, call: Call, u: ArrayLike, v: ArrayLike, adjoint: bool = False
    ) -> tuple[Array, Array]:
        self._require(pair)
        first, second = self._up(call, {"u": u, "v": v}, dict.fromkeys(PAIRS[pair]), adjoint)
        return first, second
