"""Predicts a model's step on ECMWF's ladder, from the real pattern and measured kernel rates.

It first checks the simulation against runs on this machine. Everything else is a prediction.
"""

import argparse
import json
from dataclasses import asdict, dataclass, replace
from enum import IntEnum
from pathlib import Path

from common import Record, bench, output_of, panels, parser_for, print_table, write_csv
from network import CALLS, Cluster, link_seconds, simulate

LEVELS = 137
LADDER = [(1280, 128), (2560, 512), (8000, 5008)]
STRONG = [(1280, 32), (1280, 64), (1280, 128), (1280, 256), (1280, 512), (1280, 1024)]
LEVELS_HERE = 16
ROUNDS_HERE = 2


class Host(IntEnum):
    """Whose layout the arrays have, as tests/bench/pattern.cpp numbers them."""

    OWN = 0
    BANDS = 1
    REGIONS = 2
    SECTORS = 3


@dataclass(frozen=True)
class Rates:
    """A core's seconds for a unit of the cost model, a byte of a table, and a byte it copies."""

    order_rate: float = 0
    ring_rate: float = 0
    table_rate: float = 0
    copy_rate: float = 0


def total(pattern: Record, part: str) -> float:
    """The time of one part of the work, on the node that takes longest over it."""
    loads = [load[part] for call in CALLS for load in pattern[call]]
    return float(max(map(sum, zip(*loads, strict=True))))


def seconds_in(report: Record, stage: str) -> float:
    return float(sum(report["stages"][f"{call}.{stage}"] for call in CALLS))


class Study:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.program: str = arguments.program
        self.out: Path = arguments.out
        self.slower: float = arguments.slower
        self.cluster = Cluster(
            arguments.ranks_on_node, arguments.threads, arguments.link, arguments.latency
        )

    def pattern(self, n: int, ranks: int, levels: int, rates: Rates, **settings: int) -> Record:
        program = Path(self.program).parent / "bench" / "pattern"
        words = [f"{name}={value + 0}" for name, value in (asdict(rates) | settings).items()]
        found: Record = json.loads(output_of([program, f"O{n}", n - 1, ranks, levels, *words]))
        return found

    def measure(self, n: int, launcher: list[str], host: Host) -> Record:
        line: list[object] = ["--truncation", n - 1, "--grid", f"O{n}", "--ring-limit", "ifs"]
        line += ["--fields", LEVELS_HERE, "--wind", "--host-layout", "--precision", "single"]
        line += ["--threads", 1, "--sectors", 2 if host == Host.SECTORS else 1]
        runs = [bench(self.out, [*launcher, self.program], line, i) for i in range(ROUNDS_HERE)]
        return min(runs, key=lambda report: report["seconds"])

    def table_rate(self) -> float:
        """What a panel takes beyond its columns' share: from panels of two and of eight lines."""
        seconds = {}
        for fields in (2, 8):
            line: list[object] = ["--truncation", 1279, "--grid", "O1280", "--precision", "single"]
            line += ["--route", "direct", "--block", 16, "--threads", 1]
            line += ["--fields", fields, "--batch-fields", fields]
            runs = [bench(self.out, [self.program], line, i) for i in range(ROUNDS_HERE)]
            seconds[fields] = min(seconds_in(run, "anchors") for run in runs)
        fixed = (4 * seconds[2] - seconds[8]) / 3
        return max(fixed, 0) / len(CALLS) / float(runs[0]["plan_rank_bytes"])

    def calibrate(self, two_ranks: list[str]) -> Rates:
        """The copies at TCo399 on two ranks, and the kernels at TCo1279 on one."""
        bytes_only = Rates(copy_rate=1)
        split = self.pattern(400, 2, LEVELS_HERE, bytes_only, node_ranks=2, host=Host.SECTORS)
        copying = seconds_in(self.measure(400, two_ranks, Host.SECTORS), "exchange")
        copy_rate = copying / total(split, "copies")

        alone = self.measure(1280, [], Host.BANDS)
        on_rings = seconds_in(alone, "ring_fft")
        units = self.pattern(1280, 1, LEVELS_HERE, Rates(1, 1))
        tables = Rates(table_rate=self.table_rate())
        reading = total(self.pattern(1280, 1, LEVELS_HERE, tables), "orders")
        order_rate = (alone["seconds"] - on_rings - reading) / total(units, "orders")
        return Rates(order_rate, on_rings / total(units, "rings"), tables.table_rate, copy_rate)

    def check(self, rates: Rates, name: str, launcher: list[str], cluster: Cluster) -> list[Record]:
        rows = []
        for n, host in ((400, Host.BANDS), (960, Host.BANDS), (960, Host.SECTORS)):
            pattern = self.pattern(
                n, 2, LEVELS_HERE, rates, node_ranks=cluster.ranks_on_node, host=host
            )
            row = {"two ranks": name, "size": f"TCo{n - 1}", "host": host.name.lower()}
            measured = self.measure(n, launcher, host)["seconds"]
            rows.append(row | {"measured s": measured, "predicted s": simulate(pattern, cluster)})
        return rows

    def on_cluster(self, n: int, ranks: int, rates: Rates, **settings: int) -> Record:
        settings |= {"node_ranks": self.cluster.ranks_on_node, "threads": self.cluster.threads}
        return self.pattern(n, ranks, LEVELS, rates, **settings)

    def predict(self, n: int, ranks: int, rates: Rates, host: Host) -> Record:
        pattern = self.on_cluster(n, ranks, rates, host=host)
        busiest, mean = link_seconds(pattern, self.cluster)
        return {
            "size": f"TCo{n - 1}",
            "ranks": ranks,
            "host": host.name.lower(),
            "order sets": pattern["order_sets"],
            "field sets": pattern["field_sets"],
            "predicted s": simulate(pattern, self.cluster),
            "computing s": sum(total(pattern, part) for part in ("orders", "rings", "copies")),
            "busiest link s": busiest,
            "mean link s": mean,
        }

    def baseline(self, n: int, ranks: int, rates: Rates, sets: int) -> Record:
        """ecTrans's pattern on its own layout, with our kernels' speed and with its own."""
        slow = replace(
            rates,
            order_rate=self.slower * rates.order_rate,
            ring_rate=self.slower * rates.ring_rate,
        )
        return {
            f"blocking, {name} s": simulate(
                self.on_cluster(n, ranks, speed, host=Host.REGIONS, blocking=1, field_sets=sets),
                self.cluster,
            )
            for name, speed in (("our kernels", rates), ("its kernels", slow))
        }


def plot(ladders: list[list[Record]], strong: list[Record], path: Path) -> None:
    figure, (left, right) = panels(f"PREDICTED: a model's step on {LEVELS} levels", 1, 2)

    def column(rows: list[Record], key: str) -> tuple[list[int], list[float]]:
        return [row["ranks"] for row in rows], [row[key] for row in rows]

    for i, rows in enumerate(ladders):
        left.semilogx(*column(rows, "predicted s"), f"C{i}o-", label=f"layout: {rows[0]['host']}")
        left.semilogx(*column(rows, "busiest link s"), f"C{i}:", label="its busiest link")
    blocking = (key for key in ladders[-1][0] if key.startswith("blocking"))
    for key, style in zip(blocking, ("ks--", "k^-."), strict=True):
        left.semilogx(*column(ladders[-1], key), style, label=key.removesuffix(" s"))
    left.set_ylim(0, 1.4 * left.get_ylim()[1])
    for key, style in (("predicted s", "o-"), ("computing s", "--"), ("busiest link s", ":")):
        right.loglog(*column(strong, key), style, label=key.removesuffix(" s"))
    for ax, title, rows in (
        (left, "Weak: the ladder", ladders[0]),
        (right, "Strong: TCo1279", strong),
    ):
        ax.set(title=title, xlabel="ranks", ylabel="seconds")
        ranks = [row["ranks"] for row in rows]
        ax.set_xticks(ranks, [str(count) for count in ranks])
        ax.set_xticks([], minor=True)
    left.legend(fontsize="small", ncols=2, loc="upper left")
    right.legend(fontsize="small")
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = parser_for(__doc__, "predict")
    add = parser.add_argument
    add("--ranks-on-node", type=int, default=16, help="of the cluster")
    add("--threads", type=int, default=8, help="on each of its ranks")
    add("--link", type=float, default=25e9, help="a node's bytes a second, each way")
    add("--latency", type=float, default=2e-6, help="between nodes, in seconds")
    add("--slower", type=float, default=5, help="ecTrans's time on one core, over ours")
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

    own, regions = (
        [study.predict(n, ranks, rates, host) for n, ranks in LADDER]
        for host in (Host.OWN, Host.REGIONS)
    )
    for (n, ranks), row in zip(LADDER, regions, strict=True):
        row |= study.baseline(n, ranks, rates, row["field sets"])
    strong = [study.predict(n, ranks, rates, Host.OWN) for n, ranks in STRONG]
    write_csv(study.out / "predicted.csv", own + regions + strong)
    plot([own, regions], strong, study.out / "predicted.png")
    for rows in (own, regions, strong):
        print_table(rows)


if __name__ == "__main__":
    main()
