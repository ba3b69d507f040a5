"""The time of a transform from Python, over that of `sagitta bench`, at T1023 on one thread.

python tests/bench/python_overhead.py build/sagitta
"""

import json
import subprocess
import sys
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np

import sagitta

REPEAT = 15
ROUNDS = 8


def main() -> None:
    line = [sys.argv[1], "bench", "--truncation", "1023", "--grid", "F512", "--threads", "1"]
    calls: dict[str, list[Callable[[], object]]] = {}
    plan = sagitta.SpherePlan("F512", 1023, threads=1)
    values = np.random.default_rng(1).standard_normal(plan.values_shape)
    x = plan.analyze(values)
    calls["with out"] = [
        partial(plan.synthesize, x, out=values),
        partial(plan.analyze, values, out=x),
    ]
    calls["new arrays"] = [partial(plan.synthesize, x), partial(plan.analyze, values)]

    seconds: dict[str, list[list[float]]] = {name: [] for name in ("C++", *calls)}
    for _ in range(ROUNDS):
        report = json.loads(subprocess.check_output([*line, "--repeat", str(REPEAT), "--json"]))
        seconds["C++"].append([report["synthesis_seconds"], report["analysis_seconds"]])
        for name, pair in calls.items():
            seconds[name].append([min(timeit.repeat(f, number=1, repeat=REPEAT)) for f in pair])
    best = {name: np.min(rounds, axis=0).sum() for name, rounds in seconds.items()}
    for name, both in best.items():
        print(f"{name}: {1e3 * both:.1f} ms, {100 * (both / best['C++'] - 1):+.1f}%")


if __name__ == "__main__":
    main()
