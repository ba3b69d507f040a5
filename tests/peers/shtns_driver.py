"""Times SHTns: shtns_driver.py TRUNCATION REPEATS own|borrowed FIELDS, or --describe.

SHTns keeps its tuning in the working directory. With `borrowed`, it takes the kernels that it
finds best at a quarter of the truncation, and FFTW plans by estimate.
"""

import ctypes
import sys
from pathlib import Path

import _shtns
import numpy as np
import shtns

from round_trip import aligned, coefficient_count, report

POLAR_THRESHOLD = 1e-10  # its default
OPTIONS = (
    shtns.SHT_THETA_CONTIGUOUS
    | shtns.SHT_ALLOW_PADDING
    | shtns.SHT_SCALAR_ONLY
    | shtns.SHT_LOAD_SAVE_CFG
)
TUNED = OPTIONS | shtns.sht_gauss_fly
QUICK = OPTIONS | shtns.sht_quick_init

# The C interface, since the Python class loops over every coefficient when it is constructed.
LIBRARY = ctypes.CDLL(_shtns.__file__)
LIBRARY.shtns_create.restype = ctypes.c_void_p


def _plan(truncation: int, flags: int) -> tuple[ctypes.c_void_p, int]:
    """A plan, and the length of its grid array."""
    LIBRARY.shtns_use_threads(1)
    plan = ctypes.c_void_p(LIBRARY.shtns_create(truncation, truncation, 1, shtns.sht_orthonormal))
    rings = truncation + 1
    threshold = ctypes.c_double(POLAR_THRESHOLD)
    return plan, LIBRARY.shtns_set_grid(plan, flags, threshold, rings, 2 * rings)


def _key(truncation: int, flags: int) -> str:
    """What identifies one of our plans in the file of tuning."""
    rings = truncation + 1
    return f" {truncation} {truncation} 1 {2 * rings} {rings} 1 1 {flags} "


def _borrow_tuning(truncation: int) -> None:
    lender = truncation // 4
    plan, _ = _plan(lender, TUNED)
    LIBRARY.shtns_destroy(plan)
    file = Path("shtns_cfg")
    tuning = file.read_text()
    if _key(lender, TUNED) not in tuning:
        sys.exit(f"SHTns saved no tuning for T{lender}")
    # A quick plan looks for its kernels under the flags of a plain Gauss plan.
    key = _key(truncation, OPTIONS | shtns.sht_gauss)
    file.write_text(tuning + tuning.replace(_key(lender, TUNED), key))


class Shtns:
    """Takes one field after another."""

    def __init__(self, truncation: int, tuning: str, fields: int) -> None:
        if tuning == "borrowed":
            _borrow_tuning(truncation)
        self._plan, points = _plan(truncation, QUICK if tuning == "borrowed" else TUNED)
        self.fields = [aligned(coefficient_count(truncation), np.complex128) for _ in range(fields)]
        self._values = [aligned(points, np.float64) for _ in range(fields)]
        self._addresses = [
            (ctypes.c_void_p(spectral.ctypes.data), ctypes.c_void_p(spatial.ctypes.data))
            for spectral, spatial in zip(self.fields, self._values, strict=True)
        ]

    def synthesize(self) -> None:
        for spectral, spatial in self._addresses:
            LIBRARY.SH_to_spat(self._plan, spectral, spatial)

    def analyze(self) -> None:
        for spectral, spatial in self._addresses:
            LIBRARY.spat_to_SH(self._plan, spatial, spectral)


def main(arguments: list[str]) -> None:
    if arguments == ["--describe"]:
        print(
            f"{shtns.build_info()}: self-tuned on-the-fly Gauss transforms, padded "
            f"latitude-contiguous layout, polar optimisation at {POLAR_THRESHOLD}"
        )
        return
    truncation, repeats = map(int, arguments[:2])
    report(lambda: Shtns(truncation, arguments[2], int(arguments[3])), truncation, repeats)


if __name__ == "__main__":
    main(sys.argv[1:])
