from collections.abc import Iterable
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._options import choose


class Grid:
    """Rings of equally spaced points, from north to south and eastwards from longitude 0.

    Its name is F<N>, O<N> or N<N> for ECMWF's full, octahedral and classic Gaussian grids. With R
    rings of L points it is gauss:<R>x<L>, latlon:<R>x<L> (with the poles) or centred:<R>x<L>
    (half a step from them).
    """

    def __init__(self, name: str) -> None:
        self._core = _core.Grid.parse(name)

    @classmethod
    def from_rings(
        cls,
        ring_points: Iterable[int],
        latitudes: Literal["gaussian", "centred", "with_poles"] = "gaussian",
    ) -> "Grid":
        """One ring for each count of points, as in GRIB's `pl`."""
        grid = cls.__new__(cls)
        grid._core = _core.Grid(choose("latitudes", _core.Latitudes, latitudes), list(ring_points))
        return grid

    def __repr__(self) -> str:
        return f"Grid({self.name!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Grid) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return (self._core.latitude_kind(), *self._core.ring_points())

    @property
    def name(self) -> str:
        return self._core.name()

    @property
    def ring_points(self) -> NDArray[np.int64]:
        return np.array(self._core.ring_points())

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a field: (rings, points on a ring), or on a reduced grid (points,)."""
        points = self._core.ring_points()
        return (len(points), points[0]) if len(set(points)) == 1 else (sum(points),)

    @property
    def max_truncation(self) -> int:
        """The highest that analysis can give. Synthesis takes any."""
        return self._core.max_truncation()

    @property
    def latitudes(self) -> NDArray[np.float64]:
        """Of each ring, in degrees north."""
        return np.array(self._core.latitudes())

    @property
    def weights(self) -> NDArray[np.float64]:
        """Each ring's share of the global mean. They sum to 1."""
        return np.array(self._core.weights())

    def coordinates(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The latitude and the longitude of each point, in degrees and in a field's shape."""
        points = self.ring_points
        longitudes = np.concatenate([np.arange(count) * 360 / count for count in points])
        return np.repeat(self.latitudes, points).reshape(self.shape), longitudes.reshape(self.shape)
