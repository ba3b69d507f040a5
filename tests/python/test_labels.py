"""The rest of a label: the sphere, attributes, groups and the input's own coordinates."""

from datetime import datetime

import numpy as np
import pytest
from analytic import (
    EARTH,
    EXACT,
    GAUSS,
    GRID,
    HOUR,
    PACKED,
    Grid,
    around,
    degrees_and_orders,
    scalar,
    scalars,
    spectral,
    vo_and_d,
    wind,
)
from comparison import assert_near, assert_same
from file_labels import labelled_fields, labels
from made_files import (
    axis,
    dataset,
    field,
    grid_axes,
    member_keys,
    message,
    messages,
    radius_keys,
    read,
    read_all,
    sphere,
    variable,
    wind_fields,
    wind_messages,
    write_grib,
    write_netcdf,
)
from reports import notice

START = datetime(2021, 3, 14)  # of a message, unless its keys say otherwise
VENUS = 6051800.0


# The sphere


@pytest.mark.parametrize(
    ("keys", "radius"),
    [
        (radius_keys(VENUS), VENUS),
        ({"shapeOfTheEarth": 6}, EARTH),
        ({"shapeOfTheEarth": 8}, 6371200),
    ],
)
def test_a_message_gives_its_radius(run, keys, radius):
    write_grib("in.grib", wind_messages(30, **keys))
    run("sagitta analyze in.grib out.nc --wind")
    assert_near(read_all("out.nc", "vo d"), vo_and_d(30, radius), PACKED / 4)
    assert {label.radius for label, _ in labelled_fields("out.nc")} == {radius}


@pytest.mark.parametrize(("option", "radius"), [("", VENUS), ("--radius 1737400", 1737400)])
def test_coefficients_remember_their_radius(run, option, radius):
    write_netcdf("in.nc", planet=sphere(VENUS), **wind_fields(30, grid_mapping="planet"))
    run(f"sagitta analyze in.nc mid.nc --wind {option}")
    assert_near(read_all("mid.nc", "vo d"), vo_and_d(30, radius), EXACT)
    run("sagitta synthesize mid.nc out.nc --wind")
    assert_near(read_all("out.nc", "u v"), wind(30, GAUSS), EXACT)


@pytest.mark.parametrize(
    ("command", "kind"),
    [
        ("analyze", "spectral"),
        ("regrid --grid F4", "gaussian"),
        ("regrid --grid O8", "gaussian_reduced"),
        ("regrid --grid 30", "lonlat"),
    ],
)
def test_a_radius_leaves_the_grid_plain_to_cdo(run, command, kind):
    write_netcdf("in.nc", planet=sphere(VENUS), t=field(scalar(1), grid_mapping="planet"))
    assert not run(f"sagitta {command} in.nc out.nc").stderr
    assert f"= {kind}\n" in run("cdo -s griddes out.nc").stdout
    run("sagitta regrid out.nc back.grib2 --grid F3")
    assert labels("back.grib2")[1].radius == VENUS


def test_grib_states_the_radius_or_a_notice_does(run):
    write_grib("in.grib", [message(scalar(1))])
    assert not run(f"sagitta regrid in.grib out.grib2 --grid F3 --radius {VENUS}").stderr
    assert labels("out.grib2")[1].radius == VENUS
    assert "radius" in notice(run("sagitta analyze out.grib2 spectral.grib2"))


# What else a file holds


def test_netcdf_keeps_attributes_bounds_and_coordinates(run):
    header = {"source_id": "toy-1", "licence": "CC BY 4.0", "branch": 365.0, "history": "first"}
    small = {
        "time": axis([0.5, 1.5], units="days since 1850-01-01", calendar="noleap", bounds="spans"),
        "spans": variable("time two", [[0.0, 1], [1, 2]]),
        "scenario": variable("case", ["low", "überhöht"], long_name="pathway"),
        "forcing": variable("case", [2.6, 8.5], units="W m-2"),
        "co2": variable("time", [284.3, 284.4], units="ppm"),
    }
    attributes = {"cell_methods": "time: maximum", "comment": "daily", "version": np.int32(3)}
    tasmax = field(
        scalars([[1, 2], [3, 4]]), "time case", coordinates="scenario forcing", **attributes
    )
    write_netcdf("in.nc", header=header, tasmax=tasmax, **small)
    assert not run("sagitta regrid in.nc out.nc4 --grid F9").stderr
    before, after = dataset("in.nc"), dataset("out.nc4")
    for name in small:
        assert after[name].equals(before[name])
        assert before[name].attrs.items() <= after[name].attrs.items()
    assert attributes.items() <= after["tasmax"].attrs.items()
    assert_near(after["tasmax"].values, scalars([[1, 2], [3, 4]], GAUSS), EXACT)
    history = after.attrs["history"].splitlines()
    assert len(history) == 2 and header.pop("history") in history and "sagitta" in "".join(history)
    assert header.items() <= after.attrs.items()


def test_attributes_of_the_packing_do_not_outlive_it(run):
    packing = {"scale_factor": 0.001, "add_offset": 250.0, "valid_range": np.int16([-4000, 4000])}
    write_netcdf("in.nc", t=field(np.rint(1000 * scalar(0)).astype("i2"), **packing))
    run("sagitta analyze in.nc mid.nc")
    run("sagitta synthesize mid.nc out.nc")
    assert not packing.keys() & dataset("out.nc", mask_and_scale=False)["t"].attrs.keys()
    assert_near(read("out.nc", "t"), scalar(250, GAUSS), 1e-3 / 250)


def test_a_variable_that_cannot_follow_the_grid_is_named(run):
    write_netcdf("in.nc", t=field(scalar(1)), zonal_mean=variable("lat", np.sin(GRID.lat)))
    assert "zonal_mean" in notice(run("sagitta regrid in.nc out.nc --grid F3"))
    assert "zonal_mean" not in dataset("out.nc")


def test_groups_are_kept_and_can_be_selected(run):
    means = {"": 1, "prior": 2, "posterior/mean": 3}
    write_netcdf(
        "in.nc", **{f"{group}/t".lstrip("/"): field(scalar(means[group])) for group in means}
    )
    run("sagitta regrid in.nc out.nc --grid F9")
    for group, mean in means.items():
        assert_near(read("out.nc", "t", group=group or None), scalar(mean, GAUSS), EXACT)
    run("sagitta analyze in.nc out.npy --select prior/t")
    assert_near(np.load("out.npy"), spectral(scalars([2], GAUSS)), EXACT)


@pytest.mark.parametrize(
    "grid",
    [
        Grid(GRID.lat[::-1], around(18, -180)),
        Grid(GAUSS.lat[::-1], around(20, 33)),
        Grid(GRID.lat, around(18, -170)[::-1]),
    ],
    ids=["northwards", "shifted", "westwards"],
)
def test_smoothing_keeps_the_inputs_coordinates(run, grid):
    t = variable("y x", scalar(9, grid))
    write_netcdf("in.nc", None, **grid_axes(grid, "y", "x"), t=t)
    run("sagitta regrid in.nc out.nc --truncation 3")
    found = dataset("out.nc")["t"]
    assert found.dims == ("y", "x")
    assert_same(np.r_[found["y"], found["x"]], np.r_[grid.lat, grid.lon])
    assert_near(found.values, t.values, EXACT)


@pytest.mark.parametrize("edition", [1, 2])
def test_smoothing_keeps_the_order_of_a_message_but_npy_does_not(run, edition):
    grid = Grid(GRID.lat[::-1], around(18, -180))
    write_grib("in.grib", [message(scalar(9, grid), edition, grid)])
    run("sagitta regrid in.grib out.grib --truncation 3")
    (before,), (after,) = messages("in.grib"), messages("out.grib")
    assert_same(after.array("latitudes"), before.array("latitudes"))
    assert_same(after.array("longitudes") % 360, before.array("longitudes") % 360)
    assert_near(after.field(), scalar(9, grid), PACKED)
    run("sagitta regrid in.grib out.npy --truncation 3")
    assert_near(np.load("out.npy"), scalars([9]), PACKED)


def test_the_released_names_remain(run):
    write_grib(
        "in.grib",
        [
            message(scalar(1), **member_keys(n), numberOfForecastsInEnsemble=2, step=step, level=p)
            for step in (0, 6)
            for n in (1, 2)
            for p in (300, 925)
        ],
    )
    run("sagitta regrid in.grib out.nc --grid F3")
    t = dataset("out.nc")["t"]
    assert t.dims == ("time", "member", "isobaricInhPa", "lat", "lon")
    assert t["time"].values.astype("M8[s]").tolist() == [START, START + 6 * HOUR]
    assert list(t["isobaricInhPa"]) == [300, 925] and t.attrs["GRIB_shortName"] == "t"


@pytest.mark.parametrize("order", ["nm", "mn"])
def test_a_square_of_coefficients_is_read_by_an_option_or_draws_a_notice(run, order):
    for truncation in (7, 2):  # a row of 8 is no triangle, and one of 3 is
        square = np.zeros((truncation + 1, truncation + 1), complex)
        square[degrees_and_orders(truncation)] = spectral(scalar(4, GAUSS), truncation)
        np.save("in.npy", square if order == "nm" else square.T.copy())
        run(f"sagitta synthesize in.npy out.npy --grid F9 --square {order}")
        assert_near(np.load("out.npy"), scalars([4], GAUSS), EXACT)
    assert "--square" in notice(run("sagitta synthesize in.npy out.npy"))
