"""Choosing fields by name, level, time, member and number."""

import itertools

import numpy as np
import pytest
from analytic import EXACT, GAUSS, PACKED, Grid, scalar, scalars, spectral, vo_and_d, wind
from comparison import assert_near
from file_labels import means_in
from made_files import (
    axis,
    dataset,
    field,
    member_keys,
    message,
    read,
    surface_keys,
    wind_messages,
    write_grib,
    write_netcdf,
)
from reports import refusal

LEVELS = {
    1000: {},
    600: {},
    250: {},
    0.5: surface_keys(100, 50),
    80: {"typeOfLevel": "heightAboveGround", "level": 80},
    3: {"typeOfLevel": "hybrid", "level": 3},
    330: {"typeOfLevel": "theta", "level": 330},
    0: surface_keys(1, 0),
}


@pytest.mark.parametrize(
    ("options", "means"),
    [
        ("--level 25000Pa,1000", [1000, 250]),
        ("--level 0.5,80", [0.5, 80]),
        ("--level 0-700 --level-type pressure", [600, 250, 0.5]),
        ("--level-type height", [80]),
        ("--level-type hybrid", [3]),
        ("--level-type surface", [0]),
        ("--level-type theta", [330]),
        ("--select T --field 2-4,7", [600, 250, 0.5, 330]),
    ],
)
def test_selection_by_level(run, options, means):
    levels = {mean: keys or {"level": mean} for mean, keys in LEVELS.items()}
    write_grib("in.grib", [message(scalar(mean), **keys) for mean, keys in levels.items()])
    run(f"sagitta analyze in.grib out.npy {options}")
    assert means_in("out.npy") == means


@pytest.mark.parametrize(
    ("options", "means"),
    [
        ("--time 2022-01", [1, 2]),
        ("--time 2022-01-31T12,2022-02-01T12", [1, 2, 7, 8]),
        ("--time 2022-01-31T13/2022-02-01T12", [3, 4, 5, 6, 7, 8]),
        ("--base-time 2022-02-01", [5, 6, 7, 8]),
        ("--member 3-9 --step 12-24", [4, 8]),
    ],
)
def test_selection_by_time_and_member(run, options, means):
    places = itertools.product([(20220131, 1200), (20220201, 0)], [0, 12], [2, 5])
    write_grib(
        "in.grib",
        [
            message(scalar(mean), **member_keys(number), dataDate=date, dataTime=time, step=step)
            for mean, ((date, time), step, number) in enumerate(places, 1)
        ],
    )
    run(f"sagitta analyze in.grib out.npy {options}")
    assert means_in("out.npy") == means


def test_selection_in_netcdf_takes_hectopascals_and_its_calendar(run):
    write_netcdf(
        "in.nc",
        time=axis([58.0, 59], units="days since 1990-01-01", calendar="360_day"),
        plev=axis([92500.0, 40000, 1000], units="Pa"),
        ta=field(scalars([[1, 2, 3], [4, 5, 6]]), "time plev"),
    )
    run("sagitta analyze in.nc out.nc --level 10,925 --time 1990-02-30")
    assert_near(read("out.nc", "ta"), spectral(scalars([4, 6], GAUSS)), EXACT)
    assert list(dataset("out.nc")["plev"]) == [92500, 1000]
    listed = run("sagitta info in.nc --level 400 --time 1990-02-30").stdout
    assert "02-30" in listed and "02-29" not in listed and "925" not in listed
    assert "925" in refusal(run, "sagitta analyze in.nc none.nc --level 300")
    assert "02-29" in refusal(run, "sagitta analyze in.nc none.nc --time 1991")


@pytest.mark.parametrize(("names", "means"), [("ps", [3]), ("T", [1]), ("t,Ps", [2, 3])])
def test_names_match_in_any_case_but_best_in_their_own(run, names, means):
    write_netcdf("in.nc", T=field(scalar(1)), t=field(scalar(2)), PS=field(scalar(3)))
    run(f"sagitta analyze in.nc out.npy --select {names}")
    assert means_in("out.npy") == means


def test_winds_with_gaps_can_be_left_out_as_the_refusal_says(run):
    keys = {"typeOfLevel": "heightAboveSea", "level": 2743}
    holed = np.where(scalar(0) < -1, np.nan, wind(3))
    gaps = [message(holed[i], paramId=131 + i, **keys) for i in (0, 1)]
    write_grib("in.grib", [*gaps, *wind_messages(15)])
    assert "--level" in refusal(run, "sagitta analyze in.grib out.npy --wind")
    run("sagitta analyze in.grib out.npy --wind --level-type pressure")
    assert_near(np.load("out.npy"), vo_and_d(15), PACKED)


def test_an_unreadable_field_is_refused_only_if_it_is_selected(run):
    region = Grid(np.linspace(60, 30, 4), np.arange(0.0, 50, 10))
    odd = message(scalar(2, region), grid=region)
    write_grib("in.grib", [message(scalar(1)), odd, message(scalar(3))])
    run("sagitta analyze in.grib out.npy --field 1,3")
    assert means_in("out.npy") == [1, 3]
    assert "regional" in refusal(run, "sagitta analyze in.grib none.npy --field 2")
