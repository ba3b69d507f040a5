"""Running the command, keeping its results, and writing tables and plots."""

import argparse
import csv
import hashlib
import json
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

Record = dict[str, Any]

# The environment variables that change a benchmark's figures, by how their names start.
SETTINGS = ("SAGITTA_SIMD", "OMP_", "GOMP_", "KMP_", "OMPI_MCA_", "LD_PRELOAD")
# The lines of /proc/cpuinfo that name a processor's model, on x86 and on Arm.
MODEL_KEYS = ("model name", "cpu family", "model", "flags", "CPU implementer", "CPU part")


def parser_for(description: str | None, name: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("--program", default="build/sagitta", help="the command")
    parser.add_argument("--out", type=Path, default=f"build/{name}", help="a folder for results")
    return parser


def numbers(text: str) -> list[int]:
    """Such as 1,2,4."""
    values = [int(word) for word in text.split(",")]
    if min(values) < 1:
        raise ValueError(text)
    return values


def output_of(words: Sequence[object]) -> str:
    """Ends the study if the program fails."""
    line = [str(word) for word in words]
    print(shlex.join(line), file=sys.stderr)
    try:
        done = subprocess.run(line, capture_output=True, text=True)
    except OSError as error:
        sys.exit(f"cannot run {line[0]}: {error.strerror}")
    if done.returncode != 0:
        sys.exit(f"it failed with the status {done.returncode}:\n{done.stderr}")
    return done.stdout


def processor() -> list[str]:
    """The model of this machine's processor."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else [f"model: {platform.processor()}"]
    named = {line for line in lines if line.partition(":")[0].strip() in MODEL_KEYS}
    return [platform.machine(), *sorted(named)]


def own_libraries(program: Path) -> list[Path]:
    """Sagitta's shared libraries that the program loads. A static build has none."""
    if shutil.which("ldd") is None:
        return []
    listing = subprocess.run(["ldd", program], capture_output=True, text=True).stdout
    return [Path(name) for name in re.findall(r"libsagitta\S* => (.+) \(0x", listing)]


def build_digest(program: object) -> str:
    """A hash of the code that runs: the program's file and its own shared libraries."""
    found = shutil.which(str(program))
    if found is None:
        sys.exit(f"cannot run {program}: there is no such program")
    digest = hashlib.sha256()
    for path in (Path(found), *own_libraries(Path(found))):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def bench(out: Path, start: Sequence[object], options: Sequence[object], turn: int = 0) -> Record:
    """The benchmark's report. `start` is the launcher's words, if any, and then the program.

    Reports are kept in `out`, so a study that is started again goes on where it was. One is used
    again only for the same command line, turn, build, processor model and settings.
    """
    words = [str(word) for word in (*start, "bench", *options, "--json")]
    settings = sorted(item for item in os.environ.items() if item[0].startswith(SETTINGS))
    key = (words, turn, build_digest(start[-1]), processor(), settings)
    kept = out / "runs" / f"{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.json"
    if not kept.exists():
        reports = [line for line in output_of(words).splitlines() if line.startswith("{")]
        if len(reports) != 1:
            sys.exit("the ranks did not form one job: check the launcher")
        if json.loads(reports[0])["roundtrip_error"] is None:
            sys.exit("its results are not finite, so its times mean nothing")
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.with_suffix(".part").write_text(reports[0])
        kept.with_suffix(".part").replace(kept)
    report: Record = json.loads(kept.read_text())
    report["seconds"] = report["synthesis_seconds"] + report["analysis_seconds"]
    return report


def write_csv(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
        writer.writeheader()
        writer.writerows(rows)


def print_table(rows: Sequence[Mapping[str, object]]) -> None:
    """In Markdown."""
    print("\n|", " | ".join(rows[0]), "|\n|" + "---|" * len(rows[0]))
    for row in rows:
        cells = (f"{x:.3g}" if isinstance(x, float) else str(x) for x in row.values())
        print("|", " | ".join(cells), "|")


def panels(title: str, rows: int, columns: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(5 * columns, 3.8 * rows), layout="constrained")
    figure.suptitle(title)
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(rows * columns)]
    for one in axes:
        one.grid(alpha=0.3)
    return figure, axes
