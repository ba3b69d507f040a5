"""Times a step of training, forward and backward through analysis and synthesis, on the CPU.

Both get the same tensors, truncation, precision and threads. torch-harmonics runs eagerly and
compiled, and the better of the two counts.
"""

import argparse
import os
import time
from collections.abc import Callable
from importlib.metadata import version

import torch
import torch_harmonics

import sagitta.torch

Smoothing = Callable[[torch.Tensor], torch.Tensor]


def timed(smooth: Smoothing, values: torch.Tensor, repeat: int) -> float:
    """The best step after one to warm up."""
    weights = values.detach().flip(0)
    seconds = []
    for _ in range(repeat + 1):
        start = time.perf_counter()
        torch.autograd.grad(smooth(values), values, weights)
        seconds.append(time.perf_counter() - start)
    return min(seconds[1:])


def compare(truncation: int, options: argparse.Namespace) -> str:
    rings, points, dtype = options.rings, 2 * (options.rings - 1), getattr(torch, options.dtype)
    plan = sagitta.SpherePlan(
        f"latlon:{rings}x{points}",
        truncation,
        dtype=options.dtype,
        threads=options.threads,
    )

    def ours(values: torch.Tensor) -> torch.Tensor:
        return sagitta.torch.synthesize(plan, sagitta.torch.analyze(plan, values))

    def theirs(values: torch.Tensor) -> torch.Tensor:
        return inverse(forward(values))

    forward, inverse = (
        kind(rings, points, truncation + 1, truncation + 1, grid="equiangular").to(dtype)
        for kind in (torch_harmonics.RealSHT, torch_harmonics.InverseRealSHT)
    )
    noise = torch.randn(options.fields, rings, points, dtype=dtype, generator=torch.manual_seed(1))
    values = ours(noise).requires_grad_()
    errors = [
        float((smooth(values[:1]) - values[:1]).detach().norm() / values[:1].detach().norm())
        for smooth in (ours, theirs)
    ]
    own = timed(ours, values, options.repeat)
    peers = [timed(x, values, options.repeat) for x in (theirs, torch.compile(theirs))]
    cells = [f"T{truncation}", *(f"{seconds:.2f}" for seconds in (own, *peers))]
    cells += [f"{min(peers) / own:.1f}", *(f"{error:.0e}" for error in errors)]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    # The peer's quadrature is exact up to half the rings.
    parser.add_argument("--truncations", type=int, nargs="+", default=[359, 719])
    parser.add_argument("--rings", type=int, default=721)
    parser.add_argument("--fields", type=int, default=64)
    parser.add_argument("--dtype", choices=["float32", "float64"], default="float32")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--repeat", type=int, default=3)
    options = parser.parse_args()
    torch.set_num_threads(options.threads)

    print(
        f"{options.fields} fields on {options.rings} rings in {options.dtype}, "
        f"{options.threads} threads, torch {version('torch')}, "
        f"torch-harmonics {version('torch-harmonics')}\n\n"
        "| | sagitta, s | torch-harmonics, s | compiled, s | Ratio | Our round trip | Theirs |\n"
        "|---|---|---|---|---|---|---|"
    )
    for truncation in options.truncations:
        print(compare(truncation, options), flush=True)


if __name__ == "__main__":
    main()
