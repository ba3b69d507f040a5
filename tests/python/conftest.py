import os
import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def data():
    folder = Path(os.environ.get("SAGITTA_DATA") or os.environ["SAGITTA_DEFAULT_DATA"]).resolve()
    if not folder.is_dir():
        pytest.skip(f"no real files in {folder}: set SAGITTA_DATA")
    return folder


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a line in an empty folder. `sagitta` and `mpirun N` stand for those of the build."""
    monkeypatch.chdir(tmp_path)
    programs = {
        "sagitta": [os.environ.get("SAGITTA_PROGRAM", "sagitta")],
        "mpirun": shlex.split(os.environ.get("SAGITTA_MPIRUN", "mpirun -np")),
    }

    def run_line(line, status=0):
        words = [part for word in shlex.split(line) for part in programs.get(word, [word])]
        done = subprocess.run(words, capture_output=True, text=True, timeout=600)
        assert done.returncode == status, done.stderr
        # Open MPI 5's launcher adds these to a failure, and no setting turns them off.
        notices = r"-{74}\nprterun detected[\s\S]*?-{74}\n|\[.*PMIX_ERR_UNREACH.*\n"
        done.stderr = re.sub(notices, "", done.stderr)
        return done

    return run_line
