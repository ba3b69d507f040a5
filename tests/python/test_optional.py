"""What sagitta.torch and sagitta.jax rest on. Their own tests are in tests/learning."""

import importlib
import sys

import numpy as np
import pytest
from comparison import assert_near

import sagitta
from sagitta._linear import Transform


@pytest.mark.parametrize("name", ["torch", "jax", "xarray"])
def test_a_missing_package_is_named(name, monkeypatch):
    monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.delitem(sys.modules, f"sagitta.{name}", raising=False)
    with pytest.raises(ModuleNotFoundError, match=f"sagitta.{name} needs .* pip install {name}"):
        importlib.import_module(f"sagitta.{name}")


@pytest.mark.parametrize("bilinear", [False, True])
@pytest.mark.parametrize("convention", ["grib", "orthonormal"])
@pytest.mark.parametrize("name", ["synthesize", "analyze", "synthesize_wind", "least_squares_wind"])
def test_transposes(name, convention, bilinear, rng):
    plan = sagitta.SpherePlan("O4", convention=convention)
    transform = Transform(plan, name, bilinear=bilinear)

    def random(space):
        parts = rng.normal(size=(2, 2 if "wind" in name else 1, 3, *space.shape))
        return parts[0] + 1j * parts[1] if space.name == "coefficients" else parts[0]

    def pairing(x, y):
        return np.sum(np.multiply(x, y if bilinear else np.conj(y))).real

    x, y = random(transform.source), random(transform.target)
    assert_near(pairing(x, transform.transpose().apply(y)), pairing(transform.apply(x), y), 1e-12)
