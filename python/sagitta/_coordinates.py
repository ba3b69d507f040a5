"""What an array's own coordinates say of its points. It takes xarray's arrays as they come."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._core import Error

if TYPE_CHECKING:
    from ._sphere import SpherePlan
    from ._synthesis import _Synthesis

# In degrees. A file may round to two decimals.
_ROUNDING = 0.0101


def as_words(attributes: Mapping[Hashable, Any]) -> dict[str, str]:
    """Those that may say something of a grid, as text."""
    return {str(key): str(np.ravel(x)[0]) for key, x in attributes.items() if _is_single(x)}


def _is_single(value: object) -> bool:
    if isinstance(value, list | tuple | np.ndarray):
        return len(np.ravel(np.array(value, object))) == 1
    return isinstance(value, str | int | float | np.number)


def healpix_mapping(grid: _core.Grid) -> dict[Hashable, Any]:
    return {
        "grid_mapping_name": "healpix",
        "healpix_nside": _core.healpix_nside(sum(grid.ring_points())),
        "healpix_order": "nest" if grid.is_nested() else "ring",
    }


def require_triangle(plan: "_Synthesis", array: Any, axes: int) -> None:  # noqa: ANN401
    """Refuses coefficients whose coordinates put them in another order than the plan's."""
    for name, own in zip(("degree", "order"), plan.degrees_and_orders(), strict=True):
        is_stated = name in array.coords and array[name].dims == array.dims[-axes:]
        if is_stated and (array[name].values != own).any():
            raise Error(
                f"the array's {name}s are not those of the plan: sort it by order, and then by "
                "degree, as its .sagitta.truncate does"
            )


def require_order(plan: "SpherePlan", array: Any, axes: int) -> None:  # noqa: ANN401
    """Refuses an array whose coordinates put the points of its last `axes` elsewhere."""
    grid = plan.grid._core
    advice = "reorder it, or let sagitta.xarray do that; its .values would be taken as they are"
    dims = array.dims[array.ndim - axes :]
    sizes = {dim: array.sizes[dim] for dim in dims}
    described = [(name, x.variable, as_words(x.attrs)) for name, x in array.coords.items()]
    for k, what in enumerate(("latitudes", "longitudes")):
        stated = [
            x.set_dims(sizes).values * (180 / np.pi if words.get("units", "")[:3] == "rad" else 1)
            for name, x, words in described
            if x.dtype.kind in "iuf" and {*x.dims} <= {*dims}
            if _core.likelihoods(str(name), words, x.ndim)[k] > 1
        ]
        if not stated:
            continue
        own = plan.grid.coordinates()[k].take(plan.points).reshape(stated[0].shape)
        misplaced = [~(abs((angles - own + 180) % 360 - 180) <= _ROUNDING) for angles in stated]
        if all(map(np.any, misplaced)):
            first = misplaced[0].argmax()
            raise Error(
                f"the array's {what} are not those of {grid.name()}: it has "
                f"{stated[0].flat[first]:g} where the grid has {own.flat[first]:g}; {advice}"
            )

    if grid.latitude_kind() == _core.Latitudes.healpix:
        statements = [as_words(healpix_mapping(grid)), as_words(array.attrs)]
        statements += [words for _, _, words in described]
        try:
            _core.PointOrder.healpix(statements, sum(grid.ring_points()), np.empty(0), [], "")
        except Error as error:
            raise Error(f"the array contradicts {grid.name()}: {error}; {advice}") from None
