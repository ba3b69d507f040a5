"""The global grids that files have, and the names that people type for them."""

import re

import numpy as np
import pytest
from analytic import (
    EXACT,
    GAUSS,
    GRID,
    PACKED,
    Grid,
    around,
    gaussian,
    scalar,
    scalars,
    spectral,
    vo_and_d,
)
from comparison import assert_near, assert_same
from made_files import (
    field,
    message,
    read,
    read_all,
    read_grid,
    wind_fields,
    write_grib,
    write_netcdf,
)
from reports import refusal

RINGS = {
    "no north pole": np.linspace(90, -90, 19)[1:],
    "no south pole, northwards": np.linspace(-90, 90, 16)[1:],
    "no poles": np.linspace(90, -90, 21)[1:-1],
    "half polar cells": np.r_[-88.5, np.arange(-84.0, 85, 6), 88.5],
    "poles added to a Gaussian grid": np.r_[90, gaussian(5).lat, -90],
    "poles added to a centred grid": np.r_[-90, np.arange(-82.5, 90, 15), 90],
}


@pytest.mark.parametrize("rings", RINGS)
def test_a_global_grid_with_odd_polar_rows(run, rings):
    grid = Grid(RINGS[rings], around(20, -180))
    write_netcdf("in.nc", grid, t=field(scalar(3, grid)), **wind_fields(6, grid=grid))
    run("sagitta analyze in.nc out.nc --wind --truncation 4")
    assert_near(read("out.nc", "t"), spectral(scalar(3, GAUSS), 4), 1e-12)
    assert_near(read_all("out.nc", "vo d"), vo_and_d(6, truncation=4), 1e-12)
    run("sagitta regrid in.nc same.nc --wind --truncation 4")
    assert_same(read_grid("same.nc").lat, grid.lat)
    assert_near(read_all("same.nc", "t u v"), read_all("in.nc", "t u v"), 1e-12)


def test_a_message_may_lack_a_pole(run):
    grid = Grid(RINGS["no north pole"], around(20))
    write_grib("in.grib", [message(scalar(3, grid), grid=grid)])
    run("sagitta analyze in.grib out.npy --truncation 4")
    assert_near(np.load("out.npy"), spectral(scalars([3], GAUSS), 4), PACKED)


@pytest.mark.parametrize(
    "grid",
    [Grid(GRID.lat, np.array([40.0])), Grid(np.arange(70.0, -71, -10), GRID.lon)],
    ids=["one meridian", "no polar caps"],
)
def test_a_part_of_the_sphere_is_refused(run, grid):
    write_netcdf("in.nc", grid, t=field(scalar(3, grid)))
    refusal(run, "sagitta analyze in.nc out.nc")


@pytest.mark.parametrize(
    ("spelling", "name"),
    [("o8", "O8"), ("n32", "N32"), ("TCo15", "O16"), ("TL63", "N32"), ("t21grid", "F16")],
)
def test_a_gaussian_grid_by_another_name(run, spelling, name):
    np.save("in.npy", spectral(scalars([3], GAUSS)))
    said = run(f"sagitta synthesize in.npy one.npy --grid {spelling}").stderr
    assert bool(said) == (spelling == "n32")  # which CDO takes for a full grid
    run(f"sagitta synthesize in.npy other.npy --grid {name}")
    assert_same(np.load("one.npy"), np.load("other.npy"))


ODD = Grid(gaussian(4).lat[::-1], around(15, -100))


@pytest.mark.parametrize(
    ("spelling", "grid"),
    [
        ("7.5", Grid(np.linspace(90, -90, 25), around(48))),
        ("10/10", Grid(np.linspace(90, -90, 19), around(36))),
        ("5x5", Grid(np.linspace(90, -90, 37), around(72))),
        ("r24x13", Grid(np.linspace(-90, 90, 13), around(24))),
        ("global_10", Grid(np.arange(-85.0, 90, 10), around(36, -175))),
        ("like.nc", ODD),
    ],
)
def test_a_grid_by_its_steps_by_cdos_name_or_from_a_file(run, spelling, grid):
    write_netcdf("like.nc", ODD, orography=field(scalar(0, ODD)))
    write_netcdf("in.nc", t=field(scalar(3)))
    run(f"sagitta regrid in.nc out.nc --grid {spelling} --truncation T3")
    found = read_grid("out.nc")
    assert_near(np.r_[found], np.r_[grid], EXACT)
    assert_near(read("out.nc", "t"), scalar(3, grid), EXACT)


@pytest.mark.parametrize(
    ("spelling", "choice"),
    [
        ("T42", "F32"),
        ("2x3", r"latlon:\d|2/3|3/2"),
        ("144x73", "latlon:73x144|r144x73"),
        ("32", "F32"),
    ],
)
def test_an_ambiguous_grid_is_refused_with_the_choices(run, spelling, choice):
    np.save("in.npy", spectral(scalars([3], GAUSS)))
    assert re.search(choice, refusal(run, f"sagitta synthesize in.npy out.npy --grid {spelling}"))
