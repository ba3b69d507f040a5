"""Time and peak memory of `sagitta analyze` on awkward files, at a usual size and ten times that.

long_files.py SAGITTA [GRIB]

It needs GNU time, and 2 GB in TMPDIR. A GRIB file is also timed alone and as ten copies in one.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import netCDF4
import numpy as np


def noise(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).random(shape, np.float32)


def write_netcdf(path: Path, variables: int, steps: int, chunks: tuple | None) -> None:
    with netCDF4.Dataset(path, "w") as file:
        for name, units, values in (
            ("time", "days since 2000-01-01", np.arange(steps)),
            ("lat", "degrees_north", np.linspace(90, -90, 181)),
            ("lon", "degrees_east", np.arange(360)),
        ):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", [name]).units = units
            file[name][:] = values
        for k in range(variables):
            file.createVariable(
                f"x{k}", "f4", ("time", "lat", "lon"), zlib=True, complevel=1, chunksizes=chunks
            )[:] = noise(steps, 181, 360)


def write_fortran(path: Path, fields: int) -> None:
    with path.open("wb") as file:
        np.save(file, np.asfortranarray(noise(fields, 37, 72)))


def measure(*line: str | Path) -> str:
    """GNU time, since a child of this process would inherit its peak memory."""
    start = time.perf_counter()
    said = subprocess.run(
        ["time", "-f", "%M", *line], capture_output=True, text=True, check=True
    ).stderr
    return f"{time.perf_counter() - start:.1f} s, {int(said.split()[-1]) * 1.024e-3:.0f} MB"


def main(program: str, grib: str | None = None) -> None:
    cases: list[tuple[str, int, str, Callable[[Path, int], object]]] = [
        ("steps in default chunks", 360, "", lambda to, n: write_netcdf(to, 1, n, None)),
        ("steps in series", 360, "", lambda to, n: write_netcdf(to, 1, n, (n, 10, 10))),
        ("variables of 8 steps", 60, "", lambda to, n: write_netcdf(to, n, 8, None)),
        ("fields in Fortran order", 5000, "--grid latlon:37x72", write_fortran),
    ]
    if grib:
        whole = Path(grib).read_bytes()
        cases.append(
            ("times the GRIB file", 1, "--fill 0", lambda to, n: to.write_bytes(n * whole))
        )
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "in")
        for title, usual, options, write in cases:
            for size in (usual, 10 * usual):
                write(source, size)
                for ending in ("nc", "grib2") if "GRIB" in title else ("nc",):
                    line = [
                        program,
                        "analyze",
                        source,
                        Path(folder, f"out.{ending}"),
                        "--threads=1",
                    ]
                    print(
                        f"{size} {title}, to .{ending}: {measure(*line, *options.split())}",
                        flush=True,
                    )


if __name__ == "__main__":
    main(*sys.argv[1:])
