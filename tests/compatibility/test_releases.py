"""Today's build against the names and the files of each release."""

import os
import shlex
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from names import LISTS, Tree, breaks, is_on

HERE = Path(__file__).resolve().parent
RELEASES = sorted(HERE.glob("[0-9]*"))
TODAY = Tree(HERE.parents[1], Path(os.environ["SAGITTA_BUILD"]))

# Relative to each variable's largest magnitude. They leave room for other kernels, and the
# model's for other routes, where the errors reach 5.8e-16 and 1.2e-14.
TRANSFORM_LIMIT = 1.5e-15
MODEL_LIMIT = 3e-14


@pytest.mark.parametrize("kind", LISTS)
def test_every_name_is_kept(kind: str) -> None:
    present = list(LISTS[kind](TODAY))
    options = TODAY.options()
    parts = ("fortran", "petsc", "scalapack")
    absent = [part for part in parts if not is_on(options[f"SAGITTA_{part.upper()}"])]
    for release in RELEASES:
        released = (release / "names" / f"{kind}.txt").read_text().splitlines()
        assert released
        for part in absent:
            marks = (f"target sagitta::{part}", f"pkg-config sagitta-{part}", f"json {part}")
            released = [line for line in released if not line.startswith(marks)]
        found = breaks(released, present)
        assert not found, "\n".join([f"since {release.name}:", *found])


def assert_labels_kept(stored: netCDF4.Variable, result: netCDF4.Variable, name: str) -> None:
    # These name the version that wrote the file, or its layout.
    for key in set(stored.ncattrs()) - {"source", "history", "sagitta_format"}:
        assert key in result.ncattrs(), f"{name} has lost {key}"
        assert np.array_equal(result.getncattr(key), stored.getncattr(key)), f"{name}: {key}"


def assert_same_file(stored_path: Path, result_path: Path, limit: float) -> None:
    with netCDF4.Dataset(stored_path) as stored, netCDF4.Dataset(result_path) as result:
        stored.set_auto_mask(False)
        result.set_auto_mask(False)
        assert_labels_kept(stored, result, "the file")
        for name, expected in stored.variables.items():
            assert name in result.variables
            found = result[name]
            assert (found.dimensions, found.shape) == (expected.dimensions, expected.shape), name
            assert_labels_kept(expected, found, name)
            # NumPy's maximum keeps a NaN, which then fails the comparison.
            error = np.abs(found[:] - expected[:]).max() / (np.abs(expected[:]).max() or 1)
            print(f"{name}: {error:.1e}")
            assert error <= limit, name


@pytest.mark.parametrize(
    ("folder", "line"),
    [
        pytest.param(release / "files", line, id=f"{release.name} {line}")
        for release in RELEASES
        for line in (release / "files/commands.txt").read_text().splitlines()
    ],
)
def test_stored_files_give_the_stored_results(folder: Path, line: str, tmp_path: Path) -> None:
    command, source, target, *options = shlex.split(line)
    result = tmp_path / target
    subprocess.run(
        [TODAY.build / "sagitta", command, source, result, *options], cwd=folder, check=True
    )
    assert_same_file(
        folder / target, result, MODEL_LIMIT if command == "model" else TRANSFORM_LIMIT
    )
