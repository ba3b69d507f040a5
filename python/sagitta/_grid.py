from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import broadcast
from ._core import Error
from ._options import choose


class Grid:
    """Rings of equally spaced points.

    Its name is F<N>, O<N> or N<N> for ECMWF's full, octahedral and classic Gaussian grids. With R
    rings of L points it is gauss:<R>x<L>, latlon:<R>x<L> (with the poles) or centred:<R>x<L>
    (half a step from them). All these run from north to south, and eastwards from longitude 0.
    HEALPix is H<nside> in ring order, and H<nside>:nested.
    """

    def __init__(self, name: str) -> None:
        self._core = _core.Grid.parse(name)

    @classmethod
    def _of(cls, core: _core.Grid) -> "Grid":
        grid = cls.__new__(cls)
        grid._core = core
        return grid

    @classmethod
    def from_rings(
        cls,
        ring_points: Iterable[int],
        latitudes: Literal["gaussian", "centred", "with_poles"] = "gaussian",
    ) -> "Grid":
        """One ring for each count of points, as in GRIB's `pl`."""
        kind = choose("latitudes", _core.Latitudes, latitudes)
        return cls._of(_core.Grid(kind, list(ring_points)))

    @classmethod
    def from_latitudes(
        cls,
        latitudes: ArrayLike,
        ring_points: ArrayLike,
        first_longitudes: ArrayLike = 0,
        steps: ArrayLike = 0,
    ) -> "Grid":
        """Any rings, in any order. Each argument is one number, or has one for each ring.

        A ring's points lie a step apart, from its first longitude eastwards. With a step of 0 they
        go round once. Angles are in degrees, and a step must be a simple fraction of a turn.
        """
        columns = broadcast(
            latitudes=(latitudes, np.float64),
            ring_points=(ring_points, np.int64),
            first_longitudes=(first_longitudes, np.float64),
            steps=(steps, np.float64),
        )
        if columns[0].ndim > 1:
            raise Error(f"the rings must lie along one axis, not in the shape {columns[0].shape}")
        rings = zip(*(column.ravel().tolist() for column in columns), strict=True)
        return cls._of(_core.Grid.of_rings(list(rings)))

    @classmethod
    def window(cls, step: float, north: float, west: float, south: float, east: float) -> "Grid":
        """A regular grid from its north-western corner, as far as the other edges and with them.

        Angles are in degrees. An eastern edge below the western one is a turn further on.
        """
        return cls._of(_core.Grid.window(step, north, west, south, east))

    def __repr__(self) -> str:
        is_description = " " in self.name
        return f"<Grid: {self.name}>" if is_description else f"Grid({self.name!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Grid) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(self.__getstate__())

    def __getstate__(self) -> tuple[str, Any]:
        kind = self._core.latitude_kind().name
        if kind == "healpix":
            return kind, self.name
        return kind, tuple(self._core.ring_list() if kind == "given" else self._core.ring_points())

    def __setstate__(self, state: tuple[str, Any]) -> None:
        kind, rest = state
        if kind == "healpix":
            self._core = _core.Grid.parse(rest)
        elif kind == "given":
            self._core = _core.Grid.of_rings(rest)
        else:
            self._core = _core.Grid(_core.Latitudes[kind], rest)

    @property
    def _is_healpix(self) -> bool:
        return self._core.latitude_kind() == _core.Latitudes.healpix

    @property
    def name(self) -> str:
        """That which `Grid` takes, or a description if the grid has none."""
        return self._core.name()

    @property
    def is_nested(self) -> bool:
        """Whether the points are in HEALPix's nested order, and not along the rings."""
        return self._core.is_nested()

    @property
    def ring_points(self) -> NDArray[np.int64]:
        return np.array(self._core.ring_points())

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a field: (rings, points on a ring), or on HEALPix and reduced grids (points,)."""
        points = self._core.ring_points()
        is_flat = self._is_healpix or len(set(points)) > 1
        return (sum(points),) if is_flat else (len(points), points[0])

    @property
    def max_truncation(self) -> int:
        """The highest that analysis can give, or -1 on a regional grid. Synthesis takes any."""
        return self._core.max_truncation()

    @property
    def latitudes(self) -> NDArray[np.float64]:
        """Of each ring, in degrees north."""
        return np.array(self._core.latitudes())

    @property
    def first_longitudes(self) -> NDArray[np.float64]:
        """Of each ring, in degrees east."""
        return np.array([first for _, _, first, _ in self._core.ring_list()])

    @property
    def steps(self) -> NDArray[np.float64]:
        """On each ring, the degrees from one point to the next."""
        return np.array([step or 360 / points for _, points, _, step in self._core.ring_list()])

    @property
    def weights(self) -> NDArray[np.float64]:
        """Each ring's share of the mean over the grid. They sum to 1."""
        return np.array(self._core.weights())

    def coordinates(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The latitude and the longitude of each point, in degrees and in a field's shape."""
        both = np.empty((2, *self.shape))
        self._core.locations(both.reshape(2, -1))
        return both[0], both[1]
