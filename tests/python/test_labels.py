"""What the command says that a field is: its parameter, units, times, level, member and sphere."""

import csv
from datetime import datetime

import cftime
import numpy as np
import pytest
from comparison import assert_near, assert_same
from made_files import (
    EARTH,
    EXACT,
    GAUSS,
    GRID,
    HOUR,
    PACKED,
    Grid,
    around,
    axis,
    dataset,
    degrees_and_orders,
    field,
    grib_level,
    grid_axes,
    labelled_fields,
    labels,
    mean_of,
    member_keys,
    message,
    messages,
    notice,
    radius_keys,
    read,
    read_all,
    read_grid,
    refusal,
    scalar,
    scalars,
    spectral,
    sphere,
    surface_keys,
    variable,
    vo_and_d,
    wind,
    wind_fields,
    wind_messages,
    write_grib,
    write_netcdf,
)

START = datetime(2021, 3, 14)  # of a message, unless its keys say otherwise
SINCE_START = "hours since 2021-03-14"
VENUS = 6051800.0


def by_mean(path):
    return {mean_of(it.field()): it for it in messages(path)}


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


# Times


def write_days(days, year, calendar):
    time = axis(np.array(days, float), units=f"days since {year}-01-01", calendar=calendar)
    write_netcdf("in.nc", time=time, ta=field(scalars(days), "time", units="K"))


@pytest.mark.parametrize(
    ("calendar", "year", "date"), [("360_day", 2004, "02-30"), ("all_leap", 2003, "02-29")]
)
def test_a_date_that_grib_lacks_is_refused_and_netcdf_keeps_it(run, calendar, year, date):
    days = [10, 57, 59, 70]
    write_days(days, year, calendar)
    said = refusal(run, "sagitta analyze in.nc out.grib2")
    assert calendar in said and date in said
    run("sagitta analyze in.nc out.nc")
    first = cftime.datetime(year, 1, 1, calendar=calendar)
    assert list(dataset("out.nc")["time"].values) == [first + 24 * day * HOUR for day in days]


@pytest.mark.parametrize(
    ("calendar", "days"), [("noleap", [58, 59, 355]), ("360_day", [57, 60, 351])]
)
def test_another_calendar_keeps_its_dates_in_grib_with_a_notice(run, calendar, days):
    dates = [(2, 28), (3, 1), (12, 22)]
    write_days(days, 2008, calendar)
    assert "calendar" in notice(run("sagitta analyze in.nc out.grib2"))
    found = labels("out.grib2")
    assert [found[day].valid for day in days] == [datetime(2008, *date) for date in dates]


def test_a_field_without_a_date_draws_a_notice(run):
    time = axis([6.0], units=SINCE_START)
    dated = field(scalars([1]), "time", units="K")
    write_netcdf("in.nc", time=time, ta=dated, hus=field(scalar(2), units="kg kg-1"))
    said = notice(run("sagitta analyze in.nc out.grib2"))
    assert "date" in said or "1970" in said
    found = labels("out.grib2")
    assert (found[1].valid, found[2].valid) == (START + 6 * HOUR, datetime(1970, 1, 1))


@pytest.mark.parametrize("edition", [1, 2])
def test_runs_that_overlap_make_one_variable(run, edition):
    starts, steps = [6, 18, 0], [12, 0, 6, 18]
    write_grib(
        "in.grib",
        [
            message(scalar(100 * start + step), edition, dataTime=100 * start, step=step)
            for step in steps
            for start in starts
        ],
    )
    run("sagitta analyze in.grib out.nc")
    t = dataset("out.nc")["t"]
    assert t.dims[:2] == t["time"].dims == ("forecast_reference_time", "step")
    assert t["forecast_reference_time"].dt.hour.values.tolist() == sorted(starts)
    assert t["step"].values.tolist() == sorted(steps)
    assert labels("out.nc") == labels("in.grib")


@pytest.mark.parametrize(("ending", "units", "size"), [("nc", "hours", 1), ("grib2", "min", 60)])
def test_an_axis_of_steps_gives_the_times(run, ending, units, size):
    steps = np.array([3.0, 27, 300])
    write_netcdf(
        "in.nc",
        time=variable("", 12.0, units=SINCE_START, standard_name="forecast_reference_time"),
        lead=axis(size * steps, units=units, standard_name="forecast_period"),
        valid_time=variable("lead", 12 + steps, units=SINCE_START, standard_name="time"),
        t=field(scalars(steps), "lead", units="K", coordinates="time valid_time"),
    )
    run(f"sagitta regrid in.nc out.{ending} --truncation 4")
    if ending == "nc":
        for name in ("time", "lead", "valid_time"):
            assert dataset("out.nc")["t"][name].equals(dataset("in.nc")["t"][name])
    else:
        base = START + 12 * HOUR
        found = {mean: (it.base, it.valid) for mean, it in labels("out.grib2").items()}
        assert found == {step: (base, base + step * HOUR) for step in steps}


def test_scalar_coordinates_stay_scalar(run):
    write_netcdf(
        "in.nc",
        member=variable("", np.int32(4), standard_name="realization"),
        reftime=variable("", 6.0, units=SINCE_START, standard_name="forecast_reference_time"),
        time=variable("", 15.0, units=SINCE_START, standard_name="time"),
        height=variable("", 1.5, units="m", standard_name="height", positive="up"),
        tas=field(scalar(288), units="K", coordinates="member reftime time height"),
    )
    run("sagitta regrid in.nc out.nc --truncation 4")
    assert dataset("out.nc")["tas"].dims == ("lat", "lon")
    assert labels("out.nc") == labels("in.nc")
    assert run("cdo -s showname out.nc").stdout.split() == ["tas"]
    run("sagitta regrid in.nc out.grib2 --truncation 4")
    found = labels("out.grib2")[288]
    assert (found.base, found.valid) == (START + 6 * HOUR, START + 15 * HOUR)
    assert (found.level, found.member) == (("height", 1.5), 4)


def test_a_mean_dated_by_its_middle_keeps_its_interval_in_grib(run):
    write_netcdf(
        "in.nc",
        time=axis([14.5, 44.5], units="days since 2012-02-01", bounds="edges"),
        edges=variable("time two", [[0.0, 29], [29, 60]]),
        ta=field(scalars([2, 3]), "time", units="K", cell_methods="area: mean time: mean"),
    )
    run("sagitta analyze in.nc out.grib2")
    found = {mean: (it.valid, it.statistic) for mean, it in labels("out.grib2").items()}
    assert found == {
        2: (datetime(2012, 3, 1), ("mean", 29 * 24 * HOUR)),
        3: (datetime(2012, 4, 1), ("mean", 31 * 24 * HOUR)),
    }


def test_statistics_of_one_parameter_stay_apart(run):
    ranges = [("instant", "12"), ("max", "6-12"), ("min", "6-12"), ("avg", "0-12"), ("avg", "9-12")]
    write_grib(
        "in.grib",
        [
            message(scalar(mean), stepType=kind, stepRange=hours)
            for mean, (kind, hours) in enumerate(ranges)
        ],
    )
    run("sagitta analyze in.grib out.nc")
    assert labels("out.nc") == labels("in.grib")


# Levels and members


def test_pressures_below_a_hectopascal_join_the_others(run):
    pascals = [85000, 275, 225, 200, 7, 1.5]
    write_grib("in.grib", [message(scalar(p), **surface_keys(100, p)) for p in pascals])
    run("sagitta analyze in.grib out.nc")
    assert dataset("out.nc")["t"].sizes["isobaricInhPa"] == len(pascals)
    found = {mean: it.level for mean, it in labels("out.nc").items()}
    assert found == {p: ("pressure", p) for p in pascals}


def test_potential_vorticity_levels_keep_their_sign(run):
    stored = {1: 2000, 2: 2**31 + 2000, 3: 1500}
    keys = surface_keys(109, 0, digits=9)
    write_grib(
        "in.grib",
        [
            message(scalar(k), **keys | {"scaledValueOfFirstFixedSurface": stored[k]})
            for k in stored
        ],
    )
    run("sagitta analyze in.grib mid.nc")
    assert read("mid.nc", "potentialVorticity").tolist() == [2000, -2000, 1500]
    assert not run("sagitta synthesize mid.nc out.grib2 --level=-2PVU").stderr
    (it,) = messages("out.grib2")
    assert (it["typeOfFirstFixedSurface"], it["scaleFactorOfFirstFixedSurface"]) == (109, 9)
    assert it["scaledValueOfFirstFixedSurface"] in (-2000, stored[2]) and mean_of(it.field()) == 2


@pytest.mark.parametrize("through", ["grib1", "nc"])
def test_a_surface_field_of_edition_1_keeps_its_parameter(run, through):
    numbers = [165, 167, 168, 134, 151]
    keys = {"typeOfLevel": "surface", "level": 0}
    write_grib("in.grib", [message(scalar(1), 1, paramId=number, **keys) for number in numbers])
    run(f"sagitta regrid in.grib mid.{through} --grid O4")
    assert not run(f"sagitta regrid mid.{through} out.grib2 --grid F3").stderr
    assert [it["paramId"] for it in messages("out.grib2")] == numbers


def test_layers_keep_both_their_bounds(run):
    layers = {1: (0, 0.07), 2: (0.07, 0.28), 3: (0.28, 1)}
    # Setting a type resets the values, so both types come first.
    types = {"typeOfFirstFixedSurface": 106, "typeOfSecondFixedSurface": 106}
    write_grib(
        "in.grib",
        [
            message(
                scalar(mean), **types | surface_keys(106, top) | surface_keys(106, bottom, "Second")
            )
            for mean, (top, bottom) in layers.items()
        ],
    )
    assert "0.07 to 0.28 m" in run("sagitta info in.grib").stdout
    run("sagitta analyze in.grib mid.nc")
    file = dataset("mid.nc")
    (depth,) = (it for it in file.coords.values() if "bounds" in it.attrs)
    assert_near(file[depth.attrs["bounds"]].values, list(layers.values()), EXACT)
    run("sagitta synthesize mid.nc out.grib2")
    for mean, it in by_mean("out.grib2").items():
        for which, bound in zip(("First", "Second"), layers[mean], strict=True):
            key = f"Of{which}FixedSurface"
            assert it[f"type{key}"] == 106
            assert it[f"scaledValue{key}"] / 10 ** it[f"scaleFactor{key}"] == bound


HALF_A, HALF_B = np.array([[0, 6000, 18000, 8000, 0], [0, 0, 0.125, 0.625, 1]])
FULL_A, FULL_B = ((half[1:] + half[:-1]) / 2 for half in (HALF_A, HALF_B))
ETA = FULL_A / 1e5 + FULL_B
HYBRID = {"standard_name": "atmosphere_hybrid_sigma_pressure_coordinate", "positive": "down"}


def bounds_of(half):
    return np.c_[half[:-1], half[1:]]


HYBRID_FORMS = {
    "cdo": {
        "lev": axis(
            [1.0, 2, 3, 4],
            standard_name="hybrid_sigma_pressure",
            formula_terms="ap: hyam b: hybm ps: ps",
        ),
        "hyai": variable("nhyi", HALF_A, units="Pa"),
        "hybi": variable("nhyi", HALF_B),
        "hyam": variable("nhym", FULL_A, units="Pa"),
        "hybm": variable("nhym", FULL_B),
    },
    "cesm": {
        "lev": axis(
            1000 * ETA, units="hPa", formula_terms="a: hyam b: hybm p0: P0 ps: ps", **HYBRID
        ),
        "ilev": axis(
            HALF_A / 100 + 1000 * HALF_B,
            units="hPa",
            formula_terms="a: hyai b: hybi p0: P0 ps: ps",
            **HYBRID,
        ),
        "hyai": variable("ilev", HALF_A / 1e5),
        "hybi": variable("ilev", HALF_B),
        "hyam": variable("lev", FULL_A / 1e5),
        "hybm": variable("lev", FULL_B),
        "P0": variable("", 1e5, units="Pa"),
    },
    # CMIP's levels run upwards.
    "cmip": {
        "lev": axis(
            ETA[::-1], units="1", formula_terms="ap: ap b: b ps: ps", bounds="lev_bnds", **HYBRID
        ),
        "lev_bnds": variable(
            "lev bnds",
            bounds_of((HALF_A / 1e5 + HALF_B)[::-1]),
            formula_terms="ap: ap_bnds b: b_bnds ps: ps",
        ),
        "ap": variable("lev", FULL_A[::-1], units="Pa"),
        "b": variable("lev", FULL_B[::-1]),
        "ap_bnds": variable("lev bnds", bounds_of(HALF_A[::-1]), units="Pa"),
        "b_bnds": variable("lev bnds", bounds_of(HALF_B[::-1])),
    },
}
SIGMA = {
    "lev": axis(
        [0.1, 0.4, 0.8, 0.995],
        standard_name="atmosphere_sigma_coordinate",
        formula_terms="sigma: lev ps: ps ptop: top",
    ),
    "top": variable("", 500.0, units="Pa"),
}


def write_model_levels(coordinates, means=(1, 2, 3, 4)):
    ta = field(scalars(means), "lev", units="K", standard_name="air_temperature")
    write_netcdf("in.nc", ta=ta, ps=field(scalar(98000), units="Pa"), **coordinates)


@pytest.mark.parametrize("form", HYBRID_FORMS)
def test_hybrid_levels_reach_grib_with_their_coefficients(run, form):
    write_model_levels(HYBRID_FORMS[form], [4, 3, 2, 1] if form == "cmip" else [1, 2, 3, 4])
    run("sagitta analyze in.nc out.grib2")
    for number in (1, 2, 3, 4):
        found = by_mean("out.grib2")[number]
        assert grib_level(found) == ("hybrid", number)
        assert_same(found.array("pv"), np.r_[HALF_A, HALF_B])


def test_sigma_levels_are_not_taken_for_others_in_grib(run):
    write_model_levels(SIGMA)
    said = run("sagitta analyze in.nc out.grib2").stderr
    found = labels("out.grib2")[4].level
    assert found == ("sigma", 0.995) or (found is None and "lev" in said)


@pytest.mark.parametrize(
    "coordinates", [*HYBRID_FORMS.values(), SIGMA], ids=[*HYBRID_FORMS, "sigma"]
)
def test_netcdf_keeps_the_whole_formula_of_its_levels(run, coordinates):
    write_model_levels(coordinates)
    run("sagitta regrid in.nc out.nc --grid F3")
    before, after = dataset("in.nc"), dataset("out.nc")
    for name in coordinates:
        assert after[name].equals(before[name])
        assert before[name].attrs.items() <= after[name].attrs.items()


@pytest.mark.parametrize("edition", [1, 2])
def test_cdo_finds_pressures_from_our_hybrid_levels(run, edition):
    """The temperature is linear in the pressure, as is CDO's interpolation."""
    keys = {"typeOfLevel": "hybrid", "PVPresent": 1, "pv": np.r_[HALF_A, HALF_B]}
    means = 200 + (FULL_A + FULL_B * 96000) / 1000
    t = [
        message(spectral(scalar(mean, GAUSS)), edition, **keys, level=level)
        for level, mean in enumerate(means, 1)
    ]
    lnsp = spectral(np.log(96000) + 0 * scalar(0, GAUSS))
    write_grib("in.grib", [*t, message(lnsp, edition, paramId=152, **keys, level=1)])
    run("sagitta synthesize in.grib out.nc")
    assert_same(read_all("out.nc", "hyai hybi"), [HALF_A, HALF_B])
    run("cdo -s ml2pl,60000 out.nc pressure.nc")
    assert_near(read("pressure.nc", "t"), scalar(260, GAUSS), PACKED)


@pytest.mark.parametrize(("edition", "size"), [(1, 0), (2, 0)])
def test_members_make_a_dimension_whatever_size_the_ensemble_claims(run, edition, size):
    numbers = [0, 1, 2, 7, 40]
    write_grib(
        "in.grib",
        [
            message(
                scalar(n),
                edition,
                **member_keys(n, edition) | {"numberOfForecastsInEnsemble": size},
            )
            for n in numbers
        ],
    )
    run("sagitta analyze in.grib out.nc")
    assert dataset("out.nc")["t"].sizes["member"] == len(numbers)
    assert {mean: it.member for mean, it in labels("out.nc").items()} == {n: n for n in numbers}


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
