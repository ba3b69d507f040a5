"""Series on the interval from -1 to 1.

A weight is a pair (alpha, beta) for (1-x)^alpha (1+x)^beta, with both above -1. P(n) are its
orthonormal polynomials, and p(n) = (1-x)^(alpha/2) (1+x)^(beta/2) P(n) its weighted functions.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Array, Space, transform
from ._options import choose

Weight = tuple[float, float]


class LinearMap:
    """A real matrix in a structured form. The functions of this package make it."""

    def __init__(self, core: _core.LinearMap) -> None:
        self._core = core

    def __repr__(self) -> str:
        return f"<LinearMap of the shape {self.shape}>"

    @property
    def shape(self) -> tuple[int, int]:
        return self._core.rows(), self._core.columns()

    @property
    def T(self) -> "LinearMap":
        return LinearMap(self._core.transposed())

    @property
    def nbytes(self) -> int:
        """Of its tables."""
        return self._core.bytes()

    def apply(self, x: ArrayLike, *, out: Array | None = None) -> NDArray[np.float64]:
        """Along the last axis: from (..., columns) to (..., rows)."""
        target, source = (Space("entries", (size,), np.float64) for size in self.shape)
        return transform(self._core.apply, source, [x], target, [out])[0]

    def __matmul__(self, x: ArrayLike) -> NDArray[np.float64]:
        """As a dense matrix would multiply a vector or a matrix."""
        if np.ndim(x) < 2:
            return self.apply(x)
        return self.apply(np.swapaxes(x, -1, -2)).swapaxes(-1, -2)


class GaussJacobi(NamedTuple):
    """A Gauss rule with ascending nodes, and maps from coefficients of P(n) to values and back."""

    nodes: NDArray[np.float64]
    weights: NDArray[np.float64]
    synthesis: LinearMap
    analysis: LinearMap


def weighted_connection(
    source: Weight, target: Weight, size: int, method: Literal["auto", "sweeps", "arrows"] = "auto"
) -> LinearMap:
    """The C with p(n; source) = sum_i C[i, n] p(i; target), for n < size.

    `source` is (alpha + 2j, beta + 2k) for the target (alpha, beta) and whole j, k >= 0. C has
    size + j + k rows and orthonormal columns, so its transpose projects back.
    """
    how = choose("method", _core.ConnectionMethod, method)
    return LinearMap(
        _core.weighted_connection(_core.Jacobi(*source), _core.Jacobi(*target), size, how)
    )


def jacobi_conversion(source: Weight, target: Weight, size: int) -> LinearMap:
    """The C with P(n; source) = sum_i C[i, n] P(i; target), for any two weights."""
    return LinearMap(_core.jacobi_conversion(_core.Jacobi(*source), _core.Jacobi(*target), size))


def jacobi_to_chebyshev(source: Weight, size: int) -> LinearMap:
    """The C with P(n)(cos t) = sum_i C[i, n] cos(i t). Exponents above 1 lose digits."""
    return LinearMap(_core.jacobi_to_chebyshev(_core.Jacobi(*source), size))


def chebyshev_to_jacobi(target: Weight, size: int) -> LinearMap:
    """The inverse of `jacobi_to_chebyshev`."""
    return LinearMap(_core.chebyshev_to_jacobi(_core.Jacobi(*target), size))


def gauss_jacobi(weight: Weight, size: int) -> GaussJacobi:
    """The rule that integrates the weight times any polynomial of a degree below 2 size."""
    nodes, weights, synthesis, analysis = _core.gauss_jacobi(_core.Jacobi(*weight), size)
    return GaussJacobi(
        np.array(nodes), np.array(weights), LinearMap(synthesis), LinearMap(analysis)
    )


def eigenpairs(
    a: Sequence[ArrayLike], b: Sequence[ArrayLike] = ()
) -> tuple[NDArray[np.float64], LinearMap]:
    """The ascending values and the V with A V = B V diag(values) and V' B V = I, in O(n log n).

    Each matrix is symmetric and tridiagonal, given as its diagonal and the one beside it. B is
    positive definite, and by default the identity.
    """
    left, right = ([np.asarray(d, float).ravel().tolist() for d in matrix] for matrix in (a, b))
    values, vectors = _core.eigenpairs(left, right)
    return np.array(values), LinearMap(vectors)
