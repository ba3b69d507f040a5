"""From tasks on a data set's fields to jobs on their blocks, and back to a data set."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ._arrays import Array
from ._blocks import Job, Powers, Series, Synthesis
from ._core import Error
from ._fields import Fields
from ._layouts import SOURCE_DIMS, SOURCE_GRID, Dims, Layout
from ._quantities import derived, off_grid, to_si, transformed

_EARTH_RADIUS = 6371229.0


@dataclass(frozen=True)
class Task:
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


def run(
    fields: Fields, tasks: list[Task], fits_target: bool = False, keeps_fields: bool = True
) -> xr.Dataset:
    done = {task.lead: _results(fields, task, fits_target) for task in tasks}
    used = {name for task in tasks for name in task.inputs.values()}
    others = [name for name in fields.layouts if name not in used]
    rest = fields.data.drop_vars([*used, *(() if keeps_fields else others)])

    targets = list(dict.fromkeys(task.target for task in tasks))
    sources = set(fields.layouts.values())
    kept = {dim for layout in sources.intersection(targets) for dim in layout.dims}
    for layout in sources.difference(targets):
        rest = rest.drop_dims({*layout.dims, *_own_dims(layout)} - kept, errors="ignore")
    if any(task.goal for task in tasks):
        rest = rest.drop_vars(SOURCE_GRID, errors="ignore")
    for task in tasks:
        mapping = fields.finder.mapping(fields.variables[task.lead])
        if task.is_new_grid and mapping:
            rest = rest.drop_vars([mapping], errors="ignore")

    variables: dict[Hashable, xr.Variable] = {}
    for name in fields.data.data_vars:
        own = {name: rest.variables[name]} if name in rest.variables else done.get(name, {})
        if twice := own.keys() & {*variables, *rest.coords}:
            raise Error(
                f"the result would have two variables named {twice.pop()}: drop or rename one"
            )
        variables |= own
    new = [target for target in targets if target not in sources]
    needed = {name for x in new if isinstance(x.space, Series) for name in x.frame.coords}
    if taken := needed & {*variables, *rest.coords}:
        raise Error(f"the result needs the name {taken.pop()}: drop or rename what has it")
    result = xr.Dataset(variables, rest.coords, fields.data.attrs)
    for target in new:
        result = result.assign_coords(target.frame.coords).assign(target.frame.data_vars)
    return result


def _own_dims(layout: Layout) -> set[Hashable]:
    """Those of its frame's coordinates, such as the rings of a reduced grid."""
    return {dim for dim in layout.frame.dims if dim in layout.frame.coords}


def _results(fields: Fields, task: Task, fits_target: bool) -> dict[Hashable, xr.Variable]:
    names = list(task.inputs.values())
    layouts = [fields.layouts[name] for name in names]
    inputs = [_input(fields, name) for name in names]
    truncation = min(map(fields.reach, names))
    # Degrees that the new grid cannot hold would fold onto others.
    if fits_target and fields.truncation is None and task.target.space.reach >= 0:
        truncation = min(truncation, task.target.space.reach)

    stated_radius = fields.finder.radius(fields.variables[task.lead])
    radius = (stated_radius or _EARTH_RADIUS) if fields.radius is None else fields.radius
    is_single = all(x.dtype.type in (np.float32, np.complex64) for x in inputs)
    real, complex_ = (np.float32, np.complex64) if is_single else (np.float64, np.complex128)
    is_lazy = any(x.chunks is not None for x in inputs)
    job = Job(
        [str(name) for name in names],
        [layout.space for layout in layouts],
        _scales(fields, task),
        "u" in task.inputs,
        truncation,
        radius,
        fields.least_squares,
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
        source = fields.variables[task.lead if what else names[k]]
        attributes = derived(what, task.lead, source.attrs) if what else transformed(source.attrs)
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
        result = xr.Variable((*leading, *task.target.dims), outputs[k].data, attributes, encoding)
        results[name] = result.transpose(*_order(fields, task, result.dims))
    return results


def _scales(fields: Fields, task: Task) -> list[float]:
    """To metres and seconds. A wind that stays what it is keeps its units."""
    stays = not any(task.results.values())
    units = {fields.variables[name].attrs.get("units") for name in task.inputs.values()}
    if "scalar" in task.inputs or (stays and len(units) == 1):
        return [1.0] * len(task.inputs)
    scales = [to_si(x, fields.variables[x].attrs, role) for role, x in task.inputs.items()]
    if stays and scales[0] != scales[1]:
        raise Error(f"{' and '.join(map(str, task.results))} have different units")
    return [1.0, 1.0] if stays else scales


def _input(fields: Fields, name: Hashable) -> xr.Variable:
    x, dims = fields.variables[name], fields.layouts[name].dims
    if "scale_factor" in x.attrs or "add_offset" in x.attrs:
        raise Error(f"{name} is still packed: decode it, as xarray.decode_cf does")
    if x.dtype.kind == "c" and fields.has_values(name):
        raise Error(f"{name} is complex: transform its real and imaginary parts one by one")
    for key in {"_FillValue", "missing_value"}.intersection(x.attrs):
        for fill in np.ravel(x.attrs[key]):
            x = xr.DataArray(x).where(x != fill).variable
    if x.chunks is not None and any(len(x.chunksizes[dim]) > 1 for dim in dims):
        x = x.chunk({dim: -1 if dim in dims else "auto" for dim in x.dims})
    return x


def _order(fields: Fields, task: Task, dims: Dims) -> Dims:
    """That of the input, or of the field that it came from, with the new dimensions."""
    own, old, new = (
        fields.variables[task.lead].dims,
        fields.layouts[task.lead].dims,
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
