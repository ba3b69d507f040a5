"""The command on many ranks, its death, and the scripts for studies."""

import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

STUDIES = Path(__file__).parents[2] / "jobs" / "studies"


@pytest.fixture
def coefficients(run, rng):
    np.save("in.npy", rng.standard_normal((12, 300, 2)) @ [1, 1j])


def test_64_ranks_give_the_bits_of_one(run, coefficients):
    """They outnumber the 48 rings."""
    run("sagitta synthesize in.npy one.nc --grid O24 --wind")
    run("sagitta analyze one.nc one.npy --wind")
    run("mpirun 64 sagitta synthesize in.npy many.nc --grid O24 --wind --threads 1")
    run("mpirun 64 sagitta analyze many.nc many.npy --wind --threads 1 --field-sets 1")
    assert np.isfinite(np.load("one.npy")).all()
    for ending in ("nc", "npy"):
        assert Path(f"many.{ending}").read_bytes() == Path(f"one.{ending}").read_bytes()


@pytest.mark.parametrize("ending", ["npy", "nc", "grib"])
def test_the_file_does_not_depend_on_who_writes_it(run, coefficients, ending):
    run(f"sagitta synthesize in.npy one.{ending} --grid F12")
    for ranks in (1, 2, 5):
        run(f"mpirun 5 sagitta synthesize in.npy many.{ending} --grid F12 --io-ranks {ranks}")
        assert Path(f"many.{ending}").read_bytes() == Path(f"one.{ending}").read_bytes()


def test_ranks_need_no_shared_folder(run, coefficients):
    Path("elsewhere").mkdir()
    np.save("elsewhere/in.npy", np.zeros(3, complex))
    line = "sagitta synthesize in.npy {}.npy"
    run(line.format("one"))
    run(f"mpirun 1 {line.format('two')} : -np 1 env -C elsewhere {line.format('two')}")
    assert np.isfinite(np.load("one.npy")).all()
    assert Path("two.npy").read_bytes() == Path("one.npy").read_bytes()


def test_a_killed_rank_ends_the_job(run):
    """Each rank tells its process before it becomes the model, which would run for days."""
    rank = 'echo $$ >>ranks; exec "$0" model galewsky out.nc --days 100000 --every 1000000'
    launcher = shlex.split(os.environ["SAGITTA_MPIRUN"])
    line = [*launcher, "3", "sh", "-c", rank, os.environ["SAGITTA_PROGRAM"]]
    with subprocess.Popen(line, stdout=subprocess.DEVNULL) as job:
        try:
            while job.poll() is None and not list(Path().glob(".sagitta-*")):
                time.sleep(0.05)
            assert job.poll() is None
            os.kill(int(Path("ranks").read_text().split()[-1]), signal.SIGKILL)
            assert job.wait(timeout=120) != 0
        finally:
            job.terminate()
    assert not Path("out.nc").exists()


def test_bench_counts_what_plan_predicts(run):
    problem = "--truncation 159 --grid O160 --fields 8 --field-sets 1 --batch-fields 3 --threads 1"
    seen = json.loads(run(f"mpirun 3 sagitta bench {problem} --repeat 1 --json").stdout)
    text = run(f"sagitta plan {problem} --ranks 3").stdout
    size, unit, _, messages = text.split("from orders to rings: ")[1].split()[:4]
    assert (unit, int(messages)) == ("MB", seen["sent_rank_messages"])
    assert seen["sent_rank_bytes"] == pytest.approx(float(size) * 1e6, rel=0.06)


def test_a_scaling_study_resumes(run):
    study = (
        f"{sys.executable} {STUDIES / 'scale.py'} weak --truncation 15 --threads 1 --rounds 1"
        f" --cores 2 --out study --program {os.environ['SAGITTA_PROGRAM']}"
        f" --launcher '{os.environ['SAGITTA_MPIRUN']} {{ranks}}' --ranks "
    )
    run(study + "1")
    first = Path("study/weak.csv").read_text().splitlines()[1]
    run(study + "1,4")
    lines = Path("study/weak.csv").read_text().splitlines()
    assert lines[1] == first
    rows = [(row["truncation"], row["oversubscribed"]) for row in csv.DictReader(lines)]
    assert rows == [("15", "False"), ("31", "True")]
    assert Path("study/weak.png").read_bytes().startswith(b"\x89PNG")
