"""Times ducc0 on one field: ducc0_driver.py TRUNCATION REPEATS double|single, or --describe."""

import sys

import ducc0
import numpy as np

from round_trip import aligned, coefficient_count, report


class Ducc0:
    """Keeps the latitudes and weights, which the `_2d` functions would compute in every call."""

    def __init__(self, truncation: int, precision: str) -> None:
        real = np.dtype(precision)
        rings = truncation + 1
        length = 2 * rings
        self.fields = [aligned(coefficient_count(truncation), np.result_type(real, 1j))]
        self._weights = ducc0.misc.GL_weights(rings, length)
        self._arguments = {
            "alm": self.fields[0][np.newaxis],
            "map": aligned(rings * length, real)[np.newaxis],
            "theta": ducc0.misc.GL_thetas(rings),
            "nphi": np.full(rings, length, np.uintp),
            "phi0": np.zeros(rings),
            "ringstart": np.arange(0, rings * length, length, dtype=np.uintp),
            "lmax": truncation,
            "spin": 0,
            "nthreads": 1,
        }

    def synthesize(self) -> None:
        ducc0.sht.synthesis(**self._arguments)

    def analyze(self) -> None:
        ducc0.sht.adjoint_synthesis(ringfactor=self._weights, **self._arguments)


def main(arguments: list[str]) -> None:
    if arguments == ["--describe"]:
        _, doubles = ducc0.misc.native_vector_lengths()
        print(
            f"ducc0 {ducc0.__version__} with vectors of {doubles} doubles: "
            "synthesis and its weighted adjoint, into arrays that exist"
        )
        return
    truncation, repeats = map(int, arguments[:2])
    report(lambda: Ducc0(truncation, arguments[2]), truncation, repeats)


if __name__ == "__main__":
    main(sys.argv[1:])
