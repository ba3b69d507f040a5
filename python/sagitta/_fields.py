"""The fields of an xarray data set, their truncations, and the winds among them."""

import operator
from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import xarray as xr

from ._blocks import Points, Series
from ._core import Error
from ._layouts import Finder, Layout, with_complex_coefficients
from ._quantities import Wind, named_wind, off_grid, winds_among


def _as_dataset(data: xr.DataArray | xr.Dataset) -> tuple[xr.Dataset, Hashable]:
    """And the name that an array has there."""
    if isinstance(data, xr.Dataset):
        return with_complex_coefficients(data), None
    is_free = data.name is not None and data.name not in {*data.coords, *data.dims}
    name = data.name if is_free else "field"
    return with_complex_coefficients(data.to_dataset(name=name)), name


def _find_fields(data: xr.Dataset, finder: Finder) -> dict[Hashable, Layout]:
    if fields := finder.fields():
        return fields
    raise Error(
        f"nothing along {tuple(data.dims)} has a latitude and a longitude, a grid mapping of "
        "HEALPix, or a degree and an order: give the coordinates the units degrees_north and "
        "degrees_east, or use the data set that holds the grid mapping"
    )


class Fields:
    """And how they are to be transformed."""

    def __init__(
        self,
        data: xr.DataArray | xr.Dataset,
        truncation: int | None,
        wind: bool | tuple[Hashable, Hashable],
        least_squares: bool,
        radius: float | None,
    ) -> None:
        self.data, own = _as_dataset(data)
        self.variables = self.data.variables
        self.finder = Finder(self.data, least_squares, own)
        self.layouts = _find_fields(self.data, self.finder)
        self.truncation = None if truncation is None else operator.index(truncation)
        if self.truncation is not None and self.truncation < 0:
            raise Error(f"the truncation must be at least 0, not {truncation}")
        self._wind = wind
        self.least_squares = least_squares
        self.radius = radius

    def has_values(self, name: Hashable) -> bool:
        return isinstance(self.layouts[name].space, Points)

    def reach(self, name: Hashable) -> int:
        """The truncation for this field."""
        space = self.layouts[name].space
        if isinstance(space, Series):
            return space.reach if self.truncation is None else self.truncation
        if space.reach < 0:
            if self.truncation is None or not self.least_squares:
                raise Error(f"{name}: a regional grid needs a truncation and least_squares=True")
            return self.truncation
        highest = space.grid.max_truncation if space.grid._is_healpix else space.reach
        if (self.truncation or 0) > highest:
            raise Error(
                f"{name}: {space.grid.name} gives at most T{highest}, not T{self.truncation}"
            )
        return space.reach if self.truncation is None else self.truncation

    def share_truncation(self) -> int:
        """All results will lie along one dimension."""
        self.truncation = min(map(self.reach, self.layouts))
        return self.truncation

    def winds(self) -> list[Wind]:
        if isinstance(self._wind, bool):
            attributes = {name: self.variables[name].attrs for name in self.layouts}
            winds = winds_among(attributes) if self._wind else []
        elif isinstance(self._wind, str) or len(self._wind) != 2 or {*self._wind} - {*self.layouts}:
            raise Error(
                f"wind must be True, or two of the fields {list(self.layouts)}, not {self._wind!r}"
            )
        else:
            first = self._wind[0]
            winds = [
                named_wind(self._wind, self.variables[first].attrs, not self.has_values(first))
            ]
        # Coefficients of u and v may be of the wind times cos(latitude), as in GRIB, or not.
        return [x for x in winds if not x.is_vector or all(map(self.has_values, x.parts.values()))]

    def whole_winds(self) -> list[Wind]:
        winds = [wind for wind in self.winds() if len(wind.parts) == 2]
        if self._wind and not winds:
            raise self.no_wind("a wind needs u and v, or vo and d")
        return winds

    def no_wind(self, need: str) -> Error:
        return Error(
            f"{need}, in one data set, which has {list(self.layouts)}: "
            "name the pair with wind=, and give u and v as values"
        )

    def best(self, winds: list[Wind]) -> list[Wind]:
        """Of a wind in several forms: its coefficients, or else u and v."""

        def rank(wind: Wind) -> tuple[bool, bool]:
            return all(map(self.has_values, wind.parts.values())), not wind.is_vector

        return [x for x in winds if x is min((y for y in winds if y.family == x.family), key=rank)]

    def scalars(self, winds: list[Wind]) -> list[Hashable]:
        parts = {name for wind in winds for name in wind.parts.values()}
        return [name for name in self.layouts if name not in parts]


def layout_like(template: xr.DataArray | xr.Dataset) -> Layout:
    """That of its fields, or else of its coordinates."""
    data, own = _as_dataset(template)
    if not Finder(data, True, own).fields():
        own = "field"
        data = data.assign({own: (list(data.sizes), np.broadcast_to(0, list(data.sizes.values())))})
    finder = Finder(data, True, own)
    fields = _find_fields(data, finder)
    name, layout = next(iter(fields.items()))
    if len({x.dims for x in fields.values()}) > 1 or isinstance(layout.space, Series):
        raise Error("the data that give the grid must have values on one grid")
    variable = data.variables[name]
    others = {*off_grid(variable.attrs), "cell_measures", "grid_mapping"}
    attributes = {key: x for key, x in variable.attrs.items() if key not in others}
    frame = layout.frame
    if mapping := finder.mapping(variable):
        scalar = data[mapping].squeeze().variable
        frame = frame.drop_vars([mapping]).assign_coords({mapping: scalar})
        attributes["grid_mapping"] = mapping
    return replace(layout, frame=frame, attributes=attributes)
