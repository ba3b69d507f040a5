"""Every transform on every kind of grid. jobs/deep.sh runs these tests, with their frameworks."""

import sys
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import sagitta

sys.path.append(str(Path(__file__).parents[1] / "python"))

PLANS = {
    "gaussian": lambda **more: sagitta.SpherePlan("F2", **more),
    "poles": lambda **more: sagitta.SpherePlan("latlon:5x8", convention="orthonormal", **more),
    "reduced": lambda **more: sagitta.SpherePlan(sagitta.Grid.from_rings([4, 7, 7, 4]), 3, **more),
}
PLANS |= {
    "healpix": lambda **more: sagitta.SpherePlan("H2:nested", 3, max_order=2, **more),
    "window": lambda **more: sagitta.SpherePlan(
        sagitta.Grid.window(20, 60, -10, 20, 30), 3, **more
    ),
    "points": lambda **more: sagitta.PointPlan([90, 20, -35], [0, 77, -5], 3, **more),
}
CASES = [
    *product(["gaussian", "poles", "reduced", "healpix"], ["synthesize", "analyze"]),
    *product(["poles", "reduced"], ["synthesize_wind", "analyze_wind"]),
    *product(["poles"], ["synthesize_spin", "analyze_spin"]),
    *product(["healpix"], ["least_squares", "least_squares_wind", "least_squares_spin"]),
    *product(["window", "points"], ["synthesize", "synthesize_wind", "synthesize_spin"]),
]


@dataclass
class Case:
    plan: sagitta.SpherePlan
    name: str
    dtype: type

    def random(self, *leading, seed=1, results=False):
        """Arguments, or arrays like the results. Im X(n,0) is not zero."""
        rng = np.random.default_rng(seed)
        count = 2 if self.name.endswith(("wind", "spin")) else 1
        if self.name.startswith("synthesize") == results:
            return list(
                rng.normal(size=(count, *leading, *self.plan.values_shape)).astype(self.dtype)
            )
        parts = rng.normal(size=(2, count, *leading, self.plan.spectral_size)).astype(self.dtype)
        return list(parts[0] + 1j * parts[1])

    def of(self, module):
        """The module's function, which always gives a tuple."""

        def function(*arrays):
            name = self.name.replace("least_squares", "analyze")
            more = {"least_squares": True} if name != self.name else {}
            results = getattr(module, name)(self.plan, *arrays, **more)
            return results if isinstance(results, tuple) else (results,)

        return function

    def expected(self, *arrays):
        results = getattr(self.plan, self.name)(*arrays)
        return results[: len(arrays)] if isinstance(results, tuple) else (results,)

    def gradients(self, weights):
        """Of Re sum conj(weights) results, as d/dRe + i d/dIm, from the forward transform alone."""
        gradients = np.zeros_like(self.random())
        for place in np.ndindex(gradients.shape):
            for step in (1, 1j) if np.iscomplexobj(gradients) else (1,):
                unit = np.zeros_like(gradients)
                unit[place] = step
                gradients[place] += step * np.vdot(weights, self.expected(*unit)).real
        return gradients

    @property
    def tolerance(self):
        return 30 * np.finfo(self.dtype).eps


def make_case(plan, name, dtype):
    # On the Earth, a vorticity would be too small for the absolute tolerances of the checkers.
    spin = 2 if name.endswith("spin") else 0
    return Case(PLANS[plan](dtype=dtype, radius=1.5, spin=spin, threads=1), name, dtype)


@pytest.fixture(params=CASES, ids="-".join)
def case(request):
    return make_case(*request.param, np.float64)


@pytest.fixture(params=CASES, ids="-".join)
def single_case(request):
    return make_case(*request.param, np.float32)


@pytest.fixture(params=["synthesize", "analyze_wind"])
def sample(request):
    """For what does not depend on the grid."""
    return make_case("poles", request.param, np.float64)


@pytest.fixture
def calls(monkeypatch):
    """The arguments of each call of the library."""
    seen = []
    apply = sagitta._linear.Transform.apply

    def watched(self, arrays, out=None):
        results = apply(self, arrays, out)
        seen.append([(x.shape, x.ctypes.data) for x in (arrays[0], results[0])])
        return results

    monkeypatch.setattr(sagitta._linear.Transform, "apply", watched)
    return seen
