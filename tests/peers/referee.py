"""Runs contestants under equal conditions, each in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

from contestants import Contestant
from measurement import Measurement, best

SET = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # Freed memory stays with the process, so that no timed call pays for page faults.
    "MALLOC_MMAP_MAX_": "0",
    "MALLOC_TRIM_THRESHOLD_": str(2**40),
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}
# Every library picks its own kernels.
UNSET = {"OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "SAGITTA_SIMD"}
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in UNSET} | SET


def pinned(ranks: int) -> list[str]:
    if ranks > 1:
        return ["mpirun", "-np", str(ranks), "--bind-to", "core"]
    return ["taskset", "--cpu-list", str(max(os.sched_getaffinity(0)))]


class Referee:
    def __init__(self, directory: Path) -> None:
        """Contestants run in `directory`, where they may keep their tuning between rounds."""
        self._directory = directory
        self._results: dict[Contestant, Measurement | None] = {}

    def measure(self, contestants: list[Contestant]) -> list[Measurement | None]:
        """Those not yet measured take turns. One that fails gives None."""
        rounds: dict[Contestant, list[Measurement]] = {
            each: [] for each in contestants if each not in self._results
        }
        while waiting := [each for each in rounds if each not in self._results]:
            for contestant in waiting:
                measurement = self._run(contestant)
                if measurement is None:
                    self._results[contestant] = None
                    continue
                rounds[contestant].append(measurement)
                if len(rounds[contestant]) == contestant.rounds:
                    self._results[contestant] = best(rounds[contestant])
        return [self._results[each] for each in contestants]

    def _run(self, contestant: Contestant) -> Measurement | None:
        command = [*pinned(contestant.problem.ranks), *contestant.command]
        try:
            output = subprocess.check_output(
                command, cwd=self._directory, env=ENVIRONMENT, stdin=subprocess.DEVNULL, text=True
            )
            return Measurement.parse(output.strip().rpartition("\n")[2])
        except (OSError, subprocess.CalledProcessError, ValueError, KeyError) as error:
            print(f"{contestant.name} failed: {error}", file=sys.stderr)
            return None
