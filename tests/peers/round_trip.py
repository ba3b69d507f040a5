"""Times a peer that is called from Python, as `sagitta bench --json` times us."""

import json
import math
import resource
import time
from collections.abc import Callable, Iterator
from typing import Any, Protocol

import numpy as np
from numpy.typing import DTypeLike, NDArray


class Transform(Protocol):
    """A plan with its arrays. Either direction may overwrite its input."""

    fields: list[NDArray[Any]]  # the coefficients of each

    def synthesize(self) -> None: ...
    def analyze(self) -> None: ...


def aligned(count: int, dtype: DTypeLike) -> NDArray[Any]:
    """An array that starts on a cache line."""
    size = count * np.dtype(dtype).itemsize
    storage = np.empty(size + 64, np.uint8)
    start = -storage.ctypes.data % 64
    return storage[start : start + size].view(dtype)


def coefficient_count(truncation: int) -> int:
    return (truncation + 1) * (truncation + 2) // 2


def _random_orders(truncation: int) -> Iterator[tuple[slice, NDArray[Any]]]:
    """The same coefficients every time, an order at once, so that no copy counts as the peer's."""
    generator = np.random.default_rng(0)
    start = 0
    for order in range(truncation + 1):
        count = truncation + 1 - order
        values = generator.uniform(-1, 1, 2 * count).view(np.complex128)
        yield slice(start, start + count), values if order else values.real
        start += count


def _error(coefficients: NDArray[Any], truncation: int) -> float:
    error = size = 0.0
    for place, values in _random_orders(truncation):
        error += float(np.linalg.norm(coefficients[place] - values)) ** 2
        size += float(np.linalg.norm(values)) ** 2
    return math.sqrt(error / size)


def _seconds(call: Callable[[], None]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def report(plan: Callable[[], Transform], truncation: int, repeats: int) -> None:
    start = time.perf_counter()
    transform = plan()
    plan_seconds = time.perf_counter() - start

    for field in transform.fields:
        for place, values in _random_orders(truncation):
            field[place] = values
    transform.synthesize()
    for field in transform.fields:
        field.fill(0)
    transform.analyze()
    error = float(np.max([_error(field, truncation) for field in transform.fields]))

    times = [(_seconds(transform.synthesize), _seconds(transform.analyze)) for _ in range(repeats)]
    result = {
        "plan_seconds": plan_seconds,
        "synthesis_seconds": min(synthesis for synthesis, _ in times),
        "analysis_seconds": min(analysis for _, analysis in times),
        "roundtrip_error": error,
        "peak_bytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024,
    }
    print(json.dumps(result))
