"""Times sagitta's further transforms against ducc0's, and prints the results in Markdown."""

import argparse
import math
import subprocess
import sys
import time
from collections.abc import Callable, Iterator

import machine
import tables
from feature_cases import CASES, Entry
from referee import ENVIRONMENT, pinned

METHOD = """
Both libraries are called from Python, in double precision and each in its own normalisation. They
take turns in one process, with one thread pinned to a core and warm memory. A time is the best of
{repeat}. A ratio is a row's time over that of its case's first row, without set-up.
ducc0 has no plans.

Errors are in the relative 2-norm, with all coefficients random. They are those of the round trip,
and at points against ducc0 at 3e-13. The difference is that of the forward result from sagitta's.
"""
HEADER = tables.header(
    ["Case", "Library"],
    ["Set-up", "Forward", "Backward", "Error", "Difference", "Forward ÷", "Backward ÷", "Both ÷"],
)


def _seconds(call: Callable[[], object] | None) -> float:
    if call is None:
        return 0
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _rows(title: str, entries: list[Entry], repeat: int) -> Iterator[str]:
    best = [[math.inf, math.inf] for _ in entries]
    for _ in range(repeat):
        for entry, times in zip(entries, best, strict=True):
            times[:] = map(min, times, map(_seconds, (entry.forward, entry.backward)))
    for entry, times in zip(entries, best, strict=True):
        is_first = entry is entries[0]
        pairs = zip([*times, sum(times)], [*best[0], sum(best[0])], strict=True)
        yield tables.row(
            title if is_first else "",
            entry.library,
            *(tables.duration(each) if each else "–" for each in (entry.plan_seconds, *times)),
            *("–" if each is None else f"{each:.1e}" for each in (entry.error, entry.difference)),
            *(f"**{own / first:.2f}**" if own and not is_first else "" for own, first in pairs),
        )


def _measure(name: str, shrink: int, repeat: int) -> bool:
    """Returns whether all errors are finite."""
    title, entries = CASES[name](shrink)
    print(*_rows(f"**{name}**: {title}", entries, repeat), sep="\n")
    return all(math.isfinite((each.error or 0) + (each.difference or 0)) for each in entries)


def main() -> int:
    """Returns 1, after the whole table, if any case failed."""
    parser = argparse.ArgumentParser(prog="jobs/peers.sh --features", description=__doc__)
    parser.add_argument("case", nargs="*", help=f"by default all: {', '.join(CASES)}")
    parser.add_argument("--repeat", type=int, default=5, help="calls to take the best of")
    parser.add_argument(
        "--shrink", type=int, default=1, choices=(1, 2, 4, 8, 16), help="divides the truncations"
    )
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.case).difference(CASES):
        parser.error(f"there is no case {min(unknown)}; there are {', '.join(CASES)}")
    if arguments.repeat < 1:
        parser.error("--repeat must be at least 1")
    if arguments.here:
        return int(not _measure(arguments.case[0], arguments.shrink, arguments.repeat))

    print(*(f"- {line}" for line in machine.describe(only_ducc0=True)), sep="\n")
    print(METHOD.format(repeat=arguments.repeat), HEADER, sep="\n", flush=True)
    command = [*pinned(1), sys.executable, __file__, "--here"]
    command += [f"--shrink={arguments.shrink}", f"--repeat={arguments.repeat}"]
    runs = [subprocess.run([*command, name], env=ENVIRONMENT) for name in arguments.case or CASES]
    return int(any(run.returncode for run in runs))


if __name__ == "__main__":
    sys.exit(main())
