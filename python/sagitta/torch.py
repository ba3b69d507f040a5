"""A plan's transforms as differentiable functions of PyTorch's tensors on the CPU.

>>> plan = sagitta.SpherePlan("F64", 127, dtype="float32")
>>> sagitta.torch.analyze(plan, values).abs().sum().backward()

Each takes what the plan's method of that name takes, in the plan's precision. They work in reverse
and forward mode, to any order, and under torch.func and torch.compile.
"""

from collections.abc import Sequence
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from ._core import Error
from ._linear import Plan, Transform, analysis
from ._sphere import SpherePlan

try:
    import torch
    from torch import Tensor
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("sagitta.torch needs PyTorch: pip install torch") from error

__all__ = [
    "analyze",
    "analyze_spin",
    "analyze_wind",
    "synthesize",
    "synthesize_spin",
    "synthesize_wind",
]


def synthesize(plan: Plan, coefficients: Tensor) -> Tensor:
    """The series' value at each point."""
    return _transform(plan, "synthesize", coefficients)[0]


def analyze(plan: SpherePlan, values: Tensor, *, least_squares: bool = False) -> Tensor:
    """The coefficients of a field, by quadrature or by least squares."""
    return _transform(plan, analysis("", least_squares), values)[0]


def synthesize_wind(plan: Plan, vorticity: Tensor, divergence: Tensor) -> tuple[Tensor, Tensor]:
    """The true u and v."""
    u, v = _transform(plan, "synthesize_wind", vorticity, divergence)
    return u, v


def analyze_wind(
    plan: SpherePlan, u: Tensor, v: Tensor, *, least_squares: bool = False
) -> tuple[Tensor, Tensor]:
    """The coefficients of the vorticity and the divergence."""
    vorticity, divergence = _transform(plan, analysis("_wind", least_squares), u, v)
    return vorticity, divergence


def synthesize_spin(plan: Plan, e: Tensor, b: Tensor) -> tuple[Tensor, Tensor]:
    """The maps Q and U of the plan's spin."""
    q, u = _transform(plan, "synthesize_spin", e, b)
    return q, u


def analyze_spin(
    plan: SpherePlan, q: Tensor, u: Tensor, *, least_squares: bool = False
) -> tuple[Tensor, Tensor]:
    """The coefficients E and B."""
    e, b = _transform(plan, analysis("_spin", least_squares), q, u)
    return e, b


# A graph can hold no Python object, so it names a plan by its id. Nothing tells us when a compiled
# graph ends, so its plans are kept.
_plans: WeakValueDictionary[int, Plan] = WeakValueDictionary()
_compiled_plans: set[Plan] = set()


def _transform(plan: Plan, name: str, *tensors: Tensor) -> tuple[Tensor, ...]:
    _register(plan, name)
    return _checked(id(plan), name, *tensors)


def _register(plan: Plan, name: str) -> None:
    _plans[id(plan)] = Transform(plan, name).plan


def _checked(plan: int, name: str, *tensors: Tensor) -> tuple[Tensor, ...]:
    for tensor in tensors:
        if not isinstance(tensor, Tensor):
            raise TypeError(f"{name} takes tensors, not {type(tensor).__name__}")
        if tensor.device.type != "cpu":
            raise Error(f"{name} runs on the CPU, but a tensor is on {tensor.device}: use .cpu()")
    transform = Transform(_plans[plan], name)
    _result_shape(transform, tensors)  # under vmap, these are still the caller's shapes
    return _linear(transform, tensors)


# Dynamo can trace neither a plan nor a Function with a jvp. The stages after it can.
torch.compiler.assume_constant_result(_register)
torch.compiler.allow_in_graph(_checked)


def _result_shape(transform: Transform, tensors: Sequence[Tensor]) -> tuple[int, ...]:
    dtypes = [str(tensor.dtype).removeprefix("torch.") for tensor in tensors]
    return transform.result_shape([tuple(tensor.shape) for tensor in tensors], dtypes)


def _linear(transform: Transform, tensors: Sequence[Tensor]) -> tuple[Tensor, ...]:
    return tuple(_Linear.apply(transform, *tensors))


class _Linear(torch.autograd.Function):  # type: ignore[misc, unused-ignore]
    """A linear map is its own derivative."""

    @staticmethod
    def forward(transform: Transform, *tensors: Tensor) -> tuple[Tensor, ...]:
        which = (id(transform.plan), transform.name, transform.transposed)
        if len(tensors) == 1:
            return (torch.ops.sagitta.transform(*which, *tensors),)
        return tuple(torch.ops.sagitta.transform_pair(*which, *tensors))

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: object) -> None:  # noqa: ANN401
        ctx.transform = inputs[0]

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:  # noqa: ANN401
        return None, *_linear(ctx.transform.transpose(), gradients)

    @staticmethod
    def jvp(ctx: Any, _: None, *tangents: Tensor) -> tuple[Tensor, ...]:  # noqa: ANN401
        return _linear(ctx.transform, tangents)

    @staticmethod
    def vmap(
        info: Any,  # noqa: ANN401
        in_dims: tuple[int | None, ...],
        transform: Transform,
        *tensors: Tensor,
    ) -> tuple[tuple[Tensor, ...], int]:
        batches = [
            x.expand(info.batch_size, *x.shape) if dim is None else x.movedim(dim, 0)
            for x, dim in zip(tensors, in_dims[1:], strict=True)
        ]
        return _linear(transform, batches), 0


def _trace(plan: int, name: str, transposed: bool, *tensors: Tensor) -> object:
    _compiled_plans.add(_plans[plan])
    transform = Transform(_plans[plan], name, transposed)
    dtype = getattr(torch, np.dtype(transform.target.dtype).name)
    results = tuple(x.new_empty(_result_shape(transform, tensors), dtype=dtype) for x in tensors)
    return results if len(results) > 1 else results[0]


def _compute(plan: int, name: str, transposed: bool, *tensors: Tensor) -> object:
    if plan not in _plans:
        raise Error("this graph's plan is of another process: trace it again")
    arrays = Transform(_plans[plan], name, transposed).apply([x.numpy(force=True) for x in tensors])
    results = tuple(map(torch.from_numpy, arrays))
    return results if len(results) > 1 else results[0]


# Lists of tensors would be simpler, but autograd's batched gradients cannot take them.
for _name, _signature in (
    ("sagitta::transform", "Tensor field) -> Tensor"),
    ("sagitta::transform_pair", "Tensor first, Tensor second) -> (Tensor, Tensor)"),
):
    torch.library.define(_name, "(int plan, str name, bool transposed, " + _signature)
    torch.library.impl(_name, "cpu", _compute)
    torch.library.register_fake(_name, _trace)
