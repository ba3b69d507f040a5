"""The comparisons, by name."""

from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import get_args

from contestants import Contestant, ducc0, ectrans, sagitta, shtns
from problem import Precision, Problem


@dataclass(frozen=True)
class Case:
    name: str
    ours: Contestant
    peers: tuple[Contestant, ...]


def _one_field(truncation: int) -> Case:
    problem = Problem(truncation)
    return Case(f"T{truncation}", sagitta(problem), (shtns(problem), ducc0(problem)))


def _many_fields(truncation: int) -> Case:
    problem = Problem(truncation, fields=64)
    return Case(f"T{truncation}x64", sagitta(problem), (shtns(problem),))


def _step(truncation: int, precision: Precision) -> Problem:
    """At TCo1279, ecTrans can hold only a few levels in 25 GB."""
    levels = 60 if truncation < 1000 else {"double": 8, "single": 16}[precision]
    return Problem(truncation, octahedral=True, fields=levels, winds=True, precision=precision)


def _steps(truncation: int) -> list[Case]:
    """On one rank, on two that have a hemisphere each, and on two that have half of each ring."""
    cases = []
    for suffix, ranks, sectors in ("", 1, 1), ("-mpi", 2, 1), ("-split", 2, 2):
        for precision in get_args(Precision):
            problem = replace(_step(truncation, precision), ranks=ranks, sectors=sectors)
            name = f"TCo{truncation}{suffix}-{precision}"
            cases.append(Case(name, sagitta(problem), (ectrans(problem),)))
    return cases


T1023, T2047, T8191, T16383 = map(Problem, (1023, 2047, 8191, 16383))
T1023_SINGLE = replace(T1023, precision="single")
TCO1279 = _step(1279, "double")

STANDARD = [
    *(case for truncation in (159, 399, 1279) for case in _steps(truncation)),
    *map(_many_fields, (63, 127, 255, 511)),
    *map(_one_field, (79, 127, 255, 511, 1023, 2047, 4095, 8191)),
    Case("T1023-single", sagitta(T1023_SINGLE), (sagitta(T1023), ducc0(T1023_SINGLE))),
]

ON_REQUEST = [
    Case("T8191-dyadic", sagitta(T8191, route="dyadic"), (ducc0(T8191),)),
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
