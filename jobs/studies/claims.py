"""Puts the paper's claims to the test: set-up, storage, run time and error against n = T + 1."""

import math

import numpy as np

from common import Record, bench, numbers, panels, parser_for, print_table, write_csv

PLANS = {
    "dyadic, b = √n": ["--route", "dyadic", "--block", "sqrt"],
    "dyadic, planner's b": ["--route", "dyadic"],
    "planner's route": [],
    "Givens alone": ["--route", "givens"],
}
# Each with its title, and the paper's powers of n and of log n.
MEASURES = {
    "plan_seconds": ("Pre-computation, s", (1.5, 1)),
    "plan_bytes": ("Storage, bytes", (1.5, 1)),
    "seconds": ("Synthesis plus analysis, s", (2, 2)),
    "roundtrip_error": ("Error of the round trip", None),
}
ARROW = {"fast_seconds": "divide and conquer", "dense_seconds": "ScaLAPACK"}


def exponent(sizes: list[int], values: list[float]) -> float:
    """Of the power of n that fits the last three sizes best."""
    return float(np.polyfit(np.log(sizes[-3:]), np.log(values[-3:]), 1)[0])


def main() -> None:
    parser = parser_for(__doc__, "claims")
    parser.add_argument("--sizes", type=numbers, default="256,512,1024,2048,4096", help="even n")
    arguments = parser.parse_args()
    sizes = sorted(set(arguments.sizes))
    if len(sizes) < 2 or any(n % 2 == 1 or n < 4 for n in sizes):
        parser.error("--sizes takes two or more even numbers from 4")

    def run(n: int, options: list[str]) -> Record:
        problem = ["--truncation", n - 1, "--grid", f"F{n // 2}", "--threads", 1]
        return bench(arguments.out, [arguments.program], [*problem, *options])

    runs = {name: [run(n, options) for n in sizes] for name, options in PLANS.items()}
    arrows = [run(n, ["--route", "givens", "--repeat", "1", "--scalapack"]) for n in sizes]
    arrows = [report["scalapack"] for report in arrows]

    figure, axes = panels("The paper's claims, on one core and full Gaussian grids", 2, 3)
    fits: list[Record] = [{"Exponent of": name} for name in (*PLANS, "the paper's bound")]
    for ax, (key, (title, claim)) in zip(axes, MEASURES.items(), strict=False):
        for fit, (name, reports) in zip(fits, runs.items(), strict=False):
            values = [report[key] for report in reports]
            fit[title] = exponent(sizes, values)
            ax.loglog(sizes, values, "o-", label=f"{name}: {fit[title]:.2f}")
        fits[-1][title] = ""
        if claim:
            bound = [n ** claim[0] * math.log(n) ** claim[1] for n in sizes]
            fits[-1][title] = exponent(sizes, bound)
            scaled = np.array(bound) / bound[-1] * runs["dyadic, b = √n"][-1][key]
            ax.loglog(sizes, scaled, "k:", label=f"the paper's bound: {fits[-1][title]:.2f}")
        ax.set_title(title)
    for key, name in ARROW.items():
        values = [arrow[key] for arrow in arrows]
        axes[4].loglog(sizes, values, "o-", label=f"{name}: {exponent(sizes, values):.2f}")
    axes[4].set_title("Building the top arrow, s")
    values = [arrow["difference"] for arrow in arrows]
    axes[5].loglog(sizes, values, "o-", label=f"ScaLAPACK's: {exponent(sizes, values):.2f}")
    axes[5].set_title("Distance from our eigenvectors")
    for ax in axes:
        ax.set_xticks(sizes, [str(n) for n in sizes])
        ax.set_xticks([], minor=True)
        ax.set_xlabel("n")
        ax.legend(title="fitted exponent", fontsize="small")
    figure.savefig(arguments.out / "claims.png", dpi=80)

    rows = [
        {"plan": name, "n": n, "b": report["block"]} | {key: report[key] for key in MEASURES}
        for name, reports in runs.items()
        for n, report in zip(sizes, reports, strict=True)
    ]
    write_csv(arguments.out / "claims.csv", rows)
    write_csv(arguments.out / "arrow.csv", arrows)
    for table in (rows, fits, arrows):
        print_table(table)


if __name__ == "__main__":
    main()
