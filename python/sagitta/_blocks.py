"""What sagitta.xarray does to one block of fields. All of it can be sent to another process."""

import math
import threading
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from . import _core
from ._arrays import Array, Shape
from ._core import Error
from ._grid import Grid
from ._sphere import SpherePlan, _usual_truncation

# Enough to fill the SIMD lanes, and few enough that a large block is never copied whole.
_BATCH = 32

_planning = threading.Lock()


@lru_cache(maxsize=8)
def _cached_plan(grid: Grid, truncation: int, radius: float, threads: int) -> SpherePlan:
    return SpherePlan(grid, truncation, radius=radius, threads=threads)


@lru_cache(maxsize=8)
def _resampler(grid: Grid, latitudes: tuple[float, ...], first: float, to: Grid) -> _core.Resampler:
    return _core.Resampler(grid._core, latitudes, first, to._core)


def degrees_and_orders(truncation: int) -> tuple[Array, Array]:
    orders, degrees = np.triu_indices(truncation + 1)
    return degrees, orders


@dataclass(frozen=True, eq=False)
class Series:
    """Coefficients of these degrees and orders, in any order. All others are 0."""

    degrees: Array
    orders: Array

    @property
    def shape(self) -> Shape:
        return self.degrees.shape

    @property
    def reach(self) -> int:
        return int(self.degrees.max())

    def triangle(self, rows: Array, truncation: int) -> Array:
        kept = self.degrees <= truncation
        n, m = self.degrees[kept], self.orders[kept]
        result = np.zeros((len(rows), (truncation + 1) * (truncation + 2) // 2), complex)
        result[:, m * (2 * truncation + 1 - m) // 2 + n] = rows[:, kept]
        return result


@dataclass(frozen=True, eq=False)
class Points:
    """Values on a grid, as an array stores them."""

    grid: Grid
    shape: Shape
    reach: int
    """The truncation that analysis gives by default, or -1."""
    places: Array | None = None
    """The grid's point for each stored one, unless they are in its order."""
    first_longitude: float = 0.0
    """What is left of it once whole steps are in `places`."""
    latitudes: tuple[float, ...] = ()
    """The array's own rings, if it lacks a pole of the grid, adds one, or has moved that ring."""

    @classmethod
    def of(cls, grid: Grid, places: Array | None = None) -> "Points":
        reach = -1 if grid.max_truncation < 0 else _usual_truncation(grid)
        return cls(grid, grid.shape, reach, places)

    @property
    def rings(self) -> Grid:
        return (
            Grid.from_latitudes(self.latitudes, self.grid.shape[1]) if self.latitudes else self.grid
        )

    def arranged(self, rows: Array, like: "Points", is_component: bool) -> Array:
        """On the grid of `like`, from its first longitude."""
        if self.places is not None:
            # The last assignment stays, so a repeated column is taken from its first place.
            stored = np.empty(self.places.max() + 1, np.intp)
            stored[self.places[::-1]] = np.arange(len(self.places))[::-1]
            rows = rows.take(stored, axis=1)
        shift = self.first_longitude - like.first_longitude
        if not self.latitudes and self.grid == like.grid and shift == 0:
            return rows
        resampler = _resampler(self.grid, self.latitudes, shift, like.grid)
        results = np.empty((len(rows), math.prod(like.grid.shape)))
        for row, result in zip(np.ascontiguousarray(rows), results, strict=True):
            resampler.apply(is_component, row, result)
        return results

    def stored(self, values: Array) -> Array:
        rows = values.reshape(len(values), -1)
        return rows if self.places is None else rows.take(self.places, axis=1)


@dataclass(frozen=True)
class Synthesis:
    """The series' values, or those of its diagnostics."""

    points: Points
    diagnostics: Sequence[str] = ()
    arguments: Sequence[str] = ()
    """What the coefficients are to SpherePlan.derive."""
    omega: float = 0.0


@dataclass(frozen=True)
class Powers:
    """By degree: a scalar's mean square, or a wind's kinetic energy and its two parts."""


@dataclass(frozen=True)
class Job:
    """Takes a scalar, or the two halves of a wind, to coefficients, and those to the goal."""

    names: Sequence[str]
    sources: Sequence[Points | Series]
    scales: Sequence[float]
    is_vector: bool
    truncation: int
    radius: float
    least_squares: bool
    goal: Synthesis | Powers | None
    dtype: type
    threads: int

    @property
    def results(self) -> int:
        if isinstance(self.goal, Synthesis):
            return len(self.goal.diagnostics) or 1
        return 3 if self.goal and len(self.sources) == 2 else len(self.sources)

    @property
    def shape(self) -> Shape:
        if isinstance(self.goal, Synthesis):
            return self.goal.points.shape
        return (self.truncation + 1,) if self.goal else (math.comb(self.truncation + 2, 2),)

    def __call__(self, *blocks: Array) -> Array | tuple[Array, ...]:
        pairs = list(zip(blocks, self.sources, strict=True))
        leading = np.broadcast_shapes(*(x.shape[: x.ndim - len(s.shape)] for x, s in pairs))
        count = math.prod(leading)
        fields = [np.broadcast_to(x, leading + s.shape).reshape(count, *s.shape) for x, s in pairs]
        results: list[Array] = [
            np.empty((count, math.prod(self.shape)), self.dtype) for _ in range(self.results)
        ]
        for first in range(0, count, _BATCH):
            batch = slice(first, first + _BATCH)
            rows, is_missing = self._rows([x[batch] for x in fields])
            for result, done in zip(results, self._finish(self._coefficients(rows)), strict=True):
                result[batch] = done
                result[batch][is_missing] = np.nan
        shaped = tuple(result.reshape(leading + self.shape) for result in results)
        return shaped if len(shaped) > 1 else shaped[0]

    def _rows(self, fields: list[Array]) -> tuple[list[Array], Array]:
        """In double precision, and which fields are missing altogether."""
        all_rows, is_missing = [], np.zeros(len(fields[0]), bool)
        for name, given, scale in zip(self.names, fields, self.scales, strict=True):
            rows = np.multiply(given, scale, dtype=np.result_type(given, float), order="C")
            rows = rows.reshape(len(given), -1)
            if not np.isfinite(rows).all():
                is_empty = np.isnan(rows).all(axis=1)
                rows[is_empty] = 0
                is_missing |= is_empty
                if gaps := np.count_nonzero(~np.isfinite(rows), axis=1).max():
                    raise Error(
                        f"{name}: {gaps} of a field's {rows.shape[1]} numbers are NaN or infinite, "
                        "which a transform would spread everywhere: fill them first"
                    )
            all_rows.append(rows)
        return all_rows, is_missing

    def _plan(self, grid: Grid) -> SpherePlan:
        with _planning:  # or each thread would build its own
            return _cached_plan(grid, self.truncation, self.radius, self.threads)

    def _turned(self, coefficients: Array, eastwards: float) -> Array:
        if eastwards == 0:
            return coefficients
        orders = degrees_and_orders(self.truncation)[1]
        turned: Array = coefficients * np.exp(-1j * np.radians(eastwards) * orders)
        return turned

    def _coefficients(self, rows: list[Array]) -> list[Array]:
        pairs = list(zip(self.sources, rows, strict=True))
        if not self.is_vector:
            return [
                s.triangle(x, self.truncation)
                if isinstance(s, Series)
                else self._analyze(s, [s.arranged(x, s, False)])[0]
                for s, x in pairs
            ]
        # A staggered v is taken to the points of u.
        of_u, of_v = self.sources
        assert isinstance(of_u, Points) and isinstance(of_v, Points)
        values = [of_u.arranged(rows[0], of_u, True), of_v.arranged(rows[1], of_u, True)]
        return self._analyze(of_u, values)

    def _analyze(self, points: Points, values: list[Array]) -> list[Array]:
        plan = self._plan(points.grid)
        results: Sequence[Array]
        if not self.least_squares:
            results = plan.analyze_wind(*values) if self.is_vector else [plan.analyze(values[0])]
        else:
            if self.is_vector:
                *results, fit = plan.least_squares_wind(*values)
            else:
                *results, fit = plan.least_squares(values[0])
            if not fit.converged.all():
                warnings.warn(
                    f"{self.names[0]}: least squares have not converged at T{self.truncation} "
                    f"in {fit.iterations.max()} iterations",
                    RuntimeWarning,
                    stacklevel=1,
                )
        return [self._turned(x, points.first_longitude) for x in results]

    def _finish(self, coefficients: list[Array]) -> list[Array]:
        goal = self.goal
        if not isinstance(goal, Synthesis):
            return self._powers(coefficients) if goal else coefficients
        plan = self._plan(goal.points.rings)
        turned = [self._turned(x, -goal.points.first_longitude) for x in coefficients]
        if not goal.diagnostics:
            return [goal.points.stored(plan.synthesize(turned[0]))]
        given = dict(zip(goal.arguments, turned, strict=True))
        values = plan.derive(goal.diagnostics, omega=goal.omega, **given)
        return [goal.points.stored(values[name]) for name in goal.diagnostics]

    def _powers(self, coefficients: list[Array]) -> list[Array]:
        # A plan has these too, but coefficients should need no grid.
        degrees = self.truncation + 1
        x = np.array(coefficients)
        powers = x[..., :degrees].real ** 2
        for m in range(1, degrees):
            first = m * (2 * degrees + 1 - m) // 2
            powers[..., m:] += 2 * abs(x[..., first : first + degrees - m]) ** 2
        if len(powers) == 1:
            return [powers[0]]
        n = np.arange(1, degrees)
        powers *= np.append(0, self.radius**2 / (2 * n * (n + 1)))
        return [powers[0] + powers[1], powers[0], powers[1]]
