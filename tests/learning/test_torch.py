import gc
import os
import shlex
import subprocess
import sys
import weakref
from pathlib import Path

import numpy as np
import pytest
import torch
from comparison import assert_near, assert_same
from torch import func

import sagitta
import sagitta.torch


def tensors(arrays, grad=False):
    return tuple(torch.tensor(x, requires_grad=grad) for x in arrays)


def arrays(tensors):
    return [x.numpy(force=True) for x in tensors]


def quartic(case):
    function = case.of(sagitta.torch)
    return lambda *x: sum(((y * y.conj()).real ** 2).sum() for y in function(*x))


def test_gradcheck(case):
    function, x = case.of(sagitta.torch), tensors(case.random(), grad=True)
    assert_same(arrays(function(*x)), case.expected(*case.random()))
    batched = {"check_batched_grad": True}
    assert torch.autograd.gradcheck(function, x, check_forward_ad=True, **batched)
    assert torch.autograd.gradgradcheck(function, x, check_fwd_over_rev=True, **batched)


def test_gradients_in_single_precision(single_case):
    case = single_case
    x, weights = tensors(case.random(), grad=True), case.random(seed=2, results=True)
    gradients = torch.autograd.grad(case.of(sagitta.torch)(*x), x, tensors(weights))
    assert_near(arrays(gradients), case.gradients(weights), case.tolerance)


def test_vmap_is_one_call(sample, calls):
    x = sample.random(3, 2)
    moved = [x.movedim(0, -1) for x in tensors(x)]
    results = func.vmap(func.vmap(sample.of(sagitta.torch)), in_dims=-1)(*moved)
    assert [call[0][0] for call in calls] == [x[0].shape]
    assert_same(arrays(results), sample.expected(*x))


def test_vmap_of_half_a_wind():
    plan = sagitta.SpherePlan("F2")
    u, v = torch.randn(2, 3, 4, 8, dtype=torch.float64, generator=torch.manual_seed(1))
    results = func.vmap(lambda v: sagitta.torch.analyze_wind(plan, u[0], v))(v)
    assert_same(arrays(results), plan.analyze_wind(u[[0, 0, 0]], v))


def test_gradients_of_each_sample(sample, calls):
    x = tensors(sample.random(3), grad=True)
    each = func.vmap(func.grad(quartic(sample)))(*x)
    assert len(calls) == 2
    assert_near(*arrays([each, torch.autograd.grad(quartic(sample)(*x), x[0])[0]]), 1e-15)


@pytest.mark.parametrize("outer", [func.jacfwd, func.jacrev])
@pytest.mark.parametrize("inner", [func.jacfwd, func.jacrev])
def test_hessian(outer, inner):
    plan = sagitta.SpherePlan("F2", 2)
    smoothing = plan.synthesize(plan.analyze(np.eye(32))).reshape(32, 32)

    def loss(x):
        return (sagitta.torch.synthesize(plan, sagitta.torch.analyze(plan, x * x)) ** 3).sum()

    def by_matrix(x):
        return (((x * x).ravel() @ torch.tensor(smoothing)) ** 3).sum()

    x = torch.randn(4, 8, dtype=torch.float64, generator=torch.manual_seed(1))
    assert_near(outer(inner(loss))(x), func.hessian(by_matrix)(x), 1e-14)


def test_nothing_is_copied(calls):
    plan = sagitta.SpherePlan("F2", dtype="float32")
    values = torch.ones(3, 4, 8)
    coefficients = sagitta.torch.analyze(plan, values)
    assert [address for _, address in calls[0]] == [values.data_ptr(), coefficients.data_ptr()]


def test_views():
    plan = sagitta.SpherePlan("F2", dtype="float32")
    x = torch.randn(10, 3, dtype=torch.complex64, generator=torch.manual_seed(1)).T.conj()
    assert_same(sagitta.torch.synthesize(plan, x), plan.synthesize(x.numpy(force=True)))
    assert sagitta.torch.synthesize(plan, x[:0]).shape == (0, 4, 8)


def test_a_plan_lives_as_long_as_its_graph():
    plan = sagitta.SpherePlan("F2", dtype="float32")
    x = torch.zeros(10, dtype=torch.complex64, requires_grad=True)
    mean = sagitta.torch.synthesize(plan, x).mean()
    plan = weakref.ref(plan)
    gc.collect()
    mean.backward()
    assert x.grad[0].real == pytest.approx(1)
    del mean
    gc.collect()
    assert plan() is None


@pytest.mark.parametrize("dynamic", [False, True])
def test_compile(sample, dynamic):
    torch.compiler.reset()
    loss = quartic(sample)
    compiled = torch.compile(loss, fullgraph=True, dynamic=dynamic, backend="aot_eager")
    for fields in (2, 3):
        x = tensors(sample.random(fields), grad=True)
        gradients = [arrays(torch.autograd.grad(f(*x), x)) for f in (compiled, loss)]
        assert_near(*gradients, 1e-15)


def test_compiled_vmap_of_grad(sample):
    torch.compiler.reset()
    each, x = func.vmap(func.grad(quartic(sample))), tensors(sample.random(3))
    assert_near(torch.compile(each, fullgraph=True, backend="aot_eager")(*x), each(*x), 1e-15)


@pytest.mark.filterwarnings("ignore:.*complex operators")
def test_inductor_follows_the_plan():
    def smooth(plan, x):
        return sagitta.torch.synthesize(plan, sagitta.torch.analyze(plan, x))

    compiled = torch.compile(smooth, fullgraph=True)
    x = torch.randn(4, 8, generator=torch.manual_seed(1), requires_grad=True)
    for truncation in (1, 3):
        result = compiled(sagitta.SpherePlan("F2", truncation, dtype="float32"), x)
        gc.collect()
        both = result, smooth(sagitta.SpherePlan("F2", truncation, dtype="float32"), x)
        assert_same(*arrays(both))
        assert_same(*[torch.autograd.grad(y, x, x)[0] for y in both])


def test_refusals():
    plan, analyze = sagitta.SpherePlan("F2", dtype="float32"), sagitta.torch.analyze
    with pytest.raises(sagitta.Error, match="on the CPU, but a tensor is on meta"):
        analyze(plan, torch.ones(4, 8, device="meta"))
    with pytest.raises(sagitta.Error, match=r"shape \(8, 4\), not \(..., \*\(4, 8\)\)"):
        analyze(plan, torch.ones(8, 4))
    with pytest.raises(sagitta.Error, match=r"shape \(8,\)"):
        func.vmap(lambda x: analyze(plan, x))(torch.ones(4, 8))
    with pytest.raises(sagitta.Error, match="must be float32, not bfloat16"):
        analyze(plan, torch.ones(4, 8, dtype=torch.bfloat16))
    with pytest.raises(sagitta.Error, match="the two arrays have the shapes"):
        sagitta.torch.analyze_wind(plan, torch.ones(4, 8), torch.ones(2, 4, 8))
    with pytest.raises(TypeError, match="takes tensors, not ndarray"):
        analyze(plan, np.ones((4, 8)))
    with pytest.raises(TypeError, match="must be a plan, not Tensor"):
        analyze(torch.ones(4, 8), plan)


def test_on_ranks():
    mpirun = shlex.split(os.environ.get("SAGITTA_MPIRUN", "mpirun --oversubscribe -np"))
    script = Path(__file__).with_name("on_ranks.py")
    root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    command = [*mpirun, "2", sys.executable, "-m", "mpi4py", script]
    subprocess.run(command, env=os.environ | root, check=True, timeout=600)
