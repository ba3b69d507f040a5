"""The libraries, and the command that times each of them on a problem."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from problem import Problem

HERE = Path(__file__).resolve().parent
BUILD = HERE.parents[1] / "build"


@dataclass(frozen=True)
class Contestant:
    """Its command prints one JSON object, with the keys of `sagitta bench --json`."""

    name: str
    problem: Problem
    command: tuple[str, ...]
    rounds: int


def _contestant(name: str, problem: Problem, *command: object) -> Contestant:
    return Contestant(name, problem, tuple(map(str, command)), problem.rounds)


def sagitta(problem: Problem, *, route: str | None = None, simd: str | None = None) -> Contestant:
    """On an octahedral grid it works as ecTrans does, and on its arrays."""
    command: list[object] = ["env", f"SAGITTA_SIMD={simd}"] if simd else []
    command += [BUILD / "sagitta", "bench", "--json", "--threads", 1, "--repeat", problem.repeats]
    command += ["--truncation", problem.truncation, "--grid", problem.grid]
    command += ["--fields", problem.fields]
    if problem.octahedral:
        command += ["--ring-limit", "ifs", "--host-layout", "--sectors", problem.sectors]
    if problem.precision != "double":
        command += ["--precision", problem.precision]
    if problem.winds:
        command += ["--wind"]
    if route:
        command += ["--route", route]
    return _contestant("sagitta", problem, *command)


def shtns(problem: Problem, tuning: Literal["own", "borrowed"] = "own") -> Contestant:
    """In double precision on a full grid."""
    return _contestant(
        "SHTns" if tuning == "own" else "SHTns, tuned at a quarter of the size",
        problem,
        *(sys.executable, HERE / "shtns_driver.py", problem.truncation, problem.repeats),
        *(tuning, problem.fields),
    )


def ducc0(problem: Problem) -> Contestant:
    """For one field on a full grid."""
    return _contestant(
        "ducc0",
        problem,
        *(sys.executable, HERE / "ducc0_driver.py", problem.truncation, problem.repeats),
        problem.precision,
    )


def ectrans(problem: Problem, legendre: Literal["dense", "butterfly"] = "dense") -> Contestant:
    return _contestant(
        "ecTrans" if legendre == "dense" else "ecTrans, butterfly",
        problem,
        BUILD / "peers" / f"ectrans_{problem.precision}",
        *(problem.truncation, problem.grid, problem.fields, problem.repeats, legendre),
        *("winds" if problem.winds else "scalars", problem.sectors),
    )
