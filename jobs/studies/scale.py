"""A strong or a weak scaling study over ranks x threads. Started again, it goes on where it was.

A weak study keeps the points on a core constant, so T + 1 grows as the root of the cores. Options
that are not listed here go to `sagitta bench`.
"""

import argparse
import itertools
import math
import os
import shlex
from pathlib import Path

from common import Record, bench, numbers, panels, parser_for, print_table, write_csv

PINNED = "mpirun -np {ranks} --map-by slot:PE={threads} --bind-to core"
CROWDED = "mpirun -np {ranks} --oversubscribe --bind-to none --mca mpi_yield_when_idle 1"
COLUMNS = (
    "truncation grid fields field_sets plan_seconds synthesis_seconds analysis_seconds imbalance "
    "sent_rank_bytes sent_rank_messages plan_rank_bytes peak_rank_bytes roundtrip_error"
)
PLOTS = {
    "seconds": "Synthesis plus analysis, s",
    "efficiency": "Efficiency",
    "plan_seconds": "Set-up, s",
    "plan_efficiency": "Efficiency of the set-up",
    "imbalance": "Busiest rank's work above the mean",
    "sent_rank_bytes": "Bytes that a rank sends in a synthesis",
    "peak_rank_bytes": "Peak memory of a rank, bytes",
}


def cores_at_hand() -> int:
    """Those of the batch job, or else of this machine."""
    if "SLURM_JOB_NUM_NODES" in os.environ and "SLURM_CPUS_ON_NODE" in os.environ:
        return int(os.environ["SLURM_JOB_NUM_NODES"]) * int(os.environ["SLURM_CPUS_ON_NODE"])
    return len(os.sched_getaffinity(0))


def parse() -> tuple[argparse.Namespace, list[str]]:
    parser = parser_for(__doc__, "scale")
    parser.allow_abbrev = False
    add = parser.add_argument
    add("study", choices=["strong", "weak"])
    add("--truncation", type=int, default=1279, help="at the first point")
    add("--grid", choices=["O", "F"], default="O", help="O<T+1>, or F<(T+1)/2>")
    add("--fields", type=int, default=8, help="in each call")
    add("--ranks", type=numbers, default="1,2", help="counts of ranks")
    add("--threads", type=numbers, default="1,2", help="counts of threads on each")
    add("--rounds", type=int, default=3, help="turns through all points, of which the best counts")
    add("--cores", type=int, default=cores_at_hand(), help="more are oversubscribed")
    add("--launcher", help="such as 'srun -n {ranks} -c {threads}', in place of Open MPI's mpirun")
    arguments, others = parser.parse_known_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    return arguments, others


def measure(arguments: argparse.Namespace, others: list[str]) -> list[Record]:
    points = sorted(set(itertools.product(arguments.ranks, arguments.threads)), key=math.prod)
    best: dict[tuple[int, int], Record] = {}
    for turn, (ranks, threads) in itertools.product(range(arguments.rounds), points):
        growth = ranks * threads / math.prod(points[0]) if arguments.study == "weak" else 1
        n = round((arguments.truncation + 1) * math.sqrt(growth))
        grid = f"O{n}" if arguments.grid == "O" else f"F{(n + 1) // 2}"
        crowded = ranks * threads > arguments.cores
        launcher = arguments.launcher or (CROWDED if crowded else PINNED)
        start = ["env", "OMP_WAIT_POLICY=passive"] if crowded else []
        start += [*shlex.split(launcher.format(ranks=ranks, threads=threads)), arguments.program]
        problem = ["--truncation", n - 1, "--grid", grid, "--fields", arguments.fields]
        report = bench(arguments.out, start, [*problem, "--threads", threads, *others], turn)
        report["oversubscribed"] = crowded
        kept = best.setdefault((ranks, threads), report)
        set_up = {"plan_seconds": min(kept["plan_seconds"], report["plan_seconds"])}
        best[ranks, threads] = min(kept, report, key=lambda one: one["seconds"]) | set_up
    return list(best.values())


def as_rows(reports: list[Record]) -> list[Record]:
    def cost(report: Record, key: str) -> float:
        """Core seconds for each coefficient."""
        cores = report["ranks"] * report["threads"]
        return float(report[key] * cores / (report["truncation"] + 1) ** 2)

    rows = []
    for report in reports:
        row = {key: report[key] for key in ("ranks", "threads", "oversubscribed", "seconds")}
        row["efficiency"] = cost(reports[0], "seconds") / cost(report, "seconds")
        row["plan_efficiency"] = cost(reports[0], "plan_seconds") / cost(report, "plan_seconds")
        row |= {key: report[key] for key in COLUMNS.split()}
        for stage, seconds in report["stages"].items():
            key = "share_" + stage.split(".")[1]
            row[key] = row.get(key, 0) + seconds / report["seconds"]
        rows.append(row)
    return rows


def plot(rows: list[Record], title: str, path: Path) -> None:
    figure, axes = panels(f"{title}. Hollow marks and * are oversubscribed.", 2, 4)
    for ax, (key, label) in zip(axes, PLOTS.items(), strict=False):
        for i, threads in enumerate(sorted({row["threads"] for row in rows})):
            own = [row for row in rows if row["threads"] == threads]
            cores, values = [row["ranks"] * threads for row in own], [row[key] for row in own]
            faces = ["white" if row["oversubscribed"] else f"C{i}" for row in own]
            ax.plot(cores, values, f"C{i}", label=f"threads: {threads}")
            ax.scatter(cores, values, c=faces, edgecolors=f"C{i}", zorder=3)
        ax.set_xscale("log", base=2)
        ax.set(title=label, xlabel="ranks × threads")
        ax.set_ylim(bottom=0)
        ax.legend()

    names = [f"{r['ranks']}×{r['threads']}{'*' if r['oversubscribed'] else ''}" for r in rows]
    below = [0.0] * len(rows)
    for stage in sorted({key for row in rows for key in row if key.startswith("share_")}):
        shares = [row.get(stage, 0.0) for row in rows]
        axes[-1].bar(names, shares, bottom=below, label=stage.removeprefix("share_"))
        below = [a + b for a, b in zip(below, shares, strict=True)]
    axes[-1].set(title="Shares of the stages", xlabel="ranks × threads")
    axes[-1].legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path, dpi=80)


def main() -> None:
    arguments, others = parse()
    rows = as_rows(measure(arguments, others))
    write_csv(arguments.out / f"{arguments.study}.csv", rows)
    title = f"Measured {arguments.study} scaling from {rows[0]['grid']}, {arguments.fields} fields"
    plot(rows, title, arguments.out / f"{arguments.study}.png")
    shown = ("ranks", "threads", "oversubscribed", "truncation", *PLOTS)
    print_table([{key: row[key] for key in shown} for row in rows])


if __name__ == "__main__":
    main()
