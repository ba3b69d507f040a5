"""Times sagitta against its peers, and prints the results in Markdown."""

import argparse
import math
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import machine
import tables
from cases import ON_REQUEST, STANDARD, Case, select
from measurement import Measurement
from referee import Referee

METHOD = """
One thread on each rank, pinned to a core, with warm memory. A time is the best of several calls
after one to warm up. The round trip is the relative 2-norm error with all coefficients random.
Peak memory is that of the whole process, summed over ranks. Ratios are for synthesis plus analysis.
"""
STAGES = """
Our time in each stage, synthesis plus analysis, and on one rank that over its limit:
"""


def _names(cases: list[Case]) -> str:
    return ", ".join(case.name for case in cases)


def _chosen_cases() -> list[Case]:
    parser = argparse.ArgumentParser(
        prog="jobs/peers.sh",
        description=__doc__,
        epilog=f"By default: {_names(STANDARD)}. On request: {_names(ON_REQUEST)}.",
    )
    parser.add_argument("case", nargs="*", help="a name, or a pattern such as '*-single'")
    try:
        return select(parser.parse_args().case)
    except ValueError as error:
        parser.error(str(error))


def main() -> int:
    """Returns 1, after the whole table, if any contestant failed or our error is not finite."""
    cases = _chosen_cases()
    print(*(f"- {line}" for line in machine.describe()), METHOD, sep="\n")
    print(tables.COMPARISON_HEADER, flush=True)

    failed = False
    our_results: dict[Case, Measurement] = {}
    with TemporaryDirectory() as directory:
        referee = Referee(Path(directory))
        for case in cases:
            ours, *peers = referee.measure([case.ours, *case.peers])
            print(tables.comparison(case, ours, peers), flush=True)
            failed |= None in (ours, *peers)
            if ours:
                our_results[case] = ours
                failed |= not math.isfinite(ours.roundtrip_error)

    if our_results:
        print(STAGES, *tables.stages(our_results), sep="\n")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
