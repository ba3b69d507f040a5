"""Predicts a plan's set-up up ECMWF's ladder, and checks the same prediction on one and two ranks.

One core runs all of a set-up's real tasks, dealt to ranks and threads as a real plan deals them.
The prediction is the longest path through their measured times, and their messages.
"""

import argparse
import itertools
import json
import shlex

from common import Record, bench, output_of, parser_for, print_table, write_csv

ROUTES = ("direct", "dyadic")
PARTS = ("planning", "building", "delivery", "rings")
CHECKS = "O1280:1279,F2048:4095"
LADDER = "O1280:1279:128,O2560:2559:512,O8000:7999:5008"


def cases(text: str) -> list[list[str]]:
    """Such as O1280:1279,F2048:4095."""
    return [case.split(":") for case in text.split(",") if case]


def parse() -> argparse.Namespace:
    parser = parser_for(__doc__, "setup")
    add = parser.add_argument
    add("--simulator", default="build/bench/setup", help="the program of tests/bench/setup.cpp")
    add("--checks", type=cases, default=CHECKS, help="GRID:TRUNCATION,..., to measure here")
    add("--ladder", type=cases, default=LADDER, help="GRID:TRUNCATION:RANKS,..., to predict")
    add("--threads", type=int, default=8, help="of a rank on the ladder")
    add("--node", type=int, default=16, help="ranks on a node")
    add("--series", type=int, default=411, help="in a call on the ladder, to choose field sets")
    add("--link", type=float, default=25e9, help="of a node, in bytes a second each way")
    add("--latency", type=float, default=2e-6, help="in seconds")
    add("--rounds", type=int, default=3, help="of each check, of which the best counts")
    add("--launcher", default="mpirun -np {ranks} --bind-to core", help="for the checks")
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    for name, length in (("checks", 2), ("ladder", 3)):
        if any(len(case) != length for case in getattr(arguments, name)):
            parser.error(f"each case of --{name} needs {length} entries")
    return arguments


def predict(
    arguments: argparse.Namespace, problem: list[str], ranks: int, threads: int, series: int
) -> Record:
    """`problem` is the grid, the truncation and the route."""
    machine = (ranks, threads, arguments.node, series, arguments.link, arguments.latency)
    parts: Record = json.loads(output_of([arguments.simulator, *problem, *machine]))
    return {"predicted_seconds": sum(parts[key] for key in PARTS)} | parts


def check(arguments: argparse.Namespace, grid: str, truncation: str, route: str) -> list[Record]:
    options = ["--grid", grid, "--truncation", truncation, "--route", route]
    options += ["--fields", "1", "--threads", "1", "--repeat", "1"]
    measured: dict[int, list[float]] = {1: [], 2: []}
    predicted: dict[int, list[float]] = {1: [], 2: []}
    for turn, ranks in itertools.product(range(arguments.rounds), measured):
        start = [*shlex.split(arguments.launcher.format(ranks=ranks)), arguments.program]
        measured[ranks].append(bench(arguments.out, start, options, turn)["plan_seconds"])
        parts = predict(arguments, [grid, truncation, route], ranks, 1, 1)
        predicted[ranks].append(parts["predicted_seconds"])
    return [
        {"grid": grid, "truncation": truncation, "route": route, "ranks": ranks}
        | {"measured_seconds": min(measured[ranks]), "predicted_seconds": min(predicted[ranks])}
        | {"measured_gain": min(measured[1]) / min(measured[ranks])}
        | {"predicted_gain": min(predicted[1]) / min(predicted[ranks])}
        for ranks in measured
    ]


def rung(arguments: argparse.Namespace, case: list[str], route: str) -> Record:
    grid, truncation, ranks = case
    problem = [grid, truncation, route]
    alone = predict(arguments, problem, 1, 1, 1)["predicted_seconds"]
    row: Record = {"grid": grid, "truncation": truncation, "route": route, "ranks": ranks}
    row["one_core_seconds"] = alone
    return row | predict(arguments, problem, int(ranks), arguments.threads, arguments.series)


def main() -> None:
    arguments = parse()
    arguments.out.mkdir(parents=True, exist_ok=True)
    checks = [
        row
        for (grid, truncation), route in itertools.product(arguments.checks, ROUTES)
        for row in check(arguments, grid, truncation, route)
    ]
    ladder = [rung(arguments, case, route) for route in ROUTES for case in arguments.ladder]
    for name, rows in (("checks", checks), ("ladder", ladder)):
        if rows:
            write_csv(arguments.out / f"{name}.csv", rows)
            print_table(rows)


if __name__ == "__main__":
    main()
