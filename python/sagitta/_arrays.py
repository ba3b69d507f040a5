"""Between a caller's arrays and the rows, one for each field, that the library takes."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._core import Error

if TYPE_CHECKING:
    from mpi4py.MPI import Comm

Array = NDArray[Any]
Shape = tuple[int, ...]


@dataclass(frozen=True)
class Space:
    """What one field's array is like."""

    name: str
    shape: Shape
    dtype: DTypeLike
    check_coordinates: Callable[[Any, int], None] | None = None
    """Of an array that has them, as xarray's do, and the number of axes that a field fills."""

    def rows(self, given: ArrayLike) -> tuple[Array, Shape]:
        """The array as (fields, size), copied only if need be, and its leading axes."""
        array = _checked(self.name, given, self.dtype)
        size = math.prod(self.shape)
        own = next(
            (s for s in (self.shape, (size,)) if array.shape[array.ndim - len(s) :] == s), None
        )
        if own is None:
            raise Error(f"the {self.name} have the shape {array.shape}, not (..., *{self.shape})")
        if self.check_coordinates and hasattr(given, "coords") and hasattr(given, "variable"):
            self.check_coordinates(given, len(own))
        leading = array.shape[: array.ndim - len(own)]
        rows = array.astype(self.dtype, copy=False).reshape(math.prod(leading), size)
        return (rows if _is_addressable(rows) else rows.copy()), leading

    def result(self, leading: Shape, out: Array | None) -> Array:
        shape = leading + self.shape
        if out is None:
            return np.empty(shape, self.dtype)
        if not isinstance(out, np.ndarray) or (out.shape, out.dtype) != (shape, self.dtype):
            raise Error(f"out must be a {np.dtype(self.dtype)} array of the shape {shape}")
        if not out.flags.writeable:
            raise Error("out is read-only")
        return out


def _checked(name: str, given: ArrayLike, dtype: DTypeLike) -> Array:
    if np.ma.is_masked(given):
        count = np.count_nonzero(np.ma.getmask(given))
        raise Error(f"{count} of the {name} are masked: fill them first")
    array = np.asarray(given)
    if not np.can_cast(array.dtype, dtype, "same_kind"):
        raise Error(f"the {name} must be {np.dtype(dtype)}, not {array.dtype}")
    return array


def broadcast(**given: tuple[ArrayLike, DTypeLike]) -> Sequence[Array]:
    """The arrays in one shape, and each in its own type."""
    arrays = {name: _checked(name, x, dtype).astype(dtype) for name, (x, dtype) in given.items()}
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise Error(f"these shapes do not fit together: {shapes}") from None


def _is_addressable(rows: Array) -> bool:
    return rows.flags.aligned and all(stride % rows.itemsize == 0 for stride in rows.strides)


@contextmanager
def checked_together(comm: "Comm | None") -> Iterator[None]:
    """A rank that refused its arrays alone would leave the others waiting."""
    if comm is None:
        yield
        return
    cause = None
    try:
        yield
    except (TypeError, ValueError, MemoryError) as error:
        cause = str(error)
    for first in filter(None, comm.allgather(cause)):
        raise Error(first)


def transform(
    work: Callable[..., None],
    source: Space,
    inputs: Sequence[ArrayLike],
    target: Space,
    outs: Sequence[Array | None],
    comm: "Comm | None" = None,
) -> list[Array]:
    """Calls work(rows of each input..., rows of each result...), and returns the results."""
    with checked_together(comm):
        rows, leading = zip(*map(source.rows, inputs), strict=True)
        if len(set(leading)) > 1:
            raise Error(f"the two arrays have the leading axes {leading[0]} and {leading[1]}")
        results = [target.result(leading[0], out) for out in outs]
        targets = [result.reshape(len(rows[0]), math.prod(target.shape)) for result in results]
        for i, array in enumerate(targets):
            if not _is_addressable(array) or any(np.may_share_memory(array, x) for x in rows):
                targets[i] = np.empty(array.shape, array.dtype)
    work(*rows, *targets)
    for result, array in zip(results, targets, strict=True):
        if not np.may_share_memory(result, array):
            result[...] = array.reshape(result.shape)
    return results
