"""HEALPix, spins, points, rotation, least squares, highest orders and windows, beside ducc0.

Each case takes a factor by which to shrink its sizes, and returns its title and its entries.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import ducc0
import numpy as np
from numpy.typing import ArrayLike, NDArray

import sagitta

Array = NDArray[Any]
Plan = TypeVar("Plan", sagitta.SpherePlan, sagitta.PointPlan)


@dataclass(frozen=True)
class Entry:
    library: str
    forward: Callable[[], object] | None
    backward: Callable[[], object]
    plan_seconds: float | None = None
    error: float | None = None
    # Of its forward result from that of sagitta.
    difference: float | None = None


Table = tuple[str, list[Entry]]


def _distance(actual: ArrayLike, expected: ArrayLike) -> float:
    return float(np.linalg.norm(np.subtract(actual, expected)) / np.linalg.norm(expected))


def _timed(make: Callable[[], Plan]) -> tuple[Plan, float]:
    start = time.perf_counter()
    plan = make()
    return plan, time.perf_counter() - start


def _coefficients(plan: Plan) -> tuple[Array, Array]:
    """Random ones for a scalar or a spin pair, in sagitta's convention and in ducc0's."""
    n, m = plan.degrees_and_orders()
    parts = np.random.default_rng(0).uniform(-1, 1, (2, 2 if plan.spin else 1, len(n)))
    x = (parts[0] + 1j * parts[1] * (m > 0)) * (n >= plan.spin)
    return x, x * (-1.0) ** m * math.sqrt(4 * math.pi)


def _rings(theta: Array, length: int) -> dict[str, Any]:
    return {
        "theta": theta,
        "nphi": np.full(len(theta), length, np.uintp),
        "phi0": np.zeros(len(theta)),
        "ringstart": np.arange(len(theta), dtype=np.uintp) * length,
    }


def _ducc0(
    alm: Array, weights: Array | None = None, **problem: object
) -> tuple[Callable[[], Array], Callable[[], Array]]:
    """Its synthesis, and the adjoint of that with the rings' weights, into arrays that exist."""
    values, back = ducc0.sht.synthesis(alm=alm, **problem), np.empty_like(alm)
    return (
        partial(ducc0.sht.synthesis, alm=alm, map=values, **problem),
        partial(ducc0.sht.adjoint_synthesis, alm=back, map=values, ringfactor=weights, **problem),
    )


def _with_adjoint(library: str, plan: Plan, seconds: float, x: Array) -> tuple[Entry, Array]:
    values = plan.synthesize(x)
    forward = partial(plan.synthesize, x, out=values)
    backward = partial(plan.synthesize_adjoint, values, out=np.empty_like(x))
    return Entry(library, forward, backward, seconds), values


def healpix(shrink: int) -> Table:
    nside = 1024 // shrink
    top = 2 * nside - 1
    base = ducc0.healpix.Healpix_Base(nside, "RING")
    ring, ring_seconds = _timed(lambda: sagitta.SpherePlan(f"H{nside}", top))
    nested, nested_seconds = _timed(lambda: sagitta.SpherePlan(f"H{nside}:nested", top))
    x, alm = _coefficients(ring)
    ours, values = _with_adjoint("sagitta", ring, ring_seconds, x)
    in_nested, pixels = _with_adjoint("sagitta, nested", nested, nested_seconds, x)
    forward, backward = _ducc0(alm, lmax=top, spin=0, **base.sht_info())
    reordered = pixels[:, base.ring2nest(np.arange(12 * nside**2))]
    return f"Nside {nside}, T{top}: synthesis, adjoint", [
        ours,
        replace(in_nested, difference=_distance(reordered, values)),
        Entry("ducc0", forward, backward, difference=_distance(forward(), values)),
    ]


def _round_trip(top: int, spin: int, max_order: int, note: str = "") -> list[Entry]:
    rings = top + 1
    plan, seconds = _timed(
        lambda: sagitta.SpherePlan(f"F{rings // 2}", top, spin=spin, max_order=max_order)
    )
    x, alm = _coefficients(plan)
    down: Callable[..., Any] = plan.synthesize_spin if spin else plan.synthesize
    up: Callable[..., Any] = plan.analyze_spin if spin else plan.analyze
    values = np.reshape(down(*x), (len(x), -1))
    error = _distance(np.reshape(up(*values), x.shape), x)

    geometry = _rings(ducc0.misc.GL_thetas(rings), 2 * rings)
    weights = ducc0.misc.GL_weights(rings, 2 * rings)
    forward, backward = _ducc0(alm, weights, lmax=top, mmax=max_order, spin=spin, **geometry)
    theirs = _distance(backward(), alm), _distance(forward(), values)
    return [
        Entry("sagitta" + note, partial(down, *x), partial(up, *values), seconds, error),
        Entry("ducc0" + note, forward, backward, None, *theirs),
    ]


def spin(shrink: int) -> Table:
    top = 2048 // shrink - 1
    return f"2, T{top} on the Gauss grid: synthesis, analysis", _round_trip(top, 2, top)


def max_order(shrink: int) -> Table:
    top = 2048 // shrink - 1
    orders = [top // part for part in (1, 2, 4, 16)]
    entries = [entry for m in orders for entry in _round_trip(top, 0, m, f", M = {m}")]
    return f"T{top} on the Gauss grid: synthesis, analysis", entries


def points(shrink: int) -> Table:
    top, count, tolerance = 1024 // shrink - 1, 10**6 // shrink**2, 1e-10
    generator = np.random.default_rng(1)
    theta = np.arccos(generator.uniform(-1, 1, count))
    phi = generator.uniform(0, 2 * math.pi, count)
    latitudes, longitudes = 90 - np.degrees(theta), np.degrees(phi)
    plan, seconds = _timed(
        lambda: sagitta.PointPlan(latitudes, longitudes, top, tolerance=tolerance)
    )
    x, alm = _coefficients(plan)
    ours, values = _with_adjoint("sagitta", plan, seconds, x)

    problem = {"lmax": top, "spin": 0, "loc": np.stack([theta, phi], -1), "epsilon": tolerance}
    exact = ducc0.sht.synthesis_general(alm=alm, **problem | {"epsilon": 3e-13})
    theirs, back = np.empty_like(values), np.empty_like(alm)
    forward = partial(ducc0.sht.synthesis_general, alm=alm, map=theirs, **problem)
    backward = partial(ducc0.sht.adjoint_synthesis_general, alm=back, map=theirs, **problem)
    errors = _distance(forward(), exact), _distance(theirs, values)
    return f"{count} at {tolerance}, T{top}: synthesis, adjoint", [
        replace(ours, error=_distance(values, exact)),
        Entry("ducc0", forward, backward, None, *errors),
    ]


def rotation(shrink: int) -> Table:
    top = 1024 // shrink - 1
    # Rotation uses neither the plan's grid nor its tables.
    plan = sagitta.SpherePlan("F1", top, convention="orthonormal")
    _, alm = _coefficients(plan)
    there, back = (20.0, 50.0, 110.0), (-110.0, -50.0, -20.0)
    turned = plan.rotate(alm, *there)
    theirs = np.empty_like(alm)
    forward = partial(ducc0.sht.rotate_alm, alm, top, *np.radians(there), out=theirs)
    backward = partial(ducc0.sht.rotate_alm, theirs, top, *np.radians(back), out=np.empty_like(alm))
    difference = _distance(forward(), turned)
    undo = partial(plan.rotate, turned, *back)
    return f"T{top}: there, back", [
        Entry("sagitta", partial(plan.rotate, alm, *there), undo, None, _distance(undo(), alm)),
        Entry("ducc0", forward, backward, None, _distance(backward(), alm), difference),
    ]


def least_squares(shrink: int) -> Table:
    nside, tolerance = 512 // shrink, 1e-13
    plan, seconds = _timed(lambda: sagitta.SpherePlan(f"H{nside}", 2 * nside))
    x, alm = _coefficients(plan)
    ours = partial(plan.least_squares, plan.synthesize(x), tolerance=tolerance)
    found, fit = ours()

    problem = ducc0.healpix.Healpix_Base(nside, "RING").sht_info() | {"lmax": 2 * nside, "spin": 0}
    values = ducc0.sht.synthesis(alm=alm, **problem)
    theirs = partial(
        ducc0.sht.pseudo_analysis, map=values, maxiter=100, epsilon=tolerance, **problem
    )
    their_alm, _, iterations, *_ = theirs()
    return f"Nside {nside}, T{2 * nside}, to {tolerance}", [
        Entry(f"sagitta, {fit.iterations[0]} iterations", None, ours, seconds, _distance(found, x)),
        Entry(f"ducc0, {iterations} iterations", None, theirs, None, _distance(their_alm, alm)),
    ]


def window(shrink: int) -> Table:
    step, north, west, south, east = shrink / 8, 72, 0, 32, 64
    top, length = round(180 / step) - 1, round(360 / step)
    grid = sagitta.Grid.window(step, north, west, south, east)
    plan, seconds = _timed(lambda: sagitta.SpherePlan(grid, top))
    whole, whole_seconds = _timed(lambda: sagitta.SpherePlan(f"latlon:{top + 2}x{length}", top))
    x, alm = _coefficients(plan)
    ours, values = _with_adjoint("sagitta", plan, seconds, x)
    globe, everywhere = _with_adjoint("sagitta, global grid", whole, whole_seconds, x)
    rows, columns = grid.shape
    inside = everywhere[:, round((90 - north) / step) :][:, :rows, :columns]

    geometry = _rings(np.radians(90 - grid.latitudes), length)
    forward, backward = _ducc0(alm, lmax=top, spin=0, **geometry)
    theirs = forward().reshape(1, rows, length)[..., :columns]
    return f"{rows} × {columns} at {step}°, T{top}: synthesis, adjoint", [
        ours,
        replace(globe, difference=_distance(inside, values)),
        Entry("ducc0, whole rings", forward, backward, difference=_distance(theirs, values)),
    ]


CASES: dict[str, Callable[[int], Table]] = {
    case.__name__.replace("_", "-"): case
    for case in (healpix, spin, points, rotation, least_squares, max_order, window)
}
