"""Missing values: how files mark them, and what a fill does."""

import numpy as np
import pytest
from analytic import EXACT, FINE, GRID, PACKED, scalar, scalars, with_gaps
from comparison import assert_near
from file_labels import mean_of
from made_files import axis, field, message, messages, read, write_grib, write_netcdf
from reports import notice, refusal


@pytest.mark.parametrize(("source", "target"), [("nc", "grib2"), ("grib", "nc")])
def test_a_smooth_fill_spares_the_valid_points_and_the_mask_comes_back(run, source, target):
    levels = {
        1000: with_gaps(290, slice(-3, None), slice(None)),
        925: with_gaps(285, slice(7, 10), [46, 47, 0, 1]),
        300: scalar(230, FINE),
    }
    values = np.array(list(levels.values()))
    write_grib("in.grib", [message(levels[p], grid=FINE, level=p) for p in levels])
    t = field(np.nan_to_num(values, nan=-999), "p", units="K", _FillValue=-999.0)
    write_netcdf("in.nc", FINE, p=axis(list(levels), units="hPa"), t=t)
    run(f"sagitta regrid in.{source} out.{target} --truncation 10 --fill smooth")
    found = read("out.nc", "t") if target == "nc" else [m.field() for m in messages("out.grib2")]
    assert (np.isnan(found) == np.isnan(values)).all()
    assert np.nanmax(abs(found - values)) < 0.5
    assert_near(found[2], values[2], PACKED)


def test_a_mask_follows_to_another_grid_but_not_to_coefficients_or_past_a_constant(run):
    write_netcdf("in.nc", FINE, t=field(with_gaps(280, slice(0, 5), slice(None))))
    assert "smooth" in refusal(run, "sagitta analyze in.nc out.nc")
    run("sagitta regrid in.nc out.nc --fill smooth --grid latlon:10x18")
    assert (np.isnan(read("out.nc", "t")) == (GRID.lat[:, None] > 56.25)).all()
    notice(run("sagitta analyze in.nc out.nc --fill smooth"))
    assert_near(read("out.nc", "t")[0], 280, 0.1 / 280)
    run("sagitta regrid in.nc out.nc --fill 280 --truncation 4")
    assert np.isfinite(read("out.nc", "t")).all()


@pytest.mark.parametrize("command", ["analyze", "regrid --grid F3"])
def test_a_wholly_missing_field_stays_missing(run, command):
    values = scalars([[1, np.nan, 3], [np.nan, 5, 6]])
    write_netcdf(
        "in.nc", sst=field(np.nan_to_num(values, nan=1e20), "year source", _FillValue=1e20)
    )
    assert "missing" in notice(run(f"sagitta {command} in.nc out.nc"))
    found = read("out.nc", "sst")
    assert np.isnan([found[0, 1], found[1, 0]]).all()
    assert [mean_of(found[place]) for place in [(0, 0), (0, 2), (1, 1), (1, 2)]] == [1, 3, 5, 6]


@pytest.mark.parametrize(
    ("kind", "gap", "attributes"),
    [
        ("i2", 900, {"valid_range": np.float32([0, 500])}),
        ("f4", -3, {"valid_range": np.int32([0, 500])}),
        ("f4", 1e9, {"valid_max": np.float64(500)}),
        ("i2", 900, {"scale_factor": np.float32(0.5), "valid_range": np.float32([0, 250])}),
        ("u2", 65535, {}),
        ("i8", -9223372036854775806, {}),
        ("i2", -32767, {"scale_factor": 0.5}),
        ("f4", -99.9, {"missing_value": "-99.9"}),
    ],
)
def test_every_mark_of_a_missing_value(run, kind, gap, attributes):
    values = np.full((10, 18), 400, kind)
    values[4, 7] = gap
    write_netcdf("in.nc", x=field(values, **attributes))
    valid = 400 * float(attributes.get("scale_factor", 1))
    run(f"sagitta regrid in.nc out.npy --truncation 8 --fill {valid}")
    assert_near(np.load("out.npy"), np.full((1, 10, 18), valid), EXACT)


def test_a_bitmap_shorter_than_the_grid_is_refused(run):
    whole = message(np.where(np.arange(180).reshape(10, 18) == 5, np.nan, scalar(1)))
    write_grib("in.grib", [whole])
    (found,) = messages("in.grib")
    start, length = found["offsetSection6"], found["section6Length"]
    section = (length - 8).to_bytes(4, "big") + whole[start + 4 : start + length - 8]
    size = (len(whole) - 8).to_bytes(8, "big")
    write_grib("in.grib", [whole[:8], size, whole[16:start], section, whole[start + length :]])
    assert "bitmap" in refusal(run, "sagitta analyze in.grib out.nc --fill 0")
