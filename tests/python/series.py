"""Random coefficients in the command's convention, and their values anywhere by ducc0."""

import math
from pathlib import Path

import ducc0
import numpy as np
from analytic import EARTH


def degrees_and_orders(truncation):
    m, n = np.triu_indices(truncation + 1)
    return n, m


def truncation_of(series):
    return math.isqrt(2 * series.shape[-1]) - 1


def random_series(rng, truncation, fields=1, lowest=0):
    n, m = degrees_and_orders(truncation)
    real, imaginary = rng.standard_normal((2, fields, n.size))
    return (real + 1j * imaginary * (m > 0)) * (n >= lowest)


def orthonormal(series):
    _, m = degrees_and_orders(truncation_of(series))
    return series * (-1.0) ** m * math.sqrt(4 * math.pi)


def inner_product(first, second):
    """Of coefficients, as the adjoints take it."""
    _, m = degrees_and_orders(truncation_of(first))
    return np.sum((2 - (m == 0)) * (first * second.conj()).real)


def values_at(series, lat, lon, spin=0):
    """Of scalars, or of one pair with a spin."""
    lat, lon = np.broadcast_arrays(lat, lon)
    places = np.radians(np.stack([90 - lat.ravel(), lon.ravel() % 360], axis=1))
    groups = orthonormal(series).reshape(-1, 2 if spin else 1, series.shape[-1])
    options = {"spin": spin, "lmax": truncation_of(series), "loc": places, "epsilon": 3e-13}
    values = [ducc0.sht.synthesis_general(alm=alm, **options) for alm in groups]
    return np.reshape(values, (-1, *lat.shape))


def wind_at(vo_and_d, lat, lon):
    n, _ = degrees_and_orders(truncation_of(vo_and_d))
    vo, d = -EARTH * vo_and_d * (n > 0) / np.sqrt(np.maximum(n * (n + 1), 1))
    psi_south, psi_east = values_at(np.array([vo, 0 * vo]), lat, lon, 1)
    chi_south, chi_east = values_at(np.array([d, 0 * d]), lat, lon, 1)
    return np.array([psi_south + chi_east, psi_east - chi_south])


def run_on_ranks_too(run, line, out):
    """Runs a line, and requires the same bytes from three ranks."""
    done = run(f"sagitta {line.replace('OUT', out)}")
    run(f"mpirun 3 sagitta {line.replace('OUT', 'ranks_' + out)}")
    assert Path(out).read_bytes() == Path("ranks_" + out).read_bytes()
    return done
