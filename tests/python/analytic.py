"""Grids, and fields on them whose coefficients and derivatives are known."""

import math
from datetime import timedelta
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

EARTH = 6371229.0
HOUR = timedelta(hours=1)
# GRIB's 24 bits, and ecCodes' IBM floats of 21 bits or more in edition 1.
PACKED = 2e-6
EXACT = 1e-13


class Grid(NamedTuple):
    lat: np.ndarray
    lon: np.ndarray

    def frame(self):
        """The unit vectors up, east and north, each of the shape (3, rings, points)."""
        lam, phi = np.meshgrid(np.radians(self.lon), np.radians(self.lat))
        up = np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
        east = np.array([-np.sin(lam), np.cos(lam), 0 * lam])
        return up, east, np.cross(up, east, axis=0)


def around(points, first=0.0):
    return first + np.arange(points) * 360 / points


def gaussian(n):
    return Grid(np.degrees(np.arcsin(legendre.leggauss(2 * n)[0][::-1])), around(4 * n))


GRID = Grid(np.linspace(90, -90, 10), around(18))
TRUNCATION = 8  # the highest that GRID reaches
GAUSS = gaussian(TRUNCATION + 1)  # where synthesis goes by default


def gradient(polynomial, grid=GRID):
    """East and north on the unit sphere, by a complex step, which holds on the poles too."""
    up, *directions = grid.frame()
    return np.array([polynomial(*(up + 1e-30j * along)).imag * 1e30 for along in directions])


def pattern(x, y, z):
    """Degrees 1 and 2. Its plain average is 0 on any grid that mirrors about the equator."""
    return z + y + 2 * x * z


def stream(x, y, z):
    return -z - x * y


def potential(x, y, z):
    return (y + x * z) / 4


def scalar(mean, grid=GRID):
    return mean + pattern(*grid.frame()[0])


def scalars(means, grid=GRID):
    return np.add.outer(means, scalar(0, grid))


def rotational_wind(speed, grid=GRID):
    east, north = gradient(stream, grid)
    return speed * np.array([-north, east])


def divergent_wind(speed, grid=GRID):
    return speed * gradient(potential, grid)


def wind(speed, grid=GRID):
    return rotational_wind(speed, grid) + divergent_wind(speed, grid)


def vorticity(speed, grid=GRID, radius=EARTH):
    x, y, z = grid.frame()[0]
    return speed / radius * (2 * z + 6 * x * y)


def divergence(speed, grid=GRID, radius=EARTH):
    x, y, z = grid.frame()[0]
    return -speed / radius * (2 * y + 6 * x * z) / 4


def degrees_and_orders(truncation=TRUNCATION):
    orders, degrees = np.triu_indices(truncation + 1)
    return degrees, orders


def harmonics(grid, truncation=TRUNCATION):
    """P(n,m) exp(i m lambda) in GRIB's order, with the shape (coefficients, rings, points)."""
    x, y, z = grid.frame()[0]
    return np.array(
        [
            math.sqrt((2 * n + 1) * math.factorial(n - m) / math.factorial(n + m))
            * legendre.Legendre.basis(n).deriv(m)(z)
            * (x + 1j * y) ** m
            for n, m in zip(*degrees_and_orders(truncation), strict=True)
        ]
    )


def spectral(values, truncation=TRUNCATION):
    """The coefficients of values on GAUSS."""
    weights = legendre.leggauss(len(GAUSS.lat))[1] / (2 * len(GAUSS.lon))
    return np.einsum("...rp,r,crp->...c", values, weights, harmonics(GAUSS, truncation).conj())


def vo_and_d(speed, radius=EARTH, truncation=TRUNCATION):
    return spectral([vorticity(speed, GAUSS, radius), divergence(speed, GAUSS, radius)], truncation)


def series(coefficients, grid=GRID):
    """The values of coefficients at TRUNCATION."""
    twice = np.where(degrees_and_orders()[1] > 0, 2, 1)
    return np.tensordot(coefficients * twice, harmonics(grid), 1).real


def parts(coefficients):
    return np.stack([coefficients.real, coefficients.imag], axis=-1)


FINE = Grid(np.linspace(90, -90, 25), around(48))


def with_gaps(mean, rings, points):
    values = scalar(mean, FINE)
    values[rings, points] = np.nan
    return values
