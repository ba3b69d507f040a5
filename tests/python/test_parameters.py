"""Which quantity the command says that a field is, in which units, and which make a wind."""

import csv

import numpy as np
import pytest
from analytic import EXACT, GAUSS, PACKED, scalar, scalars, spectral, vo_and_d, wind
from comparison import assert_near
from file_labels import by_mean, grib_level, mean_of
from made_files import (
    axis,
    dataset,
    field,
    member_keys,
    message,
    messages,
    read,
    read_all,
    read_grid,
    surface_keys,
    wind_fields,
    wind_messages,
    write_grib,
    write_netcdf,
)
from reports import notice, refusal

# Parameters


def test_a_wind_and_its_vorticity_have_their_own_parameters_on_one_level(run):
    winds = {
        ("pressure", 85000): wind_messages(7, 1, level=850),
        ("pressure", 25000): wind_messages(7, level=250),
        ("theta", 315): wind_messages(7, typeOfLevel="theta", level=315),
        ("height", 10): wind_messages(7, typeOfLevel="heightAboveGround", level=10),
    }
    write_grib("in.grib", sum(winds.values(), []))
    run("sagitta analyze in.grib mid.grib2 --wind")
    run("sagitta synthesize mid.grib2 out.grib2 --wind")
    for path, numbers, values in (("mid", (12, 13), vo_and_d(7)), ("out", (2, 3), wind(7, GAUSS))):
        found = messages(f"{path}.grib2")
        expected = [(level, (0, 2, number)) for level in winds for number in numbers]
        assert [(grib_level(it), it.parameter()) for it in found] == expected
        assert_near([it.field() for it in found], [*values] * len(winds), PACKED)


@pytest.mark.parametrize("edition", [1, 2])
def test_vorticity_from_netcdf_is_the_atmospheres(run, edition):
    write_netcdf("in.nc", **wind_fields(7))
    run(f"sagitta analyze in.nc out.grib{edition} --wind")
    assert [it["paramId"] for it in messages(f"out.grib{edition}")] == [138, 155]


def test_cdo_finds_our_vorticity_and_divergence(run):
    write_netcdf("in.nc", **wind_fields(7))
    run("sagitta analyze in.nc out.nc --wind --radius 6371000")
    run("cdo -s -b F64 dv2uv out.nc wind.nc")
    assert_near(read_all("wind.nc", "u v"), wind(7, read_grid("wind.nc")), 1e-12)


def test_the_parameter_is_the_best_attested_one_in_gribs_units(run):
    cases = {
        "t": ({"GRIB_paramId": 129, "units": "m2 s-2"}, 129, 20),
        "sd": ({"code": np.int32(155), "table": np.int32(128), "units": "1/s"}, 155, 20),
        "st": ({"code": np.int32(130), "table": np.int32(128), "units": "K"}, 130, 20),
        "z": ({"param": "8.2.0", "units": "Pa s-1"}, 135, 20),
        "q": ({"standard_name": "air_temperature", "units": "K"}, 130, 20),
        "hus": ({"units": "kg kg-1"}, 133, 20),
        "air": ({"units": "degC"}, 130, 293.15),
        "x": ({"standard_name": "specific_humidity", "units": "g/kg"}, 133, 0.02),
    }
    variables = {name: field(scalars([20]), "level", **cases[name][0]) for name in cases}
    write_netcdf("in.nc", level=axis([400.0], units="hPa"), **variables)
    run("sagitta analyze in.nc out.grib2")
    found = {
        name: (it["paramId"], mean_of(it.field()), grib_level(it))
        for name, it in zip(cases, messages("out.grib2"), strict=True)
    }
    assert found == {name: (*cases[name][1:], ("pressure", 40000)) for name in cases}


def test_a_parameter_is_not_guessed(run):
    unknown = {
        "tracer7": field(scalar(2), units="mol mol-1"),
        "tas": field(scalar(3), units="days"),
        "psl": field(scalar(4), units="Pa", standard_name="sea_water_pressure_due_to_sea_water"),
    }
    write_netcdf("in.nc", ta=field(scalar(1), units="K"), **unknown)
    said = notice(run("sagitta analyze in.nc out.grib2"))
    assert all(name in said for name in unknown)
    assert [it["parameterNumber"] for it in messages("out.grib2")] == [0, 255, 255, 255]


def test_parameters_without_names_stay_apart_and_keep_their_numbers(run):
    parameters = {1: (0, 19, 170), 2: (0, 19, 171), 3: (0, 18, 170), 4: (2, 19, 170)}
    keys = ("discipline", "parameterCategory", "parameterNumber")
    write_grib(
        "in.grib",
        [
            message(scalar(mean), level=100 * mean, **dict(zip(keys, numbers, strict=True)))
            for mean, numbers in parameters.items()
        ],
    )
    run("sagitta analyze in.grib mid.nc")
    file = dataset("mid.nc")
    for mean, name in enumerate(["unknown", "unknown_2", "unknown_3", "unknown_4"], 1):
        assert mean_of(read("mid.nc", name)) == mean
        assert tuple(int(file[name].attrs[f"GRIB_{key}"]) for key in keys) == parameters[mean]
    run("sagitta synthesize mid.nc out.grib2")
    assert {mean: it.parameter() for mean, it in by_mean("out.grib2").items()} == parameters


def test_edition_1_keeps_its_code_and_table_through_netcdf(run):
    parameters = {1: (128, 133), 2: (199, 77), 3: (199, 78)}
    write_grib(
        "in.grib",
        [
            message(scalar(mean), 1, table2Version=table, indicatorOfParameter=code)
            for mean, (table, code) in parameters.items()
        ],
    )
    run("sagitta analyze in.grib mid.nc")
    assert [dataset("mid.nc")["q"].attrs[key] for key in ("table", "code")] == [128, 133]
    run("sagitta synthesize mid.nc out.grib1")
    found = by_mean("out.grib1").items()
    assert {m: (it["table2Version"], it["indicatorOfParameter"]) for m, it in found} == parameters


# Winds


@pytest.mark.parametrize(
    ("units", "size"),
    [("knots", 1852 / 3600), ("kt", 1852 / 3600), ("km/h", 1 / 3.6), ("cm s-1", 0.01)],
)
def test_a_wind_in_other_units_is_converted(run, units, size):
    u, v = wind(12)
    write_netcdf("in.nc", u=field(u / size, units=units), v=field(v, units="m/s"))
    assert not run("sagitta analyze in.nc out.nc --wind").stderr
    assert_near(read_all("out.nc", "vo d"), vo_and_d(12), EXACT)


def test_kinetic_energy_is_in_si_units(run):
    write_netcdf("in.nc", **wind_fields(12 * 3.6, units="km h-1"))
    rows = csv.DictReader(run("sagitta spectrum in.nc --wind").stdout.splitlines())
    energy = sum(float(row["power"]) for row in rows if row["name"] == "ke")
    # The mean of |grad f|^2 is n(n+1) times that of f^2, which is 1/3 for z and 1/15 for xy.
    assert_near(energy, 12**2 * (2 / 3 + 6 / 15) * (1 + 1 / 16) / 2, EXACT)


@pytest.mark.parametrize("attributes", [{}, {"units": "model units"}])
def test_a_wind_in_unknown_units_draws_a_notice(run, attributes):
    u, v = wind(12)
    write_netcdf("in.nc", u=field(u, **attributes), v=field(v, **attributes))
    assert "units" in notice(run("sagitta analyze in.nc out.nc --wind"))
    assert_near(read_all("out.nc", "vo d"), vo_and_d(12), EXACT)


def test_a_wind_that_is_no_speed_is_refused(run):
    write_netcdf("in.nc", **wind_fields(12, units="kg m-2"))
    assert "kg m-2" in refusal(run, "sagitta analyze in.nc out.nc --wind")


def test_partners_agree_in_their_whole_label(run):
    """Each day has two winds that are valid together, and whose components are interleaved."""
    days = [
        ({"dataTime": 600, "step": 18}, {"dataTime": 1800, "step": 6}),
        (member_keys(3), member_keys(4)),
        (surface_keys(100, 220), surface_keys(100, 270)),
        ({"step": 6}, {"stepType": "avg", "stepRange": "0-6"}),
        ({"stepType": "avg", "stepRange": "3-6"}, {"stepType": "avg", "stepRange": "0-6"}),
    ]
    encoded = []
    for date, (one, other) in enumerate(days, 20210301):
        u, v = wind_messages(4, dataDate=date, **one)
        other_u, other_v = wind_messages(9, dataDate=date, **other)
        encoded += [u, other_v, other_u, v]
    write_grib("in.grib", encoded)
    run("sagitta analyze in.grib out.npy --wind")
    expected = [vo_and_d(4)[0], vo_and_d(9)[1], vo_and_d(9)[0], vo_and_d(4)[1]]
    assert_near(np.load("out.npy"), expected * len(days), PACKED)
    refusal(run, "sagitta analyze in.grib none.npy --wind --field 1,2")


@pytest.mark.parametrize(
    "names", ["UBOT VBOT", "u_component_of_wind v_component_of_wind", "U850 V850"]
)
def test_a_second_wind_goes_as_a_vector_too(run, names):
    write_netcdf("in.nc", **wind_fields(11, "U V"), **wind_fields(3, names))
    run("sagitta regrid in.nc out.nc --wind --grid F9")
    assert_near(read_all("out.nc", f"U V {names}"), [*wind(11, GAUSS), *wind(3, GAUSS)], EXACT)


@pytest.mark.parametrize("names", ["u_geo v_geo", "UTRANS VTRANS"])
def test_a_likely_wind_is_paired_or_named(run, names):
    write_netcdf("in.nc", **wind_fields(11), **wind_fields(3, names))
    said = run("sagitta regrid in.nc out.nc --wind --grid F9").stderr
    if names.split()[0] not in said:
        assert_near(read_all("out.nc", names), wind(3, GAUSS), EXACT)


@pytest.mark.parametrize(
    "attributes", [{"long_name": "Wind speed at 10 m"}, {"standard_name": "wind_speed"}]
)
def test_a_speed_with_the_name_of_a_component_is_a_scalar(run, attributes):
    write_netcdf("in.nc", U10=field(scalar(6), units="m/s", **attributes), **wind_fields(11, "U V"))
    run("sagitta analyze in.nc out.nc --wind")
    assert_near(read("out.nc", "U10"), spectral(scalar(6, GAUSS)), EXACT)
    assert_near(read_all("out.nc", "vo d"), vo_and_d(11), EXACT)


@pytest.mark.parametrize("option", ["", "--wind"])
def test_coefficients_of_plain_components_come_back_as_they_were(run, option):
    write_netcdf("in.nc", ua=field(scalar(5), units="m s-1"), va=field(scalar(-2), units="m s-1"))
    run("sagitta analyze in.nc mid.nc")
    assert not run(f"sagitta synthesize mid.nc out.nc {option}").stderr
    assert_near(read_all("out.nc", "ua va"), scalars([5, -2], GAUSS), EXACT)


def test_other_spectral_components_still_hold_the_cosine(run):
    u, v = spectral(wind(5, GAUSS) * np.cos(np.radians(GAUSS.lat))[:, None])
    write_netcdf("in.nc", None, u=field(u, units="m s-1"), v=field(v, units="m s-1"))
    run("sagitta synthesize in.nc out.nc --wind")
    assert_near(read_all("out.nc", "u v"), wind(5, GAUSS), EXACT)
