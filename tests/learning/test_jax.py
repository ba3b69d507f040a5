from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from comparison import assert_near, assert_same
from jax.test_util import check_grads

import sagitta
import sagitta.jax

jax.config.update("jax_enable_x64", True)


def test_check_grads(case):
    function, x = case.of(sagitta.jax), case.random(2)
    assert_same(function(*x), case.expected(*x))
    check_grads(jax.jit(function), x, order=2, modes=("fwd", "rev"), eps=1, atol=1e-13, rtol=1e-13)


def test_gradients_in_single_precision(single_case):
    case = single_case
    weights = case.random(seed=2, results=True)
    with jax.enable_x64(False):
        gradients = jax.vjp(case.of(sagitta.jax), *case.random())[1](tuple(np.conj(weights)))
    assert_near(np.conj(gradients), case.gradients(weights), case.tolerance)


def test_vmap_is_one_call(sample, calls):
    x = sample.random(3, 2)
    function = jax.jit(jax.vmap(jax.vmap(sample.of(sagitta.jax)), in_axes=-1))
    assert_same(function(*[np.moveaxis(x, 0, -1) for x in x]), sample.expected(*x))
    assert [call[0][0] for call in calls] == [x[0].shape]


def test_half_a_wind():
    plan = sagitta.SpherePlan("F2", radius=1)
    u, v = np.random.default_rng(1).normal(size=(2, 3, 4, 8))
    of_v = partial(sagitta.jax.analyze_wind, plan, u[0])
    assert_same(jax.vmap(of_v)(v), plan.analyze_wind(u[[0, 0, 0]], v))
    check_grads(lambda v: (abs(of_v(v)[0]) ** 4).sum(), [v[0]], order=2)


@pytest.mark.parametrize("outer", [jax.jacfwd, jax.jacrev])
@pytest.mark.parametrize("inner", [jax.jacfwd, jax.jacrev])
def test_hessian(outer, inner):
    plan = sagitta.SpherePlan("F2", 2)
    smoothing = plan.synthesize(plan.analyze(np.eye(32))).reshape(32, 32)

    def loss(x):
        return (sagitta.jax.synthesize(plan, sagitta.jax.analyze(plan, x * x)) ** 3).sum()

    x = np.random.default_rng(1).normal(size=(4, 8))
    expected = jax.jit(jax.hessian(lambda x: (((x * x).ravel() @ smoothing) ** 3).sum()))(x)
    assert_near(jax.jit(outer(inner(loss)))(x), expected, 1e-14)


def test_a_model_with_checkpoints():
    @partial(jax.jit, static_argnums=0)
    def model(plan, x):
        def step(x, _):
            return sagitta.jax.analyze(plan, jnp.tanh(sagitta.jax.synthesize(plan, x))), None

        return jax.lax.scan(jax.checkpoint(step), x, length=3)[0]

    x = np.random.default_rng(1).normal(size=(10, 2)) @ [1, 1j]
    for convention in ("grib", "orthonormal"):
        check_grads(partial(model, sagitta.SpherePlan("F2", convention=convention)), [x], order=1)


def test_nothing_is_copied(calls):
    values = jnp.ones((3, 4, 8))
    coefficients = sagitta.jax.analyze(sagitta.SpherePlan("F2"), values).block_until_ready()
    addresses = [x.unsafe_buffer_pointer() for x in (values, coefficients)]
    assert [address for _, address in calls[0]] == addresses


def test_refusals():
    plan, analyze = sagitta.SpherePlan("F2"), sagitta.jax.analyze
    with jax.enable_x64(False), pytest.raises(sagitta.Error, match="jax_enable_x64"):
        analyze(plan, np.ones((4, 8)))
    with pytest.raises(sagitta.Error, match=r"shape \(8,\), not \(..., \*\(4, 8\)\)"):
        jax.vmap(partial(analyze, plan))(np.ones((4, 8)))
    with pytest.raises(sagitta.Error, match="must be complex128, not float64"):
        sagitta.jax.synthesize(plan, np.ones(10))
    with pytest.raises(sagitta.Error, match="analyze runs on the CPU"):
        jax.jit(partial(analyze, plan)).trace(np.ones((4, 8))).lower(lowering_platforms=("cuda",))
