"""Where the fields of an xarray data set lie, and the coordinates that results get."""

import json
import math
import zlib
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from . import _core
from ._arrays import Array
from ._blocks import Points, Series, degrees_and_orders
from ._coordinates import as_words, healpix_mapping
from ._core import Error
from ._grid import Grid
from ._quantities import Attributes

Dims = tuple[Hashable, ...]

# Coefficients carry the variables of their grid in the attributes of this scalar coordinate, which
# outlasts selections, arithmetic and files. Each names its own former dimensions in SOURCE_DIMS.
SOURCE_GRID = "source_grid"
SOURCE_DIMS = "source_dims"

_NAMES_OF_CELLS = {"cell", "cells", "ncells", "cell_ids", "value", "values", "healpix_index"}
_NAMES_OF_CELLS |= {"pix", "npix", "pixel", "pixels"}
_RING_POINTS = "sagitta_ring_points"
_OF_RINGS = ("CDI_grid_latitudes", "CDI_grid_reduced_points", _RING_POINTS)


@dataclass(frozen=True, eq=False)
class Layout:
    """The dimensions that one field fills, and what its numbers are."""

    dims: Dims
    space: Points | Series
    frame: xr.Dataset
    """The variables that describe it."""
    attributes: Attributes = field(default_factory=dict)
    """What a field that moves here must say of it."""


def _stated(variable: xr.Variable, key: str) -> str:
    """Decoding moves some attributes to the encoding."""
    return str(variable.attrs.get(key) or variable.encoding.get(key) or "")


class Finder:
    """Recognises the fields of a data set. `own` is a variable that cannot be a coordinate."""

    def __init__(self, data: xr.Dataset, takes_any_rings: bool, own: Hashable = None) -> None:
        self._data = data
        self._variables = data.variables
        self._takes_any_rings = takes_any_rings
        self._own = own
        self._known: dict[object, Layout] = {}
        self._bounds = {_stated(x, "bounds") for x in self._variables.values()}
        self._mappings = {_stated(x, "grid_mapping") for x in self._variables.values()} - {own}
        scores = {
            name: _core.likelihoods(str(name), as_words(x.attrs), x.ndim)
            for name, x in self._variables.items()
            if x.dtype.kind in "iuf" and name not in self._bounds and name != own
        }
        self._latitudes, self._longitudes = (
            sorted((x for x in scores if scores[x][k]), key=lambda x: -scores[x][k]) for k in (0, 1)
        )

    def fields(self) -> dict[Hashable, Layout]:
        found = {}
        for name in self._data.data_vars:
            variable = self._variables[name]
            # A mask among a data set's fields is none of them.
            kinds = "biufc" if name == self._own else "iufc"
            if variable.dtype.kind not in kinds or self._describes(name) or name in self._mappings:
                continue
            try:
                if layout := self.of_coefficients(variable) or self.of_values(variable):
                    found[name] = layout
            except Error as error:
                raise Error(f"{name}: {error}") from None
        return found

    def _describes(self, name: Hashable) -> bool:
        is_index = self._variables[name].attrs.get("standard_name") == "healpix_index"
        return is_index or name in {*self._bounds, *self._latitudes, *self._longitudes}

    def of_coefficients(self, variable: xr.Variable) -> Layout | None:
        n, m = (self._variables.get(name) for name in ("degree", "order"))
        if (
            n is None
            or m is None
            or n.ndim != 1
            or n.dims != m.dims
            or n.dims[0] not in variable.dims
        ):
            return None
        if "series" not in self._known:
            degrees, orders = n.values.astype(np.int64), m.values.astype(np.int64)
            places = degrees * (degrees + 1) // 2 + orders
            is_whole = (degrees == n.values) & (orders == m.values)
            if n.size == 0 or not (is_whole & (orders >= 0) & (orders <= degrees)).all():
                raise Error("coefficients need whole numbers with 0 <= order <= degree")
            if np.bincount(places).max() > 1:
                raise Error("a degree and an order occur together more than once")
            self._known["series"] = Layout(n.dims, Series(degrees, orders), xr.Dataset())
        return self._known["series"]

    def of_values(self, variable: xr.Variable) -> Layout | None:
        """It reads only the variable's dimensions and attributes."""
        pair = self._coordinates(variable)
        mapping = self.mapping(variable)
        rings = tuple(x for key in _OF_RINGS if (x := _stated(variable, key)) in self._variables)
        is_reduced = len(rings) == 2
        statements = [
            as_words(x.attrs) for x in (variable, self._variables.get(mapping)) if x is not None
        ]
        statements = [words for words in statements if _core.names_healpix(words)]
        has_axes = pair and self._variables[pair[0]].dims != self._variables[pair[1]].dims
        # A tool that interpolates to two axes may leave HEALPix's attributes behind.
        cells = None if has_axes else self._cells(variable, bool(statements))

        if cells is not None:
            dims: Dims = (cells,)
        elif pair:
            dims = tuple(dict.fromkeys(d for name in pair for d in self._variables[name].dims))
        elif is_reduced:
            dims = (max(variable.dims, key=lambda dim: variable.sizes[dim]),)
        else:
            return None

        key = (dims, pair, mapping, rings, repr(statements))
        if key not in self._known:
            angles = [
                self._angles(name, dims)
                for name in pair
                if {*self._variables[name].dims} <= {*dims}
            ]
            words = as_words(self._variables[mapping].attrs) if mapping else {}
            if cells is not None:
                order = self._on_healpix(cells, statements, angles)
            elif not pair:
                latitudes, lengths = (self._variables[name].values for name in rings)
                order = _core.PointOrder.reduced(latitudes.tolist(), lengths.astype(int).tolist())
            elif _stated(variable, _RING_POINTS) in rings and len(dims) == 1:
                lengths = _doubles(self._variables[rings[-1]])
                order = _core.PointOrder.listed_rings(angles[0], angles[1], lengths)
            else:
                order = _core.PointOrder.of(angles[0], angles[1], words, self._takes_any_rings)
            points = _points(order, tuple(variable.sizes[dim] for dim in dims))
            self._known[key] = Layout(dims, points, self._frame(dims, rings, mapping))
        return self._known[key]

    def mapping(self, variable: xr.Variable) -> Hashable | None:
        """The variable that its grid_mapping names, or else the only one of HEALPix."""
        if words := _stated(variable, "grid_mapping").replace(":", " ").split():
            return words[0] if words[0] in self._variables else None
        found = [
            name
            for name, x in self._variables.items()
            if x.size == 1 and _core.names_healpix(as_words(x.attrs))
        ]
        has_cells = any(str(dim).lower() in _NAMES_OF_CELLS for dim in variable.dims)
        return found[0] if len(found) == 1 and has_cells else None

    def radius(self, variable: xr.Variable) -> float | None:
        mapping = self._variables.get(self.mapping(variable), variable)
        return _core.mapping_radius(as_words(mapping.attrs | variable.attrs))

    def _coordinates(self, variable: xr.Variable) -> Dims:
        """Its latitude and longitude, if it has any. Those that it names come first."""
        named = _stated(variable, "coordinates").split()

        def along(names: list[Hashable]) -> Iterable[tuple[Hashable, list[int]]]:
            for name in sorted(names, key=lambda name: name not in named):
                if {*(dims := self._variables[name].dims)} <= {*variable.dims}:
                    yield name, [variable.dims.index(dim) for dim in dims]

        for latitude, north in along(self._latitudes):
            for longitude, east in along(self._longitudes):
                if latitude != longitude and _core.places_points(north, east):
                    return latitude, longitude
        return ()

    def _angles(self, name: Hashable, dims: Dims) -> _core.Angles:
        x = self._variables[name]
        along = [dims.index(dim) for dim in x.dims]
        return _core.Angles(str(name), as_words(x.attrs), along, x.shape, _doubles(x))

    def _indices(self, dim: Hashable) -> tuple[xr.Variable | None, bool]:
        """The numbers of HEALPix's cells along it, and whether they say that they are."""
        along = {
            k: x for k, x in self._variables.items() if x.dims == (dim,) and x.dtype.kind in "iuf"
        }
        for name, x in along.items():
            is_index = "healpix_index" in (name, x.attrs.get("standard_name"))
            says = name in (dim, "cell_ids") and _core.names_healpix(as_words(x.attrs))
            if x.size > 1 and (is_index or says):
                return x, True
        return along.get("cell_ids", along.get(dim)), False

    def _cells(self, variable: xr.Variable, is_stated: bool) -> Hashable | None:
        for dim in variable.dims:
            if self._indices(dim)[1] or (is_stated and str(dim).lower() in _NAMES_OF_CELLS):
                return dim
        # A mean over the cells keeps their attributes, and twelve months are no grid.
        sizes = self._data.sizes
        fitting = [dim for dim in sizes if sizes[dim] > 12 and _core.healpix_nside(sizes[dim])]
        longest = max(fitting, key=lambda dim: sizes[dim], default=None)
        return longest if is_stated and longest in variable.dims else None

    def _on_healpix(
        self, dim: Hashable, statements: list[dict[str, str]], angles: list[_core.Angles]
    ) -> _core.PointOrder:
        indices, is_stated = self._indices(dim)
        numbers = np.empty(0)
        if indices is not None:
            statements = [*statements, as_words(indices.attrs)]
            # A plain coordinate may count from 1. In order, it says nothing.
            if is_stated or (np.diff(_doubles(indices)) < 0).any():
                numbers = _doubles(indices)
        advice = '; give its grid mapping the attribute healpix_order, "ring" or "nest"'
        angles = angles if len(angles) == 2 else []
        return _core.PointOrder.healpix(statements, self._data.sizes[dim], numbers, angles, advice)

    def _frame(self, dims: Dims, rings: Dims, mapping: Hashable) -> xr.Dataset:
        """What lies along the grid alone, but for fields, with its bounds and the grid mapping."""
        own = {*dims, *(dim for name in rings for dim in self._variables[name].dims)}
        names = [
            name
            for name, x in self._variables.items()
            if x.dims and {*x.dims} <= own
            if name in self._data.coords or self._describes(name) or not {*dims} <= {*x.dims}
        ]
        names += [mapping, *(_stated(self._variables[name], "bounds") for name in names)]
        return self._data.drop_vars([name for name in self._variables if name not in names])


def _doubles(variable: xr.Variable) -> Array:
    return np.ascontiguousarray(variable.values, np.float64).ravel()


def _points(order: _core.PointOrder, shape: tuple[int, ...]) -> Points:
    if order.size() != math.prod(shape):
        raise Error("the reduced grid is regional: its rings and its points do not agree")
    places = None
    if not order.is_plain():
        order.places(places := np.empty(order.size(), np.int64))
    first, latitudes = order.first_longitude(), tuple(order.altered_latitudes())
    return Points(Grid._of(order.grid()), shape, order.usual_truncation(), places, first, latitudes)


def with_complex_coefficients(data: xr.Dataset) -> xr.Dataset:
    """From the layout of CDO and of the command, whose last dimension holds the two parts."""
    for name in list(data.data_vars):
        x = data.variables[name]
        if "spectral" not in (x.attrs.get("CDI_grid_type"), x.attrs.get("grid_type")):
            continue
        count = x.shape[-2] if x.ndim > 1 and x.shape[-1] == 2 else 0
        truncation = (math.isqrt(8 * count + 1) - 3) // 2
        if count == 0 or math.comb(truncation + 2, 2) != count:
            raise Error(f"{name}: the shape {x.shape} does not end with (T+1)(T+2)/2 and 2")
        attributes = {k: v for k, v in x.attrs.items() if k not in ("CDI_grid_type", "grid_type")}
        both = xr.Variable(x.dims[:-1], (x[..., 0] + 1j * x[..., 1]).data, attributes)
        data = data.assign({name: both}).assign_coords(
            series_layout(truncation, x.dims[-2]).frame.coords
        )
    return data


def series_layout(truncation: int, dim: Hashable = "coefficient") -> Layout:
    degrees, orders = degrees_and_orders(truncation)
    # They have no attributes, which a product with a filter would inherit.
    coordinates = {"degree": (dim, degrees), "order": (dim, orders)}
    return Layout((dim,), Series(degrees, orders), xr.Dataset(coords=coordinates))


def grid_layout(grid: Grid, like: Layout | None = None) -> Layout:
    """On a grid with two axes, it keeps the names and directions of those of `like`."""
    if grid._is_healpix:
        frame = xr.Dataset(coords={"crs": ((), 0, healpix_mapping(grid._core))})
        return Layout(("cell",), Points.of(grid), frame, {"grid_mapping": "crs"})

    latitudes, longitudes = grid.coordinates()
    north: Attributes = {"standard_name": "latitude", "units": "degrees_north"}
    east: Attributes = {"standard_name": "longitude", "units": "degrees_east"}
    if latitudes.ndim == 1 or (longitudes != longitudes[0]).any():
        points = {
            "lat": ("point", latitudes.ravel(), north),
            "lon": ("point", longitudes.ravel(), east),
        }
        space = Points(grid, (latitudes.size,), Points.of(grid).reach)
        return Layout(("point",), space, xr.Dataset(coords=points))

    dims: Dims = ("lat", "lon")
    rows, columns = np.arange(grid.shape[0]), np.arange(grid.shape[1])
    latitudes, longitudes = latitudes[:, 0], longitudes[0]
    if like and len(like.dims) == 2 and all(dim in like.frame.coords for dim in like.dims):
        dims = like.dims
        of_rows, of_columns = (like.frame.variables[dim].values for dim in dims)
        if grid._core.latitude_kind() != _core.Latitudes.given:
            rows = rows[::-1] if of_rows[0] < of_rows[-1] else rows
            if of_columns.min() < -np.ptp(of_columns) / 4:
                longitudes = np.where(longitudes < 180, longitudes, longitudes - 360)
            westwards = np.median(np.diff(of_columns)) < 0 if len(of_columns) > 2 else False
            columns = np.argsort(-longitudes if westwards else longitudes)
    places = np.add.outer(rows * len(columns), columns).ravel()
    axes = {
        dims[0]: (dims[0], latitudes[rows], north),
        dims[1]: (dims[1], longitudes[columns], east),
    }
    space = Points.of(grid, places if (np.diff(places) < 0).any() else None)
    return Layout(dims, space, xr.Dataset(coords=axes))


def packed(layouts: Iterable[Layout], dims: Dims) -> xr.Variable:
    """Their frames as one scalar. `dims` are those of a field that no longer names its own."""
    outline: dict[str, Any] = {"dims": dims, "sizes": {}, "variables": {}}
    attributes: dict[str, Any] = {}
    names, checksum = [], 0
    for layout in dict.fromkeys(layouts):
        assert isinstance(layout.space, Points)
        names.append(layout.space.grid.name)
        outline["sizes"] |= zip(layout.dims, layout.space.shape, strict=True)
        for name, x in layout.frame.variables.items():
            if x.dtype.kind in "iuf":
                outline["variables"][name] = (
                    x.dims,
                    x.shape,
                    x.dtype.str,
                    name in layout.frame.coords,
                )
                attributes[f"{name}"] = values = x.values.ravel()
                attributes |= {f"{name}.{key}": value for key, value in x.attrs.items()}
                checksum = zlib.crc32(values.tobytes(), checksum)
    # With this value, xarray does not take the coordinates of two grids for the same.
    value = f"{' and '.join(names)} {checksum:08x}"
    return xr.Variable((), value, attributes | {"outline": json.dumps(outline)})


def unpacked(
    data: xr.Dataset, variable: xr.Variable, is_needed: bool
) -> tuple[xr.Dataset, xr.Variable] | None:
    """The variables of the grid that coefficients came from, and a stand-in for their field."""
    if SOURCE_GRID not in data.variables or "outline" not in data.variables[SOURCE_GRID].attrs:
        return None
    source = data.variables[SOURCE_GRID]
    outline = json.loads(source.attrs["outline"])
    dims = json.loads(variable.attrs.get(SOURCE_DIMS, "[]"))
    # It may have been merged with coefficients from the same points under other names.
    if outline["sizes"].keys().isdisjoint(dims):
        dims = outline["dims"]
    if not dims or len(np.unique(source.values)) > 1:
        if is_needed:
            raise Error("the coefficients come from several grids: give synthesize one")
        return None
    frame = data.drop_vars([name for name, x in data.variables.items() if x.size != 1])
    for name, (along, shape, dtype, is_coordinate) in outline["variables"].items():
        own = _prefixed(f"{name}.", source.attrs)
        x = xr.Variable(along, np.asarray(source.attrs[name], dtype).reshape(shape), own)
        frame = frame.assign_coords({name: x}) if is_coordinate else frame.assign({name: x})
    empty = np.broadcast_to(0, [outline["sizes"].get(dim, 1) for dim in dims])
    stand_in = xr.Variable(dims, empty, variable.attrs, variable.encoding)
    horizontal = stand_in.isel({dim: 0 for dim in dims if dim not in outline["sizes"]})
    return frame.assign({SOURCE_DIMS: horizontal}), stand_in


def _prefixed(prefix: str, attributes: Mapping[str, Any]) -> Attributes:
    return {k.removeprefix(prefix): x for k, x in attributes.items() if k.startswith(prefix)}
