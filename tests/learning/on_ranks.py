"""Run under mpirun: each rank's gradient is its part of that of the sum of the ranks' losses."""

import numpy as np
import pytest
import torch
from mpi4py import MPI

import sagitta.jax
import sagitta.torch


def gradient(plan, coefficients):
    x = torch.tensor(coefficients, requires_grad=True)
    y = sagitta.torch.analyze(plan, sagitta.torch.synthesize(plan, x) ** 2)
    return torch.autograd.grad(y, x, y.detach())[0].numpy()


alone, shared = sagitta.SpherePlan("F4"), sagitta.SpherePlan("F4", comm=MPI.COMM_WORLD)
whole = np.random.default_rng(1).normal(size=(alone.spectral_size, 2)) @ [1, 1j]
own = np.isin(alone.degrees_and_orders()[1], shared.orders)
assert np.array_equal(gradient(shared, whole[own]), gradient(alone, whole)[own])
with pytest.raises(sagitta.Error, match="no plan with a comm"):
    sagitta.jax.synthesize(shared, whole[own])
