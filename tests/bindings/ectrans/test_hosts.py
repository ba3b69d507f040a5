"""Programs that are built on ecTrans, run on the real library and on the stand-in.

Those marked `slow` run in jobs/deep.sh.
"""

import os
import shlex
import shutil
import subprocess
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ["SAGITTA_BUILD"])
MPIRUN = shlex.split(os.environ["SAGITTA_MPIRUN"])
STAND_IN = BUILD / "ectrans/lib"
# Relative to each field's largest magnitude.
LIMITS = {"dp": 1e-12, "sp": 1e-5}

slow = pytest.mark.slow
pytestmark = pytest.mark.skipif(
    shutil.which("ectrans-benchmark-dp") is None, reason="Debian's ecTrans is not installed"
)


def run(*words, ranks=1, library=None, threads=1, cwd=None, check=True):
    """With `library`, the loader looks there first."""
    launcher = [*MPIRUN, str(ranks)] if ranks > 1 else []
    environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
    environment["LD_LIBRARY_PATH"] = str(library or "")
    result = subprocess.run(
        [*launcher, *map(str, words)],
        env=environment,
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=300,
        check=False,
    )
    assert not check or result.returncode == 0, result.stdout[-4000:]
    return result


def loaded(program, library=None):
    """The folder of the transforms that the program gets."""
    lines = run("ldd", program, library=library).stdout.splitlines()
    paths = [each.split()[2] for each in lines if "trans_dp." in each or "trans_sp." in each]
    (folder,) = {Path(path).parent.resolve() for path in paths}
    return folder


def run_swapped(program, *words, **options):
    assert loaded(program, STAND_IN) == STAND_IN.resolve() != loaded(program)
    return run(program, *words, library=STAND_IN, **options)


def assert_close(found, expected, limit, name):
    assert found.shape == expected.shape, name
    scale = np.abs(expected).max()
    assert scale > 0, name
    # NumPy's maximum keeps a NaN, which then fails the comparison.
    error = np.abs(found - expected).max() / scale
    print(f"{name}: {error:.1e}")
    assert error <= limit, name


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Builds a program of this folder's project on `real`, or on one of the stand-in's dialects."""

    @cache
    def configured(library):
        folder = tmp_path_factory.mktemp(library)
        root = BUILD / "tests/ectrans" / library
        if library == "1.1":
            # An installed copy, which must work wherever it ends up.
            run("cmake", "--install", BUILD, "--prefix", folder / "first")
            (root,) = (folder / "first").rename(folder / "prefix").glob("lib*/**/sagitta/ectrans")
            assert not list((folder / "prefix").glob("lib*/libtrans*"))
        hint = [] if library == "real" else [f"-Dectrans_ROOT={root}"]
        run("cmake", "-S", HERE, "-B", folder, *hint)
        return folder, root

    @cache
    def build(library, program):
        folder, root = configured(library)
        run("cmake", "--build", folder, "--target", program)
        assert (loaded(folder / program) == (root / "lib").resolve()) == (library != "real")
        return folder / program

    return build


# Bands, columns, wave sets, and whether the regions have equal areas.
QUICK_RANKS = [(1, 1, 1, "plain"), (2, 2, 2, "plain")]
SLOW_RANKS = [
    (2, 1, 2, "equal"),
    (1, 2, 1, "plain"),
    (4, 1, 1, "equal"),
    (4, 1, 4, "plain"),
    (3, 2, 2, "equal"),
    (2, 3, 3, "plain"),
    (1, 6, 6, "equal"),
]


@pytest.mark.parametrize(
    ("dialect", "precision", "ranks"),
    [("1.1", "dp", ranks) for ranks in QUICK_RANKS]
    + [pytest.param("1.1", "dp", ranks, marks=slow) for ranks in SLOW_RANKS]
    + [pytest.param("1.1", "sp", ranks, marks=slow) for ranks in QUICK_RANKS + SLOW_RANKS]
    + [
        pytest.param(dialect, precision, ranks, marks=slow)
        for dialect in ("openifs", "1.7")
        for precision in LIMITS
        for ranks in QUICK_RANKS
    ],
    ids=str,
)
def test_every_routine_gives_the_real_results(built, tmp_path, dialect, precision, ranks):
    used = ranks[0] * ranks[1]
    options = {"ranks": used + (used > 1), "threads": 2 if used < 4 else 1}
    arguments = (tmp_path / "ledger", *ranks)
    reference = built("real", f"host_{precision}")
    run(reference, "write", *arguments, **options)
    report = run(built(dialect, f"host_{precision}"), "compare", *arguments, **options).stdout
    print(report)
    assert "entries; the largest difference is" in report
    if dialect == "1.1":
        assert run_swapped(reference, "compare", *arguments, **options).stdout == report


OUT_OF_SCOPE = ["PSTRET", "PWEIGHT", "LDLL", "LDSHIFTLL", "LDLATLON", "CDIO_LEGPOL", "KTMAX"]
BAD_SET_UPS = ["SETUP_TRANS0", "KPRTRW", "MPL_INIT", "KLOEN", "KRESOL"]
BAD_ARRAYS = ["KMYMS", "PGP", "PSPSCALAR", "PSPDIV", "KVSETSC", "KTO", "PSPECG"]


@pytest.mark.parametrize("name", OUT_OF_SCOPE + BAD_SET_UPS + BAD_ARRAYS)
def test_a_mistake_stops_the_host_and_is_named(built, name):
    result = run(built("1.1", "refusals"), name, check=False)
    assert result.returncode != 0
    causes = [line.partition("(sagitta): ")[2] for line in result.stdout.splitlines()]
    assert any(name in cause.replace(",", " ").split() for cause in causes), result.stdout


def test_no_mistake_does_not(built):
    run(built("1.1", "refusals"), "none")


@slow
def test_one_program_can_use_both_precisions(built):
    run(built("1.7", "both_precisions"))


def test_only_the_routines_are_exported():
    symbols = run("nm", "--dynamic", "--defined-only", "-j", STAND_IN / "libtrans_dp.so").stdout
    headers = (STAND_IN.parent / "include/ectrans").iterdir()
    assert sorted(symbols.split()) == sorted(f"{header.stem}_" for header in headers)


def dumped(folder, name, step, rank, precision):
    """One Fortran record, whose last block may have spare points."""
    kind = {"dp": np.float64, "sp": np.float32}[precision]
    return np.frombuffer((folder / f"{name}.{step:03}.{rank:04}.dat").read_bytes()[4:-4], kind)


ALL_FLAGS = "--vordiv --scders --uvders"
FLAGS = ["", "--scders", "--vordiv", "--vordiv --scders", "--vordiv --uvders", ALL_FLAGS]
# The benchmark takes 2 level sets on 4, 6 and 8 ranks, and 3 on 9.
BENCHMARKS = [
    pytest.param(
        precision,
        ranks,
        1 + (ranks + k) % 3,
        ("O48", "F32")[(ranks + k // 2) % 2],
        (1, 17, 32, 1000, 0)[(ranks + k) % 5],
        FLAGS[(ranks + 3 * k + k // 2) % 6] if k < 4 else ALL_FLAGS,
        marks=slow,
    )
    for ranks in range(1, 10)
    for k, precision in enumerate(["dp", "sp"] * 3)
]


@pytest.mark.parametrize(
    ("precision", "ranks", "threads", "grid", "nproma", "flags"),
    [("dp", 1, 2, "F32", 0, ALL_FLAGS), ("sp", 4, 1, "O48", 17, ALL_FLAGS), *BENCHMARKS],
)
def test_the_benchmark_dumps_the_real_values(
    built, tmp_path, precision, ranks, threads, grid, nproma, flags
):
    program = shutil.which(f"ectrans-benchmark-{precision}")
    words = f"-t 47 -g {grid} -l 7 -f 2 -n 2 --norms --dump-values {flags}".split()
    words += ["--nproma", nproma] if nproma else []
    real, ours = tmp_path / "real", tmp_path / "ours"
    real.mkdir()
    ours.mkdir()
    run(program, *words, cwd=real)
    report = run_swapped(program, *words, ranks=ranks, threads=threads, cwd=ours).stdout
    (line,) = [each for each in report.splitlines() if each.startswith("max error combined")]
    assert float(line.split()[-1]) <= LIMITS[precision]

    half = int(grid[1:])
    north = [20 + 4 * i if grid[0] == "O" else 4 * half for i in range(half)]
    runs = np.array(run(built("1.1", "cuts"), ranks, *north, *north[::-1]).stdout.split(), int)
    places = defaultdict(list)
    for rank, first, count in runs.reshape(-1, 3):
        places[rank] += range(first - 1, first - 1 + count)
    for name in "STUV" if "--vordiv" in flags else "ST":
        for step in (1, 2):
            whole = np.full(2 * sum(north), np.nan)
            for rank, own in places.items():
                whole[own] = dumped(ours, name, step, rank, precision)[: len(own)]
            expected = dumped(real, name, step, 1, precision)[: whole.size]
            assert_close(whole, expected, LIMITS[precision], name)


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """On Debian's libraries, as they are."""
    commands = {
        "transi": ("cc", "transi_host.c", "-ltransi_dp", "-lm"),
        "atlas": ("c++", "atlas_host.cpp", "-latlas_ecmwf", "-leckit", "-leckit_mpi"),
    }

    @cache
    def build(name):
        compiler, source, *libraries = commands[name]
        program = tmp_path_factory.mktemp(name) / name
        run(compiler, HERE / source, "-o", program, *libraries)
        return program

    return build


def printed(result):
    fields = defaultdict(list)
    for line in result.stdout.splitlines():
        if line.startswith("= "):
            _, name, number = line.split()
            fields[name].append(float(number))
    return {name: np.array(numbers) for name, numbers in fields.items()}


@pytest.mark.parametrize(
    ("name", "ranks", "count"),
    [("transi", 3, 22)]
    + [pytest.param("transi", ranks, 22, marks=slow) for ranks in (1, 2, 6)]
    + [pytest.param("atlas", ranks, 18, marks=slow) for ranks in (1, 2, 3, 4, 6)],
)
def test_libraries_on_ectrans_give_the_real_results(compiled, name, ranks, count):
    expected = printed(run(compiled(name), ranks=ranks))
    found = printed(run_swapped(compiled(name), ranks=ranks))
    assert found.keys() == expected.keys()
    assert len(found) == count
    for field, numbers in expected.items():
        assert_close(found[field], numbers, LIMITS["dp"], field)
