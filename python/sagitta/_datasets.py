"""From the fields of an xarray data set to jobs on their blocks, and back to a data set."""

import json
import operator
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from . import _core
from ._arrays import Array
from ._blocks import Job, Points, Powers, Series, Synthesis
from ._core import Error
from ._grid import Grid
from ._layouts import (
    SOURCE_DIMS,
    SOURCE_GRID,
    Dims,
    Finder,
    Layout,
    grid_layout,
    packed,
    series_layout,
    unpacked,
    with_complex_coefficients,
)
from ._quantities import Wind, derived, named_wind, off_grid, to_si, transformed, winds_among

Target = Grid | str | xr.DataArray | xr.Dataset

_EARTH_RADIUS = 6371229.0
_ARGUMENTS = {"scalar": "scalar", "u": "vorticity", "v": "divergence"}
_ARGUMENTS |= {"vo": "vorticity", "d": "divergence"}


@dataclass(frozen=True)
class _Task:
    inputs: dict[str, Hashable]
    """The names of a "scalar", or of a wind's parts, by their roles."""
    results: dict[Hashable, str]
    """Their names, and what each is. One that is "" is the same quantity as its input."""
    target: Layout
    goal: Synthesis | Powers | None = None
    is_new_grid: bool = False
    order: Dims = ()
    """Of the results' dimensions, if not that of the input's."""

    @property
    def lead(self) -> Hashable:
        return next(iter(self.inputs.values()))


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


class Conversion:
    """One call of the accessor."""

    def __init__(
        self,
        data: xr.DataArray | xr.Dataset,
        truncation: int | None,
        wind: bool | tuple[Hashable, Hashable],
        least_squares: bool,
        radius: float | None = None,
    ) -> None:
        self._data, own = _as_dataset(data)
        self._variables = self._data.variables
        self._finder = Finder(self._data, least_squares, own)
        self._fields = _find_fields(self._data, self._finder)
        self._truncation = None if truncation is None else operator.index(truncation)
        if self._truncation is not None and self._truncation < 0:
            raise Error(f"the truncation must be at least 0, not {truncation}")
        self._wind = wind
        self._least_squares = least_squares
        self._radius = radius
        self._targets: dict[object, Layout] = {}

    def analyze(self) -> xr.Dataset:
        self._share_truncation()
        target = series_layout(self._reach(next(iter(self._fields))))
        winds = [wind for wind in self._whole_winds() if wind.is_vector]
        tasks = [_Task(x.parts, self._named(("vo", "d"), x, winds), target) for x in winds]
        tasks += [_Task({"scalar": name}, {name: ""}, target) for name in self._scalars(winds)]
        result = self._run(tasks)

        on_grids = [task for task in tasks if self._has_values(task.lead)]
        for task in on_grids:
            for name in task.results:
                result[name].attrs[SOURCE_DIMS] = json.dumps(self._variables[task.lead].dims)
        if not on_grids:
            return result
        layouts = [self._fields[task.lead] for task in on_grids]
        dims = self._variables[on_grids[0].lead].dims if len({x.dims for x in layouts}) == 1 else ()
        return result.assign_coords({SOURCE_GRID: packed(layouts, dims)})

    def synthesize(self, grid: Target | None) -> xr.Dataset:
        self._fields = {k: x for k, x in self._fields.items() if isinstance(x.space, Series)}
        if not self._fields:
            raise Error("there are values, but no coefficients: regrid takes those to another grid")
        return self._run(self._to_values(grid))

    def truncate(self) -> xr.Dataset:
        return self._run(self._to_values(None, keeps_coefficients=True))

    def regrid(self, grid: Target) -> xr.Dataset:
        return self._run(self._to_values(grid), fits_target=True)

    def spectrum(self) -> xr.Dataset:
        self._share_truncation()
        degrees = np.arange(self._reach(next(iter(self._fields))) + 1)
        frame = xr.Dataset(coords={"degree": degrees})
        target = Layout(("degree",), Series(degrees, 0 * degrees), frame)
        winds = self._best(self._whole_winds())
        energies = ("ke", "ke_rotational", "ke_divergent")
        tasks = [(x.parts, self._named(energies, x, winds)) for x in winds]
        tasks += [({"scalar": name}, {name: "power"}) for name in self._scalars(winds)]
        return self._run([_Task(*task, target, Powers(), True) for task in tasks])

    def derive(self, names: Sequence[str], grid: Target | None, omega: float) -> xr.Dataset:
        wanted = list(dict.fromkeys(x for name in names for x in _core.diagnostics_named(name)))
        of_scalars = [x.name for x in wanted if _core.is_of_scalar(x)]
        of_winds = [x.name for x in wanted if not _core.is_of_scalar(x)]
        needs = {"vo": _core.needs_vorticity, "d": _core.needs_divergence}
        roles = {role for role in needs if any(map(needs[role], wanted))}

        winds = []
        if of_winds:
            found = self._winds()
            winds = self._best(
                [x for x in found if roles <= {*x.parts} or {*x.parts} == {"u", "v"}]
            )
            if not winds:
                raise self._no_wind(
                    f"{of_winds[0]} needs u and v, or {' and '.join(sorted(roles))}"
                )
        tasks = [(x.parts, self._named(of_winds, x, winds)) for x in winds]
        scalars = self._scalars(winds) if of_scalars else []
        if of_scalars and not scalars:
            raise Error(f"{of_scalars[0]} needs a scalar")
        for name in scalars:
            suffix = f"_{name}" if len(scalars) > 1 else ""
            tasks.append(({"scalar": name}, {what + suffix: what for what in of_scalars}))
        on_grid = [self._on_grid(*task, grid, omega) for task in tasks]
        return self._run(on_grid, fits_target=grid is not None, keeps_fields=False)

    def _has_values(self, name: Hashable) -> bool:
        return isinstance(self._fields[name].space, Points)

    def _reach(self, name: Hashable) -> int:
        """The truncation for this field."""
        space = self._fields[name].space
        if isinstance(space, Series):
            return space.reach if self._truncation is None else self._truncation
        if space.reach < 0:
            if self._truncation is None or not self._least_squares:
                raise Error(f"{name}: a regional grid needs a truncation and least_squares=True")
            return self._truncation
        highest = space.grid.max_truncation if space.grid._is_healpix else space.reach
        if (self._truncation or 0) > highest:
            raise Error(
                f"{name}: {space.grid.name} gives at most T{highest}, not T{self._truncation}"
            )
        return space.reach if self._truncation is None else self._truncation

    def _share_truncation(self) -> None:
        """All results will lie along one dimension."""
        self._truncation = min(map(self._reach, self._fields))

    def _winds(self) -> list[Wind]:
        if isinstance(self._wind, bool):
            attributes = {name: self._variables[name].attrs for name in self._fields}
            winds = winds_among(attributes) if self._wind else []
        elif isinstance(self._wind, str) or len(self._wind) != 2 or {*self._wind} - {*self._fields}:
            raise Error(
                f"wind must be True, or two of the fields {list(self._fields)}, not {self._wind!r}"
            )
        else:
            first = self._wind[0]
            winds = [
                named_wind(self._wind, self._variables[first].attrs, not self._has_values(first))
            ]
        # Coefficients of u and v may be of the wind times cos(latitude), as in GRIB, or not.
        return [x for x in winds if not x.is_vector or all(map(self._has_values, x.parts.values()))]

    def _whole_winds(self) -> list[Wind]:
        winds = [wind for wind in self._winds() if len(wind.parts) == 2]
        if self._wind and not winds:
            raise self._no_wind("a wind needs u and v, or vo and d")
        return winds

    def _no_wind(self, need: str) -> Error:
        return Error(
            f"{need}, in one data set, which has {list(self._fields)}: name the pair with wind=, "
            "and give u and v as values"
        )

    def _best(self, winds: list[Wind]) -> list[Wind]:
        """Of a wind in several forms: its coefficients, or else u and v."""

        def rank(wind: Wind) -> tuple[bool, bool]:
            return all(map(self._has_values, wind.parts.values())), not wind.is_vector

        return [x for x in winds if x is min((y for y in winds if y.family == x.family), key=rank)]

    def _scalars(self, winds: list[Wind]) -> list[Hashable]:
        parts = {name for wind in winds for name in wind.parts.values()}
        return [name for name in self._fields if name not in parts]

    @staticmethod
    def _named(results: Sequence[str], wind: Wind, winds: list[Wind]) -> dict[Hashable, str]:
        suffix = f"_{wind.family}" if len(winds) > 1 and wind.family else ""
        return {what + suffix: what for what in results}

    def _to_values(self, grid: Target | None, keeps_coefficients: bool = False) -> list[_Task]:
        def stays(name: Hashable) -> bool:
            return keeps_coefficients and not self._has_values(name)

        winds = [
            wind
            for wind in self._whole_winds()
            if wind.is_vector
            or not any(self._has_values(x) or stays(x) for x in wind.parts.values())
        ]
        tasks = []
        for wind in winds:
            same = dict.fromkeys(wind.parts.values(), "")
            results = same if wind.is_vector else self._named(("u", "v"), wind, winds)
            tasks.append(self._on_grid(wind.parts, results, grid))
        for name in self._scalars(winds):
            if stays(name):
                layout = series_layout(self._reach(name), self._fields[name].dims[0])
                tasks.append(_Task({"scalar": name}, {name: ""}, layout))
            else:
                tasks.append(self._on_grid({"scalar": name}, {name: ""}, grid))
        return tasks

    def _on_grid(
        self,
        inputs: dict[str, Hashable],
        results: dict[Hashable, str],
        grid: Target | None,
        omega: float = 0.0,
    ) -> _Task:
        lead = next(iter(inputs.values()))
        source, order = self._fields[lead], self._variables[lead].dims
        if not self._has_values(lead) and (
            origin := unpacked(self._data, self._variables[lead], is_needed=grid is None)
        ):
            frame, stand_in = origin
            order = stand_in.dims
            if order not in self._targets:
                found = Finder(frame, True, SOURCE_DIMS).of_values(frame.variables[SOURCE_DIMS])
                self._targets[order] = found or source
            source = self._targets[order]
        if grid is None and isinstance(source.space, Series):
            grid = f"F{source.space.reach + 1}"
        target = source if grid is None else self._target(grid, source)

        assert isinstance(target.space, Points)
        diagnostics = [x for x in results.values() if x] or [x for x in inputs if x != "scalar"]
        goal = Synthesis(target.space, diagnostics, [_ARGUMENTS[role] for role in inputs], omega)
        return _Task(inputs, results, target, goal, grid is not None, order)

    def _target(self, grid: Target, like: Layout) -> Layout:
        """One for all fields, even if they come from several grids."""
        if "new" in self._targets:
            return self._targets["new"]
        if isinstance(grid, Grid | str):
            layout = grid_layout(Grid(grid) if isinstance(grid, str) else grid, like)
        elif isinstance(grid, xr.DataArray | xr.Dataset):
            layout = _layout_like(grid)
        else:
            raise TypeError(
                f"a grid is a Grid, its name or xarray's data, not {type(grid).__name__}"
            )
        return self._targets.setdefault("new", layout)

    def _run(
        self, tasks: list[_Task], fits_target: bool = False, keeps_fields: bool = True
    ) -> xr.Dataset:
        done = {task.lead: self._results(task, fits_target) for task in tasks}
        used = {name for task in tasks for name in task.inputs.values()}
        others = [name for name in self._fields if name not in used]
        rest = self._data.drop_vars([*used, *(() if keeps_fields else others)])

        targets = list(dict.fromkeys(task.target for task in tasks))
        sources = set(self._fields.values())
        kept = {dim for layout in sources.intersection(targets) for dim in layout.dims}
        for layout in sources.difference(targets):
            rest = rest.drop_dims({*layout.dims, *self._own_dims(layout)} - kept, errors="ignore")
        if any(task.goal for task in tasks):
            rest = rest.drop_vars(SOURCE_GRID, errors="ignore")
        for task in tasks:
            mapping = self._finder.mapping(self._variables[task.lead])
            if task.is_new_grid and mapping:
                rest = rest.drop_vars([mapping], errors="ignore")

        variables: dict[Hashable, xr.Variable] = {}
        for name in self._data.data_vars:
            own = {name: rest.variables[name]} if name in rest.variables else done.get(name, {})
            if twice := own.keys() & {*variables, *rest.coords}:
                raise Error(
                    f"the result would have two variables named {twice.pop()}: drop or rename one"
                )
            variables |= own
        result = xr.Dataset(variables, rest.coords, self._data.attrs)
        for target in (x for x in targets if x not in sources):
            result = result.assign_coords(target.frame.coords).assign(target.frame.data_vars)
        return result

    def _own_dims(self, layout: Layout) -> set[Hashable]:
        """Those of its frame's coordinates, such as the rings of a reduced grid."""
        return {dim for dim in layout.frame.dims if dim in layout.frame.coords}

    def _results(self, task: _Task, fits_target: bool) -> dict[Hashable, xr.Variable]:
        names = list(task.inputs.values())
        layouts = [self._fields[name] for name in names]
        inputs = [self._input(name) for name in names]
        truncation = min(map(self._reach, names))
        # Degrees that the new grid cannot hold would fold onto others.
        if fits_target and self._truncation is None and task.target.space.reach >= 0:
            truncation = min(truncation, task.target.space.reach)

        stated_radius = self._finder.radius(self._variables[task.lead])
        radius = (stated_radius or _EARTH_RADIUS) if self._radius is None else self._radius
        is_single = all(x.dtype.type in (np.float32, np.complex64) for x in inputs)
        real, complex_ = (np.float32, np.complex64) if is_single else (np.float64, np.complex128)
        is_lazy = any(x.chunks is not None for x in inputs)
        job = Job(
            [str(name) for name in names],
            [layout.space for layout in layouts],
            self._scales(task),
            "u" in task.inputs,
            truncation,
            radius,
            self._least_squares,
            task.goal,
            {Synthesis: real, Powers: np.float64, type(None): complex_}[type(task.goal)],
            1 if is_lazy else 0,  # Dask has threads of its own
        )
        # A dimension may keep its name and change its length.
        dims = [f"new {dim}" for dim in task.target.dims]
        like: Array = np.empty(0, job.dtype)
        outputs = xr.apply_ufunc(
            job,
            *inputs,
            input_core_dims=[layout.dims for layout in layouts],
            output_core_dims=[dims] * job.results,
            dask="parallelized",
            dask_gufunc_kwargs={
                "output_sizes": dict(zip(dims, job.shape, strict=True)),
                "meta": (like,) * job.results if job.results > 1 else like,
            },
            keep_attrs=False,
        )

        results = {}
        outputs = outputs if job.results > 1 else [outputs]
        for k, (name, what) in enumerate(task.results.items()):
            source = self._variables[task.lead if what else names[k]]
            attributes = (
                derived(what, task.lead, source.attrs) if what else transformed(source.attrs)
            )
            encoding = {key: x for key, x in source.encoding.items() if key == "grid_mapping"}
            if task.goal:
                attributes.pop(SOURCE_DIMS, None)
            if task.is_new_grid:
                attributes, encoding = off_grid(attributes) | task.target.attributes, {}
            # Coefficients may be selected without their grid mapping.
            leaves_mapping = task.is_new_grid or task.goal is None
            if radius != (stated_radius or _EARTH_RADIUS) or (
                leaves_mapping and radius != _EARTH_RADIUS
            ):
                attributes["earth_radius"] = radius
            leading = outputs[k].dims[: -len(dims)]
            if clash := {*leading} & {*task.target.dims}:
                raise Error(f"{task.lead} already has a dimension {clash.pop()}: rename it")
            result = xr.Variable(
                (*leading, *task.target.dims), outputs[k].data, attributes, encoding
            )
            results[name] = result.transpose(*self._order(task, result.dims))
        return results

    def _scales(self, task: _Task) -> list[float]:
        """To metres and seconds. A wind that stays what it is keeps its units."""
        stays = not any(task.results.values())
        units = {self._variables[name].attrs.get("units") for name in task.inputs.values()}
        if "scalar" in task.inputs or (stays and len(units) == 1):
            return [1.0] * len(task.inputs)
        scales = [to_si(x, self._variables[x].attrs, role) for role, x in task.inputs.items()]
        if stays and scales[0] != scales[1]:
            raise Error(f"{' and '.join(map(str, task.results))} have different units")
        return [1.0, 1.0] if stays else scales

    def _input(self, name: Hashable) -> xr.Variable:
        x, dims = self._variables[name], self._fields[name].dims
        if "scale_factor" in x.attrs or "add_offset" in x.attrs:
            raise Error(f"{name} is still packed: decode it, as xarray.decode_cf does")
        if x.dtype.kind == "c" and self._has_values(name):
            raise Error(f"{name} is complex: transform its real and imaginary parts one by one")
        for key in {"_FillValue", "missing_value"}.intersection(x.attrs):
            for fill in np.ravel(x.attrs[key]):
                x = xr.DataArray(x).where(x != fill).variable
        if x.chunks is not None and any(len(x.chunksizes[dim]) > 1 for dim in dims):
            x = x.chunk({dim: -1 if dim in dims else "auto" for dim in x.dims})
        return x

    def _order(self, task: _Task, dims: Dims) -> Dims:
        """That of the input, or of the field that it came from, with the new dimensions."""
        own, old, new = (
            self._variables[task.lead].dims,
            self._fields[task.lead].dims,
            task.target.dims,
        )
        if {*new} <= {*task.order}:
            new = tuple(dim for dim in task.order if dim in new)
            if {*task.order} == {*dims} and [d for d in task.order if d in own] == [
                d for d in own if d in task.order
            ]:
                return task.order
        first = min(map(own.index, old))
        after = [dim for dim in own[first:] if dim not in old]
        return (*(dim for dim in dims if dim not in {*own, *new}), *own[:first], *new, *after)


def _layout_like(template: xr.DataArray | xr.Dataset) -> Layout:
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
