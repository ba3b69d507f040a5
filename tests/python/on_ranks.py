"""Run under mpirun: each rank's part must be that of a plan of its own."""

import numpy as np
import pytest
from mpi4py import MPI

import sagitta

world = MPI.COMM_WORLD
rng = np.random.default_rng(2)

uneven = sagitta.Grid.from_latitudes([-60, 70, 5, 30, -30], [5, 6, 12, 9, 9], 3)
for grid in ("F12", "O12", "F1", "H3", "H4:nested", "H1:nested", uneven):
    alone, shared = sagitta.SpherePlan(grid), sagitta.SpherePlan(grid, comm=world)
    whole = rng.standard_normal((2, *alone.values_shape))
    part = whole.reshape(2, -1)[:, shared.points]
    latitudes = alone.grid.coordinates()[0].ravel()
    assert set(latitudes[shared.points]) == set(alone.grid.latitudes[shared.rings])
    own = np.isin(alone.degrees_and_orders()[1], shared.orders)
    # A part may be empty. NaN equals nothing here.
    assert np.array_equal(shared.analyze(part), alone.analyze(whole)[:, own])
    assert world.allreduce(shared.spectral_size) == alone.spectral_size
    with pytest.raises(sagitta.Error, match="shape"):
        shared.analyze(np.ones(1) if world.rank == 0 else part)
    x = alone.analyze(whole)
    assert np.array_equal(shared.rotate(x[:, own], 1, 2, 3), alone.rotate(x, 1, 2, 3)[:, own])

options = {"spin": 2, "max_order": 5, "convention": "orthonormal"}
alone, shared = (sagitta.SpherePlan("H4:nested", comm=comm, **options) for comm in (None, world))
own = np.isin(alone.degrees_and_orders()[1], shared.orders)
whole = rng.standard_normal((2, *alone.values_shape))
*x, fit = alone.least_squares_spin(*whole)
*part, shared_fit = shared.least_squares_spin(*whole[:, shared.points])
assert np.array_equal(part, np.array(x)[:, own]) and shared_fit == fit

# The first of several ranks has no points.
places = rng.uniform(-90, 90, (2, 50))
mine = np.split(np.arange(50), 20 * np.arange(world.size - 1))[world.rank]
alone = sagitta.PointPlan(*places, 8, **options)
shared = sagitta.PointPlan(*places[:, mine], 8, comm=world, **options)
own = np.isin(alone.degrees_and_orders()[1], shared.orders)
whole = np.array(alone.synthesize_spin(*x))
assert np.array_equal(shared.synthesize_spin(*np.array(x)[:, own]), whole[:, mine])
back = np.array(alone.synthesize_spin_adjoint(*whole))
assert np.array_equal(shared.synthesize_spin_adjoint(*whole[:, mine]), back[:, own])
for latitudes, cause in ([91, 0], "latitude"), ([0, 0, 0], "shapes"):
    with pytest.raises(sagitta.Error, match=cause):
        sagitta.PointPlan(latitudes if world.rank == 0 else 0, [0, 0], 8, comm=world)

for domain in ("disk", "wedge", "square-boundary", "deltoid"):
    alone = sagitta.DomainPlan(domain, 9)
    whole = rng.standard_normal((4, *alone.values_shape))
    for sets in (1, world.size):
        shared = sagitta.DomainPlan(domain, 9, comm=world, field_sets=sets)
        part = whole.reshape(4, -1)[:, shared.values_part]
        assert part.size > 0
        assert np.array_equal(shared.analyze(part), alone.analyze(whole)[:, shared.spectral_part])
with pytest.raises(sagitta.Error, match="field sets"):
    sagitta.DomainPlan("disk", 9, comm=world, field_sets=world.size + 1)
