"""The accessor's operations, each as tasks on the fields."""

import json
from collections.abc import Hashable, Sequence

import numpy as np
import xarray as xr

from . import _core
from ._blocks import Points, Powers, Series, Synthesis
from ._core import Error
from ._fields import Fields, layout_like
from ._grid import Grid
from ._layouts import (
    SOURCE_DIMS,
    SOURCE_GRID,
    Finder,
    Layout,
    grid_layout,
    packed,
    series_layout,
    unpacked,
)
from ._quantities import Wind
from ._tasks import Task, run

Target = Grid | str | xr.DataArray | xr.Dataset

_ARGUMENTS = {"scalar": "scalar", "u": "vorticity", "v": "divergence"}
_ARGUMENTS |= {"vo": "vorticity", "d": "divergence"}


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
        self._fields = Fields(data, truncation, wind, least_squares, radius)
        self._targets: dict[object, Layout] = {}

    def analyze(self) -> xr.Dataset:
        target = series_layout(self._fields.share_truncation())
        winds = [wind for wind in self._fields.whole_winds() if wind.is_vector]
        tasks = [Task(x.parts, self._named(("vo", "d"), x, winds), target) for x in winds]
        tasks += [
            Task({"scalar": name}, {name: ""}, target) for name in self._fields.scalars(winds)
        ]
        result = run(self._fields, tasks)

        on_grids = [task for task in tasks if self._fields.has_values(task.lead)]
        for task in on_grids:
            for name in task.results:
                result[name].attrs[SOURCE_DIMS] = json.dumps(self._fields.variables[task.lead].dims)
        if not on_grids:
            return result
        layouts = [self._fields.layouts[task.lead] for task in on_grids]
        first = self._fields.variables[on_grids[0].lead]
        dims = first.dims if len({x.dims for x in layouts}) == 1 else ()
        return result.assign_coords({SOURCE_GRID: packed(layouts, dims)})

    def synthesize(self, grid: Target | None) -> xr.Dataset:
        self._fields.layouts = {
            k: x for k, x in self._fields.layouts.items() if isinstance(x.space, Series)
        }
        if not self._fields.layouts:
            raise Error("there are values, but no coefficients: regrid takes those to another grid")
        return run(self._fields, self._to_values(grid))

    def truncate(self) -> xr.Dataset:
        return run(self._fields, self._to_values(None, keeps_coefficients=True))

    def regrid(self, grid: Target) -> xr.Dataset:
        return run(self._fields, self._to_values(grid), fits_target=True)

    def spectrum(self) -> xr.Dataset:
        degrees = np.arange(self._fields.share_truncation() + 1)
        frame = xr.Dataset(coords={"degree": degrees})
        target = Layout(("degree",), Series(degrees, 0 * degrees), frame)
        winds = self._fields.best(self._fields.whole_winds())
        energies = ("ke", "ke_rotational", "ke_divergent")
        tasks = [(x.parts, self._named(energies, x, winds)) for x in winds]
        tasks += [({"scalar": name}, {name: "power"}) for name in self._fields.scalars(winds)]
        return run(self._fields, [Task(*task, target, Powers(), True) for task in tasks])

    def derive(self, names: Sequence[str], grid: Target | None, omega: float) -> xr.Dataset:
        wanted = list(dict.fromkeys(x for name in names for x in _core.diagnostics_named(name)))
        of_scalars = [x.name for x in wanted if _core.is_of_scalar(x)]
        of_winds = [x.name for x in wanted if not _core.is_of_scalar(x)]
        needs = {"vo": _core.needs_vorticity, "d": _core.needs_divergence}
        roles = {role for role in needs if any(map(needs[role], wanted))}

        winds = []
        if of_winds:
            found = self._fields.winds()
            winds = self._fields.best(
                [x for x in found if roles <= {*x.parts} or {*x.parts} == {"u", "v"}]
            )
            if not winds:
                raise self._fields.no_wind(
                    f"{of_winds[0]} needs u and v, or {' and '.join(sorted(roles))}"
                )
        tasks = [(x.parts, self._named(of_winds, x, winds)) for x in winds]
        scalars = self._fields.scalars(winds) if of_scalars else []
        if of_scalars and not scalars:
            raise Error(f"{of_scalars[0]} needs a scalar")
        for name in scalars:
            suffix = f"_{name}" if len(scalars) > 1 else ""
            tasks.append(({"scalar": name}, {what + suffix: what for what in of_scalars}))
        on_grid = [self._on_grid(*task, grid, omega) for task in tasks]
        return run(self._fields, on_grid, fits_target=grid is not None, keeps_fields=False)

    @staticmethod
    def _named(results: Sequence[str], wind: Wind, winds: list[Wind]) -> dict[Hashable, str]:
        suffix = f"_{wind.family}" if len(winds) > 1 and wind.family else ""
        return {what + suffix: what for what in results}

    def _to_values(self, grid: Target | None, keeps_coefficients: bool = False) -> list[Task]:
        def stays(name: Hashable) -> bool:
            return keeps_coefficients and not self._fields.has_values(name)

        winds = [
            wind
            for wind in self._fields.whole_winds()
            if wind.is_vector
            or not any(self._fields.has_values(x) or stays(x) for x in wind.parts.values())
        ]
        tasks = []
        for wind in winds:
            same = dict.fromkeys(wind.parts.values(), "")
            results = same if wind.is_vector else self._named(("u", "v"), wind, winds)
            tasks.append(self._on_grid(wind.parts, results, grid))
        for name in self._fields.scalars(winds):
            if stays(name):
                layout = series_layout(self._fields.reach(name), self._fields.layouts[name].dims[0])
                tasks.append(Task({"scalar": name}, {name: ""}, layout))
            else:
                tasks.append(self._on_grid({"scalar": name}, {name: ""}, grid))
        return tasks

    def _on_grid(
        self,
        inputs: dict[str, Hashable],
        results: dict[Hashable, str],
        grid: Target | None,
        omega: float = 0.0,
    ) -> Task:
        lead = next(iter(inputs.values()))
        source, order = self._fields.layouts[lead], self._fields.variables[lead].dims
        if not self._fields.has_values(lead) and (
            origin := unpacked(
                self._fields.data, self._fields.variables[lead], is_needed=grid is None
            )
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
        return Task(inputs, results, target, goal, grid is not None, order)

    def _target(self, grid: Target, like: Layout) -> Layout:
        """One for all fields, even if they come from several grids."""
        if "new" in self._targets:
            return self._targets["new"]
        if isinstance(grid, Grid | str):
            layout = grid_layout(Grid(grid) if isinstance(grid, str) else grid, like)
        elif isinstance(grid, xr.DataArray | xr.Dataset):
            layout = layout_like(grid)
        else:
            raise TypeError(
                f"a grid is a Grid, its name or xarray's data, not {type(grid).__name__}"
            )
        return self._targets.setdefault("new", layout)
