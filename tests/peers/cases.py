"""The comparisons, by name."""

from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Literal

from contestants import Contestant, ducc0, ectrans, sagitta, shtns
from problem import Problem


@dataclass(frozen=True)
class Case:
    name: str
    ours: Contestant
    peers: tuple[Contestant, ...]


def _one_field(truncation: int) -> Case:
    problem = Problem(truncation)
    return Case(f"T{truncation}", sagitta(problem), (shtns(problem), ducc0(problem)))


def _forecast(truncation: int) -> list[Case]:
    name = f"TCo{truncation}"
    double = Problem(truncation, octahedral=True, fields=32)
    single = replace(double, precision="single")
    parallel = replace(double, ranks=2)
    return [
        Case(name, sagitta(double), (ectrans(double),)),
        Case(f"{name}-mpi", sagitta(parallel), (ectrans(parallel),)),
        Case(f"{name}-single", sagitta(single), (sagitta(double), ectrans(single))),
    ]


def _time_step(name: str, precision: Literal["double", "single"]) -> Case:
    problem = Problem(399, octahedral=True, fields=137, winds=True, precision=precision, ranks=2)
    return Case(name, sagitta(problem), (ectrans(problem),))


T1023, T2047, T8191, T16383 = map(Problem, (1023, 2047, 8191, 16383))
T1023_SINGLE = replace(T1023, precision="single")
TCO1279 = Problem(1279, octahedral=True, fields=32)

STANDARD = [
    *map(_one_field, (79, 159, 255, 511, 1023, 2047, 4095, 8191)),
    *_forecast(1279),
    _time_step("TCo399-step", "double"),
    _time_step("TCo399-step-single", "single"),
    Case(
        "T1023-single",
        sagitta(T1023_SINGLE),
        (sagitta(T1023), ducc0(T1023_SINGLE), ectrans(T1023_SINGLE)),
    ),
    Case("T8191-dyadic", sagitta(T8191, route="dyadic"), (ducc0(T8191),)),
]

ON_REQUEST = [
    *_forecast(159),
    Case("TCo1279-butterfly", sagitta(TCO1279), (ectrans(TCO1279, "butterfly"),)),
    # For a processor with AVX-512, on which the peers keep their widest kernels.
    Case("T2047-avx2", sagitta(T2047, simd="avx2"), (shtns(T2047), ducc0(T2047))),
    # It needs 21 GB. SHTns tunes itself with some fifteen transforms, which the first case spares.
    Case("T16383", sagitta(T16383), (shtns(T16383, "borrowed"),)),
    Case("T16383-tuned", sagitta(T16383), (shtns(T16383),)),
]


def select(patterns: list[str]) -> list[Case]:
    """The cases that match any of the shell patterns, or the standard ones if there is none."""
    if not patterns:
        return STANDARD
    known = {case.name: case for case in STANDARD + ON_REQUEST}
    chosen: dict[str, Case] = {}
    for pattern in patterns:
        matches = {name: case for name, case in known.items() if fnmatchcase(name, pattern)}
        if not matches:
            raise ValueError(f"no case matches '{pattern}'; there are {', '.join(known)}")
        chosen |= matches
    return list(chosen.values())
