"""A plan's transforms as differentiable functions of JAX's arrays on the CPU.

>>> plan = sagitta.SpherePlan("F64", 127, dtype="float32")
>>> jax.grad(lambda values: abs(sagitta.jax.analyze(plan, values)).sum())(values)

Each takes what the plan's method of that name takes, in the plan's precision. They work in reverse
and forward mode, to any order, and under vmap and jit, where a plan is a static argument.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ._core import Error
from ._linear import Plan, Transform, analysis
from ._sphere import SpherePlan

try:
    import jax
    import jax.numpy as jnp
    from jax import Array
    from jax.core import ShapedArray
    from jax.experimental.buffer_callback import buffer_callback
    from jax.extend.core import Primitive
    from jax.interpreters import ad, batching, mlir, xla
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("sagitta.jax needs a recent JAX: pip install jax") from error

__all__ = [
    "analyze",
    "analyze_spin",
    "analyze_wind",
    "synthesize",
    "synthesize_spin",
    "synthesize_wind",
]


def synthesize(plan: Plan, coefficients: Array) -> Array:
    """The series' value at each point."""
    return _transform(plan, "synthesize", coefficients)[0]


def analyze(plan: SpherePlan, values: Array, *, least_squares: bool = False) -> Array:
    """The coefficients of a field, by quadrature or by least squares."""
    return _transform(plan, analysis("", least_squares), values)[0]


def synthesize_wind(plan: Plan, vorticity: Array, divergence: Array) -> tuple[Array, Array]:
    """The true u and v."""
    u, v = _transform(plan, "synthesize_wind", vorticity, divergence)
    return u, v


def analyze_wind(
    plan: SpherePlan, u: Array, v: Array, *, least_squares: bool = False
) -> tuple[Array, Array]:
    """The coefficients of the vorticity and the divergence."""
    vorticity, divergence = _transform(plan, analysis("_wind", least_squares), u, v)
    return vorticity, divergence


def synthesize_spin(plan: Plan, e: Array, b: Array) -> tuple[Array, Array]:
    """The maps Q and U of the plan's spin."""
    q, u = _transform(plan, "synthesize_spin", e, b)
    return q, u


def analyze_spin(
    plan: SpherePlan, q: Array, u: Array, *, least_squares: bool = False
) -> tuple[Array, Array]:
    """The coefficients E and B."""
    e, b = _transform(plan, analysis("_spin", least_squares), q, u)
    return e, b


def _transform(plan: Plan, name: str, *arrays: Array) -> tuple[Array, ...]:
    transform = Transform(plan, name, bilinear=True)
    if plan._comm is not None and plan._comm.size > 1:
        raise Error("XLA may reorder collective calls, so sagitta.jax takes no plan with a comm")
    if jax.dtypes.canonicalize_dtype(plan._values.dtype) != plan._values.dtype:
        raise Error(
            'a float64 plan needs jax.config.update("jax_enable_x64", True); '
            'or make the plan with dtype="float32"'
        )
    arrays = tuple(map(jnp.asarray, arrays))
    _describe(*arrays, transform=transform)  # under vmap, these are still the caller's shapes
    return tuple(_linear(transform, arrays))


def _linear(transform: Transform, arrays: Sequence[Array]) -> list[Array]:
    return list(_primitive.bind(*arrays, transform=transform))


def _describe(*arrays: Array, transform: Transform) -> list[ShapedArray]:
    shape = transform.result_shape([x.shape for x in arrays], [x.dtype.name for x in arrays])
    return [ShapedArray(shape, np.dtype(transform.target.dtype))] * len(arrays)


def _compute(*arrays: Array, transform: Transform) -> list[Array]:
    def on_buffers(context: object, results: Sequence[Any], *given: object) -> None:
        outs = [np.asarray(x) for x in results]
        done = transform.apply([np.asarray(x) for x in given], outs[0])
        for out, result in zip(outs, done, strict=True):
            if result is not out:
                out[...] = result

    results = _describe(*arrays, transform=transform)
    return list(buffer_callback(on_buffers, results)(*arrays))


def _refuse_device(*_: object, transform: Transform) -> None:
    raise Error(f"{transform.name} runs on the CPU: put the arrays on jax.devices('cpu')[0]")


def _batch(
    arrays: Sequence[Array], axes: Sequence[int | None], *, transform: Transform
) -> tuple[list[Array], list[int]]:
    pairs = list(zip(arrays, axes, strict=True))
    size = next(x.shape[axis] for x, axis in pairs if axis is not None)
    batches = [batching.bdim_at_front(x, axis, size) for x, axis in pairs]
    return _linear(transform, batches), [0] * len(arrays)


def _jvp(
    arrays: Sequence[Array], tangents: Sequence[Any], *, transform: Transform
) -> tuple[list[Array], list[Array]]:
    """A linear map is its own derivative."""
    return _linear(transform, arrays), _linear(transform, list(map(ad.instantiate_zeros, tangents)))


def _transpose(
    cotangents: Sequence[Any], *arrays: object, transform: Transform
) -> list[Array | None]:
    results = _linear(transform.transpose(), list(map(ad.instantiate_zeros, cotangents)))
    return [y if ad.is_undefined_primal(x) else None for x, y in zip(arrays, results, strict=True)]


_primitive = Primitive("sagitta_transform")
_primitive.multiple_results = True
_primitive.def_impl(partial(xla.apply_primitive, _primitive))
_primitive.def_abstract_eval(_describe)
mlir.register_lowering(_primitive, _refuse_device)
mlir.register_lowering(_primitive, mlir.lower_fun(_compute, multiple_results=True), platform="cpu")
batching.primitive_batchers[_primitive] = _batch
ad.primitive_jvps[_primitive] = _jvp
ad.primitive_transposes[_primitive] = _transpose
