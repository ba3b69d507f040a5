"""A plan's transforms as real linear maps, which is all that automatic differentiation needs."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ._arrays import Array, Shape, Space
from ._core import Error
from ._points import PointPlan
from ._sphere import SpherePlan

Plan = SpherePlan | PointPlan


@dataclass(frozen=True)
class Transform:
    """The plan's method of this name, or its transpose.

    The transpose is under the plain sum over all real and imaginary parts. The plan's adjoints
    count the orders m > 0 twice. With those weights W, the transpose of a synthesis is W times its
    adjoint, and that of an analysis is its adjoint times 1/W.

    JAX pairs complex numbers by Re(x z), and PyTorch by Re(x conj z). The first is `bilinear`, and
    changes the sign of W on the imaginary parts.
    """

    plan: Plan
    name: str
    transposed: bool = False
    bilinear: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.plan, Plan):
            raise TypeError(f"the first argument must be a plan, not {type(self.plan).__name__}")
        if not hasattr(self.plan, self.name):
            raise Error(f"a {type(self.plan).__name__} has no {self.name}")
        if self.name.endswith(("wind", "spin")):
            self.plan._require("wind" if self.name.endswith("wind") else "spin")

    def transpose(self) -> "Transform":
        return replace(self, transposed=not self.transposed)

    @property
    def gives_values(self) -> bool:
        return self.name.startswith("synthesize") != self.transposed

    @property
    def source(self) -> Space:
        return self.plan._spectral if self.gives_values else self.plan._values

    @property
    def target(self) -> Space:
        return self.transpose().source

    def result_shape(self, shapes: Sequence[Shape], dtypes: Sequence[str]) -> Shape:
        """Of each result, for arguments like these."""
        source = self.source
        wanted = np.dtype(source.dtype).name
        leading = len(shapes[0]) - len(source.shape)
        for shape, dtype in zip(shapes, dtypes, strict=True):
            if dtype != wanted:
                raise Error(
                    f"the {source.name} must be {wanted}, not {dtype}: "
                    "convert them, or give the plan another dtype"
                )
            if shape[len(shape) - len(source.shape) :] != source.shape:
                raise Error(f"the {source.name} have the shape {shape}, not (..., *{source.shape})")
        if shapes[0] != shapes[-1]:
            raise Error(f"the two arrays have the shapes {shapes[0]} and {shapes[-1]}")
        return shapes[0][:leading] + self.target.shape

    def apply(self, arrays: Sequence[Array], out: Array | None = None) -> Sequence[Array]:
        """The results. A method that can write the first of them into `out` does."""
        if self.transposed and self.gives_values:
            arrays = [self._weighed(array, 0.5) for array in arrays]
        method = getattr(self.plan, self.name + ("_adjoint" if self.transposed else ""))
        results: Sequence[Array]
        if self.name.startswith("least_squares"):
            *results, fit = method(*arrays)
            if not fit.converged.all():
                warnings.warn("least squares have not converged", RuntimeWarning, stacklevel=1)
        else:
            results = method(*arrays) if len(arrays) == 2 else [method(*arrays, out=out)]
        if self.transposed and not self.gives_values:
            return [self._weighed(result, 2, out=result) for result in results]
        return results

    def _weighed(self, coefficients: Array, factor: float, out: Array | None = None) -> Array:
        real = self.plan._values.dtype
        weights = np.full((self.plan.spectral_size, 2), factor, real)
        if 0 in self.plan.orders:
            weights[: self.plan.truncation + 1] = 1
        if self.bilinear:
            weights[:, 1] *= -1
        if out is None:
            out = np.empty(coefficients.shape, coefficients.dtype)
        np.multiply(coefficients[..., None].view(real), weights, out=out[..., None].view(real))
        return out


def analysis(pair: str, least_squares: bool) -> str:
    """The method's name, where `pair` is "", "_wind" or "_spin"."""
    return ("least_squares" if least_squares else "analyze") + pair
