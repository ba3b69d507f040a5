"""Holds an installed package to term-by-term sums. It needs only NumPy, or --mpi and mpi4py."""

import math
import sys
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import numpy as np

import sagitta

TRUNCATION = 47


def sine(degrees: Decimal) -> Decimal:
    x = degrees * Decimal("3.141592653589793238462643383") / 180
    total, term = Decimal(0), x
    for n in range(2, 50, 2):
        total, term = total + term, -term * x * x / (n * (n + 1))
    return total


def legendre_functions(latitude: float) -> Iterator[float]:
    """In the order of the coefficients, from a recurrence with 28 digits."""
    x, cosine = sine(Decimal(latitude)), sine(90 - abs(Decimal(latitude)))
    sectoral = Decimal(1)
    for m in range(TRUNCATION + 1):
        before, now, down = Decimal(0), sectoral, Decimal(0)
        for n in range(m + 1, TRUNCATION + 2):
            yield float(now)
            up = (Decimal(n * n - m * m) / (4 * n * n - 1)).sqrt()
            before, now, down = now, (x * now - down * before) / up, up
        sectoral *= cosine * (Decimal(2 * m + 3) / (2 * m + 2)).sqrt()


def direct_sum(coefficients: np.ndarray, grid: sagitta.Grid) -> np.ndarray:
    lat, lon = (np.ravel(x) for x in grid.coordinates())
    orders = np.arange(TRUNCATION + 1)
    firsts = orders * (2 * TRUNCATION + 3 - orders) // 2
    values = np.empty_like(lat)
    for latitude in np.unique(lat):
        modes = np.add.reduceat(coefficients * list(legendre_functions(latitude)), firsts)
        angles = np.radians((np.outer(lon[lat == latitude], orders) + 180) % 360 - 180)
        terms = (np.where(orders > 0, 2, 1) * modes * np.exp(1j * angles)).real
        values[lat == latitude] = [math.fsum(row) for row in terms]
    return values


def require_close(found: np.ndarray, expected: np.ndarray, limit: float, what: str) -> None:
    error = float(np.linalg.norm(np.ravel(found) - np.ravel(expected)) / np.linalg.norm(expected))
    print(f"{what}: {error:.1e}")
    assert error <= limit, what


def check_scalars(x: np.ndarray) -> None:
    # The grids' coordinates are exact in degrees, so rounding them adds nothing.
    for name in ("latlon:65x96", "centred:48x120"):
        expected = direct_sum(x, sagitta.Grid(name))
        for route in ("direct", "dyadic"):
            for dtype, limit in ((np.float64, 1.5e-15), (np.float32, 8e-7)):
                what = f"{name}, {route}, {dtype.__name__}"
                plans = [
                    sagitta.SpherePlan(name, TRUNCATION, dtype=dtype, route=route, threads=threads)
                    for threads in (1, 3)
                ]
                alone, together = (plan.synthesize(np.stack([x] * 5)) for plan in plans)
                assert np.array_equal(alone, together), what
                require_close(alone[-1], expected, limit, f"{what}, synthesis")
                values = expected.astype(dtype).reshape(alone[0].shape)
                require_close(plans[1].analyze(values), x, limit, f"{what}, analysis")


def check_winds() -> None:
    """A solid body's rotation about a tilted axis has the vorticity 2 axis . position."""
    plan = sagitta.SpherePlan("O16", 15, radius=1)
    lat, lon = np.radians(plan.grid.coordinates())
    vorticity = plan.analyze(2 * (np.sin(lat) + np.cos(lat) * np.cos(lon)))
    u, v = plan.synthesize_wind(vorticity, 0 * vorticity)
    require_close(u, np.cos(lat) - np.sin(lat) * np.cos(lon), 8e-16, "u")
    require_close(v, np.sin(lon), 8e-16, "v")


def check_ranks(x: np.ndarray) -> None:
    from mpi4py import MPI

    world = MPI.COMM_WORLD
    whole = sagitta.SpherePlan("O48", TRUNCATION)
    plan = sagitta.SpherePlan("O48", TRUNCATION, comm=world)
    own = np.concatenate([x[whole.degrees_and_orders()[1] == m] for m in plan.orders])
    assert 0 < own.size < x.size
    assert np.array_equal(
        np.concatenate(world.allgather(plan.synthesize(own))), whole.synthesize(x)
    )


def check_refusal_of_ranks() -> None:
    try:
        sagitta.SpherePlan("F8", comm="a communicator")
    except sagitta.Error as error:
        assert "built without" in str(error)
    else:
        raise AssertionError("a package without MPI took a comm")


def main() -> None:
    folder = Path(sagitta.__file__).parent
    assert folder.is_relative_to(sys.prefix)
    assert {"py.typed", "_core.pyi"} <= {file.name for file in folder.iterdir()}
    size = (TRUNCATION + 1) * (TRUNCATION + 2) // 2
    x = np.random.default_rng(1).normal(size=(size, 2)) @ [1, 1j]
    x[: TRUNCATION + 1].imag = 0
    if "--mpi" in sys.argv:
        check_ranks(x)
    else:
        check_refusal_of_ranks()
    check_scalars(x)
    check_winds()


if __name__ == "__main__":
    main()
