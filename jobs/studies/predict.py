"""Predicts a synthesis on ECMWF's ladder, from the real exchange pattern and measured kernel rates.

It first checks the simulation against runs on this machine. Everything else is a prediction.
"""

import argparse
import json
from pathlib import Path

from common import Record, bench, output_of, panels, parser_for, print_table, write_csv
from network import Cluster, Rates, simulate

LEVELS = 137
WEAK = [(1280, 128), (2560, 512), (8000, 5008)]
STRONG = [(1280, 16), (1280, 32), (1280, 64), (1280, 128), (1280, 512), (1280, 2048)]
STRONG += [(8000, 1252), (8000, 5008), (8000, 20032)]
FIELDS_HERE = 16
ROUNDS_HERE = 2
ROUNDS_OF_COPIES = 10


class Study:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.program: str = arguments.program
        self.out: Path = arguments.out

    def pattern(self, n: int, ranks: int, scalars: int, winds: int, sets: int = 0) -> Record:
        program = Path(self.program).parent / "bench" / "pattern"
        found: Record = json.loads(
            output_of([program, f"O{n}", n - 1, ranks, scalars, winds, sets])
        )
        return found

    def runs(self, rounds: int, n: int, launcher: list[str], *options: object) -> list[Record]:
        problem = ["--truncation", n - 1, "--grid", f"O{n}", "--fields", FIELDS_HERE]
        line = [*problem, "--threads", 1, *options]
        return [bench(self.out, [*launcher, self.program], line, i) for i in range(rounds)]

    def measure(self, n: int, launcher: list[str], *options: object) -> Record:
        runs = self.runs(ROUNDS_HERE, n, launcher, *options)
        return min(runs, key=lambda report: report["synthesis_seconds"])

    def calibrate(self, two_ranks: list[str]) -> Rates:
        """The kernels at TCo1279 on one rank, and the copies at TCo639 on two."""
        alone = self.measure(1280, [])
        work = self.pattern(1280, 1, FIELDS_HERE, 0)["sets"][0]
        on_rings = alone["stages"]["synthesis.ring_fft"]
        seconds_a_byte = []
        for options in (["--batch-fields", FIELDS_HERE], ["--field-sets", 2]):
            # An exchange's time includes any wait for a slower core, so only the least is a copy's.
            runs = self.runs(ROUNDS_OF_COPIES, 640, two_ranks, *options)
            seconds = min(run["stages"]["synthesis.exchange"] for run in runs)
            seconds_a_byte.append(seconds / runs[0]["sent_rank_bytes"])
        return Rates(
            orders=(alone["synthesis_seconds"] - on_rings) / FIELDS_HERE / work["orders"],
            rings=on_rings / FIELDS_HERE / work["rings"],
            packing=max(seconds_a_byte[1] - seconds_a_byte[0], 0),
            copying=seconds_a_byte[0],
        )

    def check(self, rates: Rates, name: str, launcher: list[str], cluster: Cluster) -> list[Record]:
        rows = []
        for n, sets in ((400, 1), (960, 1), (960, 2)):
            measured = self.measure(n, launcher, "--field-sets", sets)["synthesis_seconds"]
            predicted = simulate(self.pattern(n, 2, FIELDS_HERE, 0, sets), rates, cluster, 1e-6)
            row = {"two ranks": name, "size": f"TCo{n - 1}", "field sets": sets}
            rows.append(row | {"measured s": measured, "predicted s": predicted})
        return rows

    def predict(self, n: int, ranks: int, rates: Rates, cluster: Cluster) -> Record:
        pattern = self.pattern(n, ranks, LEVELS, LEVELS)
        work = sum(s["orders"] * rates.orders + s["rings"] * rates.rings for s in pattern["sets"])
        computing = work * 3 * LEVELS / ranks / cluster.threads
        seconds = simulate(pattern, rates, cluster, computing / pattern["batches"] / 100)
        return {
            "size": f"TCo{n - 1}",
            "ranks": ranks,
            "order × field sets": f"{len(pattern['sets'])} × {pattern['field_sets']}",
            "imbalance %": 100.0 * pattern["imbalance"],
            "tables MB": pattern["table_bytes"] / 1e6,
            "sent MB": pattern["sent_bytes"] / 1e6,
            "messages": pattern["messages"],
            "staged MB": pattern["staged_bytes"] / 1e6,
            "staging messages": pattern["staged_messages"],
            "predicted s": seconds,
            "predicted share of computing": computing / seconds,
        }


def plot(rows: dict[tuple[int, int], Record], path: Path) -> None:
    figure, axes = panels(f"PREDICTED: a synthesis of {LEVELS} scalars and {LEVELS} winds", 1, 2)
    curves = {f"strong, TCo{n - 1}": [p for p in STRONG if p[0] == n] for n in (1280, 8000)}
    for ax, key in zip(axes, ("predicted s", "predicted share of computing"), strict=True):
        for name, points in (curves | {"weak: the ladder": WEAK}).items():
            ax.loglog([p[1] for p in points], [rows[p][key] for p in points], "o--", label=name)
        ax.set(title=key, xlabel="ranks")
        ax.legend()
    axes[1].set(yscale="linear", ylim=(0, 1))
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = parser_for(__doc__, "predict")
    add = parser.add_argument
    add("--ranks-on-node", type=int, default=16, help="of the cluster")
    add("--threads", type=int, default=8, help="on each of its ranks")
    add("--link", type=float, default=25e9, help="a node's bytes a second, each way")
    add("--latency", type=float, default=2e-6, help="between nodes, in seconds")
    add("--hosts", help="also check over TCP: the script that makes hosts here, which needs root")
    arguments = parser.parse_args()
    study = Study(arguments)

    two_ranks = ["mpirun", "-np", "2"]
    rates = study.calibrate(two_ranks)
    checks = study.check(rates, "shared memory", two_ranks, Cluster(2, 1, 1e10, 1e-6))
    if arguments.hosts:
        launcher = [arguments.hosts, "2", "2gbit"]
        checks += study.check(rates, "TCP at 2 Gbit/s", launcher, Cluster(1, 1, 2.5e8, 5e-5))
    write_csv(study.out / "check.csv", checks)
    print(rates)
    print_table(checks)

    cluster = Cluster(arguments.ranks_on_node, arguments.threads, arguments.link, arguments.latency)
    rows = {point: study.predict(*point, rates, cluster) for point in sorted({*WEAK, *STRONG})}
    write_csv(study.out / "predicted.csv", list(rows.values()))
    plot(rows, study.out / "predicted.png")
    print_table(list(rows.values()))


if __name__ == "__main__":
    main()
