"""The habits of particular centres and programs."""

from datetime import datetime

import numpy as np
import pytest
from analytic import EXACT, HOUR, PACKED, scalar, scalars, vo_and_d
from comparison import assert_near
from file_labels import grib_level, labels, mean_of
from made_files import (
    axis,
    dataset,
    field,
    message,
    messages,
    read,
    read_all,
    variable,
    wind_fields,
    wind_messages,
    write_grib,
    write_netcdf,
)
from reports import notice

SURFACE = {"typeOfLevel": "surface", "level": 0}
MARS = {"setLocalDefinition": 1, "localDefinitionNumber": 1}


def write_dated(path, **variables):
    write_netcdf(path, time=axis([0.0], units="hours since 2021-03-14"), **variables)


def dated(mean, outer="", **attributes):
    return field(scalars([[mean]] if outer else [mean]), f"time {outer}", **attributes)


# ECMWF's GRIB


@pytest.mark.parametrize("through", ["grib1", "nc"])
def test_accumulations_keep_their_parameters_in_edition_2(run, through):
    numbers = [228, 176, 142, 182, 146]
    write_grib("in.grib", [message(scalar(1), 1, paramId=it, step=6, **SURFACE) for it in numbers])
    run(f"sagitta regrid in.grib mid.{through} --grid F3")
    run(f"sagitta regrid mid.{through} out.grib2 --grid F3")
    found = [(it["paramId"], it["endStep"]) for it in messages("out.grib2")]
    # In edition 2, an older ecCodes has the precipitation only in kg m-2, and scales it.
    rain, sunshine = (it.array("values").max() for it in list(messages("out.grib2"))[:2])
    if rain / sunshine == pytest.approx(1000):
        numbers[0] = 228228
    assert found == [(number, 6) for number in numbers]


def test_edition_1_tells_the_extremes_apart_by_their_parameters(run):
    keys = SURFACE | {"timeRangeIndicator": 2, "P1": 6, "P2": 12}
    write_grib("in.grib", [message(scalar(it), 1, paramId=it, **keys) for it in (121, 122)])
    run("sagitta analyze in.grib mid.nc")
    found = {mean: label.statistic for mean, label in labels("mid.nc").items()}
    assert found == {121: ("maximum", 6 * HOUR), 122: ("minimum", 6 * HOUR)}
    assert not run("sagitta synthesize mid.nc out.grib1").stderr
    assert [(it["timeRangeIndicator"], it["P1"]) for it in messages("out.grib1")] == [(2, 6)] * 2


@pytest.mark.parametrize("indicator", [113, 123])
def test_a_mean_of_analyses_has_its_month(run, indicator):
    keys = {"timeRangeIndicator": indicator, "P1": 0, "P2": 6, "numberIncludedInAverage": 124}
    write_grib("in.grib", [message(scalar(1), 1, dataDate=20210301, **keys)])
    assert not run("sagitta analyze in.grib out.nc").stderr
    file = dataset("out.nc")
    assert file["t"].attrs["cell_methods"] == "time: mean"
    assert file["time_bnds"].dt.strftime("%m-%d").values.tolist() == [["03-01", "04-01"]]
    assert not run("sagitta analyze in.grib out.grib2").stderr
    label = labels("out.grib2")[1]
    assert (label.valid, label.statistic) == (datetime(2021, 4, 1), ("mean", 744 * HOUR))


def test_the_deepest_soil_has_no_bottom(run):
    keys = {"indicatorOfTypeOfLevel": 112, "topLevel": 100, "bottomLevel": 255}
    write_grib("in.grib", [message(scalar(1), 1, paramId=236, **keys)])
    run("sagitta analyze in.grib mid.nc")
    np.testing.assert_equal(read("mid.nc", "depthBelowLandLayer_bnds"), [1, np.nan])
    run("sagitta synthesize mid.nc out.grib1")
    assert bytes(messages("out.grib1")[0])[17:20] == bytes(keys.values())
    run("sagitta synthesize mid.nc out.grib2")
    run("sagitta analyze out.grib2 back.nc")
    np.testing.assert_equal(read("back.nc", "depthBelowLandLayer_bnds"), [1, np.nan])


@pytest.mark.parametrize(
    ("edition", "first", "second"),
    [
        (1, MARS | {"marsType": "em"}, MARS | {"marsType": "es"}),
        (2, *({"productDefinitionTemplateNumber": 2, "derivedForecast": it} for it in (0, 4))),
        (2, {"centre": 98}, {"centre": 7}),
    ],
)
def test_winds_of_different_products_are_not_mixed(run, edition, first, second):
    (u, v), (other_u, other_v) = (
        wind_messages(10, edition, **first),
        wind_messages(3, edition, **second),
    )
    write_grib("in.grib", [u, other_u, other_v, v])
    run("sagitta analyze in.grib out.grib --wind")
    vo, other_vo, other_d, d = (it.field() for it in messages("out.grib"))
    assert_near([vo, d], vo_and_d(10), PACKED)
    assert_near([other_vo, other_d], vo_and_d(3), PACKED)


def test_a_spread_is_called_one(run):
    write_grib("in.grib", [message(scalar(1), 1, **MARS, marsType="es")])
    run("sagitta analyze in.grib mid.nc")
    assert dataset("mid.nc")["t"].attrs["cell_methods"] == "realization: standard_deviation"
    assert "standard_deviation" in notice(run("sagitta synthesize mid.nc out.grib2"))


def test_an_unusual_product_is_named(run):
    write_grib("in.grib", [message(scalar(1), 1, **MARS, marsType="ep")])
    assert "MARS type ep" in notice(run("sagitta analyze in.grib out.nc"))


def test_a_layer_without_values_gets_no_axis(run):
    write_grib("in.grib", [message(scalar(1), centre=7, typeOfFirstFixedSurface=200, level=0)])
    run("sagitta regrid in.grib out.nc --grid F3")
    assert dataset("out.nc")["t"].dims == ("time", "lat", "lon")
    notice(run("sagitta regrid in.grib out.grib1 --grid F3"))


# NetCDF


@pytest.mark.parametrize(
    "attributes",
    [
        {"cell_methods": "time: standard_deviation"},
        {"units_metadata": "temperature: difference"},
        {"long_name": "Air temperature anomaly"},
    ],
)
def test_a_difference_of_temperatures_gets_no_offset(run, attributes):
    write_dated("in.nc", air=dated(2, units="degC", **attributes))
    run("sagitta analyze in.nc out.grib2")
    (it,) = messages("out.grib2")
    assert mean_of(it.field()) == 2
    assert (it["paramId"] == 130) == ("long_name" not in attributes)


@pytest.mark.parametrize(
    ("attributes", "value", "level"),
    [
        ({"units": "km", "long_name": "altitude"}, 12, (102, 12000)),
        ({"units": "K", "long_name": "isentropic level"}, 350, ("theta", 350)),
        ({"units": "sigma_level"}, 0.995, (104, 0.995)),
        ({"units": "PVU"}, 2, (109, 2e-6)),
    ],
)
def test_a_level_is_known_by_its_units(run, attributes, value, level):
    write_dated("in.nc", lev=axis([value], **attributes), t=dated(1, "lev", units="K"))
    assert not run("sagitta analyze in.nc out.grib2").stderr
    (it,) = messages("out.grib2")
    kind, found = grib_level(it)
    assert level in ((kind, found), (it["typeOfFirstFixedSurface"], found))


def test_cfgribs_model_levels_are_numbers(run):
    hybrid = axis([51.0], units="1", standard_name="atmosphere_hybrid_sigma_pressure_coordinate")
    t = dated(1, "hybrid", units="K", GRIB_typeOfLevel="hybrid")
    write_dated("in.nc", hybrid=hybrid, t=t)
    assert not run("sagitta analyze in.nc out.grib2").stderr
    assert labels("out.grib2")[1].level == ("hybrid", 51)


def test_cdos_lone_member_is_carried(run):
    write_dated("in.nc", t=dated(1, units="K", realization=np.int32(5)))
    assert not run("sagitta analyze in.nc out.grib2").stderr
    assert labels("out.grib2")[1].member == 5


def test_daily_files_with_their_own_origins_make_one_axis(run):
    for day in (14, 15):
        write_netcdf(
            f"{day}.nc",
            time=axis(np.int32([180, 360]), units=f"minutes since 2021-03-{day}", bounds="cells"),
            cells=variable("time two", [[0.0, 180], [180, 360]]),
            co2=variable("", 400.0 + day),
            t=field(scalars([day, day + 10]), "time", cell_methods="time: mean"),
        )
    run("sagitta analyze 14.nc 15.nc out.nc")
    assert dataset("out.nc")["t"].sizes["time"] == 4
    assert labels("out.nc") == labels("14.nc") | labels("15.nc")
    assert [float(dataset("out.nc")[it]) for it in ("co2", "co2_2")] == [414, 415]


def test_merras_winds_name_their_level(run):
    pair = wind_fields(5, "U850 V850")
    for it, way in zip(pair.values(), ("east", "north"), strict=True):
        it.attributes["standard_name"] = f"{way}ward_wind_at_850_hPa"
    write_netcdf("in.nc", **pair)
    run("sagitta analyze in.nc out.nc --wind")
    assert_near(read_all("out.nc", "vo d"), vo_and_d(5), EXACT)


def test_a_grids_file_gives_its_coordinates_alone(run):
    write_netcdf("grid.nc", gw=variable("lat", np.ones(10)), other=field(scalar(1)))
    write_netcdf("in.nc", t=field(scalar(2)))
    run("sagitta regrid in.nc out.nc --grid grid.nc")
    assert {*dataset("out.nc").variables} == {"lat", "lon", "t"}
