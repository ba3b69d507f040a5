"""Run under mpirun: each rank's part must be that of a plan of its own."""

import numpy as np
import pytest
from mpi4py import MPI

import sagitta

world = MPI.COMM_WORLD
rng = np.random.default_rng(2)

for grid in ("F12", "O12", "F1"):
    alone, shared = sagitta.SpherePlan(grid), sagitta.SpherePlan(grid, comm=world)
    whole = rng.standard_normal((2, *alone.values_shape))
    rings = np.repeat(alone.rings, alone.grid.ring_points)
    part = whole.reshape(2, -1)[:, np.isin(rings, shared.rings)]
    own = np.isin(alone.degrees_and_orders()[1], shared.orders)
    # A part may be empty. NaN equals nothing here.
    assert np.array_equal(shared.analyze(part), alone.analyze(whole)[:, own])
    assert world.allreduce(shared.spectral_size) == alone.spectral_size
    with pytest.raises(sagitta.Error, match="shape"):
        shared.analyze(np.ones(1) if world.rank == 0 else part)

alone = sagitta.DomainPlan("disk", 9)
whole = rng.standard_normal((4, *alone.values_shape))
for sets in (1, world.size):
    shared = sagitta.DomainPlan("disk", 9, comm=world, field_sets=sets)
    part = whole.reshape(4, -1)[:, shared.values_part]
    assert np.array_equal(shared.analyze(part), alone.analyze(whole)[:, shared.spectral_part])
with pytest.raises(sagitta.Error, match="field sets"):
    sagitta.DomainPlan("disk", 9, comm=world, field_sets=world.size + 1)
