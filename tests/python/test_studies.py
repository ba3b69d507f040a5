"""The studies reuse a benchmark's report only if the same run would give the same figures."""

import importlib
import json
import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def common(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "jobs" / "studies")
    monkeypatch.chdir(tmp_path)
    return importlib.import_module("common")


def install(seconds, error=1e-15):
    """Writes a stand-in for the command, which notes each of its runs."""
    report = {"synthesis_seconds": seconds, "analysis_seconds": 0, "roundtrip_error": error}
    Path("program").write_text(f"#!/bin/sh\necho run >> runs.log\necho '{json.dumps(report)}'\n")
    Path("program").chmod(0o755)


def measure(common, start=("./program",), options=(), turn=0):
    return common.bench(Path("out"), start, options, turn)["seconds"]


def runs():
    return len(Path("runs.log").read_text().splitlines())


def test_the_same_run_is_kept(common, monkeypatch):
    install(1)
    measure(common)
    install(1)
    monkeypatch.setenv("SLURM_JOB_ID", "2")
    assert (measure(common), runs()) == (1, 1)
    measure(common, turn=1)
    measure(common, options=["--wind"])
    assert runs() == 3


@pytest.mark.parametrize("start", [["./program"], ["env", "A=1", "./program"], ["program"]])
def test_another_build_runs_again(common, monkeypatch, start):
    monkeypatch.setenv("PATH", str(Path.cwd()), prepend=os.pathsep)
    install(1)
    assert measure(common, start) == 1
    install(2)
    assert measure(common, start) == 2


def test_another_shared_library_runs_again(common):
    def compile_library(seconds):
        Path("library.c").write_text(f"int seconds(void) {{ return {seconds}; }}")
        subprocess.run(["cc", "-shared", "-fPIC", "library.c", "-o", "libsagitta.so"], check=True)

    compile_library(1)
    report = json.dumps('{"synthesis_seconds": %d, "analysis_seconds": 0, "roundtrip_error": 0}')
    Path("main.c").write_text(
        f"#include <stdio.h>\nint seconds(void);\nint main(void) {{ printf({report}, seconds()); }}"
    )
    link = ["-L.", "-lsagitta", f"-Wl,-rpath,{Path.cwd()}"]
    subprocess.run(["cc", "main.c", "-o", "program", *link], check=True)
    assert measure(common) == 1
    compile_library(2)
    assert measure(common) == 2


@pytest.mark.parametrize("name", ["SAGITTA_SIMD", "OMP_NUM_THREADS", "OMP_PROC_BIND"])
def test_another_setting_runs_again(common, monkeypatch, name):
    install(1)
    measure(common)
    monkeypatch.setenv(name, "another")
    measure(common)
    assert runs() == 2


def test_another_processor_runs_again(common, monkeypatch):
    install(1)
    measure(common)
    assert len(common.processor()) > 1
    monkeypatch.setattr(common, "processor", lambda: ["another"])
    measure(common)
    assert runs() == 2


def test_a_nan_ends_the_study_and_is_not_kept(common):
    install(1, error=None)
    with pytest.raises(SystemExit, match="not finite"):
        measure(common)
    assert not list(Path().glob("out/runs/*"))


def test_a_missing_program_ends_the_study(common):
    with pytest.raises(SystemExit, match="cannot run ./program"):
        measure(common)
