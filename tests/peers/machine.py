"""The hardware and the versions that a table was measured with."""

import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from contestants import BUILD, HERE
from referee import ENVIRONMENT


def _output(*command: str | Path) -> str:
    """The last line only: SHTns prints a banner when it is imported."""
    try:
        output = subprocess.check_output(command, env=ENVIRONMENT, text=True)
        return output.strip().rpartition("\n")[2]
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def _debian(package: str) -> str:
    return _output("dpkg-query", "--show", "--showformat=${Version}", package)


def _processor() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return model[1] if model else platform.machine()


def describe(only_ducc0: bool = False) -> Iterator[str]:
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    commit = _output("git", "-C", HERE, "describe", "--always", "--dirty")
    yield f"{_processor()}, {len(os.sched_getaffinity(0))} cores, {memory / 1e9:.0f} GB"
    yield f"{_output(BUILD / 'sagitta', '--version')}, commit {commit}"
    ducc0 = _output(sys.executable, HERE / "ducc0_driver.py", "--describe")
    if only_ducc0:
        yield ducc0.partition(":")[0]
        return
    yield _output(sys.executable, HERE / "shtns_driver.py", "--describe")
    yield ducc0
    yield (
        f"ecTrans {_debian('libectrans-dev')} with OpenBLAS {_debian('libopenblas0-pthread')}: "
        "FFTW, permanent buffers, subnormals flushed, NPROMA 32, all fields in one call, "
        "no fast Legendre transform"
    )
    yield (
        f"GCC {_output('g++', '-dumpfullversion')}, FFTW {_debian('libfftw3-dev')}, "
        f"Open MPI {_debian('openmpi-bin')}"
    )
