"""Derived fields, filters, iteration, and the forms of the output."""

from pathlib import Path

import matplotlib.image
import netCDF4
import numpy as np
import pytest
from analytic import (
    EARTH,
    EXACT,
    GAUSS,
    GRID,
    PACKED,
    TRUNCATION,
    Grid,
    around,
    degrees_and_orders,
    divergence,
    divergent_wind,
    gradient,
    pattern,
    potential,
    rotational_wind,
    scalar,
    scalars,
    series,
    spectral,
    stream,
    vorticity,
    wind,
)
from comparison import assert_near, assert_same
from file_labels import labels
from made_files import (
    axis,
    dataset,
    field,
    grid_axes,
    message,
    messages,
    read,
    read_all,
    sphere,
    variable,
    wind_fields,
    wind_messages,
    write_grib,
    write_netcdf,
)
from reports import notice, refusal

DEGREES, ORDERS = degrees_and_orders()
# Second derivatives multiply the rounding of degree n by n(n+1).
DERIVED = 1e-12


def derived(speed, grid=GRID, radius=EARTH, omega=7.292115e-5):
    def absolute(x, y, z):
        return speed / radius * (2 * z + 6 * x * y) + 2 * omega * z

    up = grid.frame()[0]
    d, outflow = divergence(speed, grid, radius), divergent_wind(speed, grid)
    return {
        "vo": vorticity(speed, grid, radius),
        "d": d,
        "psi": speed * radius * stream(*up),
        "chi": speed * radius * potential(*up),
        **dict(zip(["u", "v"], wind(speed, grid), strict=True)),
        **dict(zip(["urot", "vrot"], rotational_wind(speed, grid), strict=True)),
        **dict(zip(["udiv", "vdiv"], outflow, strict=True)),
        "absvo": absolute(*up),
        "rws": -absolute(*up) * d - (outflow * gradient(absolute, grid)).sum(axis=0) / radius,
    }


NAMES = ",".join(derived(1))


def assert_derived(path, expected, names=NAMES, tolerance=DERIVED):
    for name in names.split(","):
        assert_near(read(path, name), expected[name], tolerance)


def laplacian(grid=GRID):
    x, y, z = grid.frame()[0]
    return -(2 * (z + y) + 12 * x * z) / EARTH**2


# derive


@pytest.mark.parametrize("source", ["wind", "vorticity", "spectral wind", "spectral vorticity"])
def test_every_name_from_every_source(run, source):
    grid = GAUSS if "spectral" in source else GRID
    expected = derived(25, grid)
    names, units = (["u", "v"], "m s-1") if "wind" in source else (["vo", "d"], "s-1")
    values = np.array([expected[name] for name in names])
    if source == "spectral wind":
        values *= np.cos(np.radians(grid.lat))[:, None]
    values = spectral(values) if "spectral" in source else values
    fields = {name: field(it, units=units) for name, it in zip(names, values, strict=True)}
    write_netcdf("in.nc", None if "spectral" in source else grid, **fields)
    assert not run(f"sagitta derive {NAMES} in.nc out.nc").stderr
    assert_derived("out.nc", expected)
    assert set(dataset("out.nc").data_vars) == set(expected)


def test_derived_fields_have_their_own_units_and_the_winds_coordinates(run):
    grid, speeds = Grid(GAUSS.lat[::-1], around(20, -180)), np.array([[5, 10, 15], [20, 25, 30]])
    u, v = (np.multiply.outer(speeds * 3.6, it) for it in wind(1, grid))
    coordinates = grid_axes(grid, "latitude", "longitude") | {
        "time": axis([0.0, 6], units="hours since 2010-10-10"),
        "level": axis([200.0, 500, 850], units="hPa"),
    }
    dimensions = "time level latitude longitude"
    for name, values, standard_name in (("ua", u, "eastward_wind"), ("va", v, "northward_wind")):
        component = variable(dimensions, values, units="km/h", standard_name=standard_name)
        write_netcdf(f"{name}.nc", None, **coordinates, **{name: component})
    run("sagitta derive psi,absvo,rws,udiv ua.nc va.nc out.nc")
    before, after = dataset("ua.nc"), dataset("out.nc")
    for name, units in {"psi": "m2 s-1", "absvo": "s-1", "rws": "s-2", "udiv": "m s-1"}.items():
        found = after[name]
        assert found.dims == tuple(dimensions.split())
        assert all(found[key].equals(before[key]) for key in coordinates)
        assert found.attrs["units"].replace("**", "") == units
        assert found.attrs.get("standard_name") != "eastward_wind"
        assert_near(
            found.values, [[derived(s, grid)[name] for s in row] for row in speeds], DERIVED
        )


def test_another_planet_and_another_grid(run):
    write_netcdf("in.nc", titan=sphere(2574730.0), **wind_fields(40, grid_mapping="titan"))
    run(f"sagitta derive {NAMES} in.nc out.nc --omega 4.56e-6 --grid F9 --truncation 5")
    assert_derived("out.nc", derived(40, GAUSS, 2574730, 4.56e-6))


@pytest.mark.parametrize(
    ("given", "names", "lacking"),
    [("vo", "psi,urot,vrot,absvo", "chi"), ("d", "chi,udiv,vdiv", "rws")],
)
def test_one_half_of_the_wind_gives_what_it_determines(run, given, names, lacking):
    expected = derived(25, GAUSS)
    write_grib(
        "in.grib", [message(spectral(expected[given]), paramId={"vo": 138, "d": 155}[given])]
    )
    run(f"sagitta derive {names} in.grib out.nc")
    assert_derived("out.nc", expected, names, PACKED)
    assert lacking in refusal(run, f"sagitta derive {lacking} in.grib none.nc")


def test_derived_messages_have_their_own_parameters(run):
    write_grib("in.grib", wind_messages(25, level=150, step=18))
    said = run("sagitta derive psi,chi,absvo,rws in.grib out.grib2").stderr
    psi, chi, absvo, rws = found = messages("out.grib2")
    assert [it.parameter() for it in (psi, chi, absvo)] == [(0, 2, 4), (0, 2, 5), (0, 2, 10)]
    assert rws["parameterNumber"] == 255 and "rws" in said
    for it, name in zip(found, ["psi", "chi", "absvo", "rws"], strict=True):
        assert (it["level"], it["endStep"]) == (150, 18)
        assert_near(it.field(), derived(25)[name], PACKED)


@pytest.mark.parametrize("grid", [GRID, None], ids=["values", "coefficients"])
def test_derivatives_of_a_scalar(run, grid):
    # NumPy's quadrature leaves more than rounding in the degrees that the pattern lacks.
    coefficients = np.where(DEGREES <= 2, spectral(scalar(9, GAUSS)), 0)
    write_netcdf("in.nc", grid, z=field(scalar(9) if grid else coefficients, units="m"))
    run("sagitta derive gradient,gradient_north,laplacian in.nc out.nc")
    slope = gradient(pattern, grid or GAUSS) / EARTH
    assert [*dataset("out.nc")] == ["gradient_east", "gradient_north", "laplacian"]
    assert_near(read_all("out.nc", "gradient_east gradient_north"), slope, DERIVED)
    assert_near(read("out.nc", "laplacian"), laplacian(grid or GAUSS), DERIVED)


def test_derivatives_of_several_scalars_bear_their_names(run):
    t = field(scalar(1), units="K", standard_name="air_temperature")
    write_netcdf("in.nc", t=t, z=field(3 * scalar(2)))
    run("sagitta derive laplacian in.nc out.nc")
    assert_near(
        read_all("out.nc", "laplacian_t laplacian_z"), [laplacian(), 3 * laplacian()], DERIVED
    )
    attributes = dataset("out.nc")["laplacian_t"].attrs
    assert attributes["units"] == "K m-2" and attributes.get("standard_name") != "air_temperature"


@pytest.mark.parametrize(("names", "word"), [("streamfunction", "psi"), ("psi", "wind")])
def test_what_cannot_be_derived_is_refused(run, names, word):
    write_netcdf("in.nc", t=field(scalar(1)))
    assert word in refusal(run, f"sagitta derive {names} in.nc out.nc")


# Filters


def band(low, high):
    return (low <= DEGREES) & (high >= DEGREES)


def taper(top):
    return band(0, top) * 0.1 ** (DEGREES * (DEGREES + 1) / (top * (top + 1))) ** 2


@pytest.fixture
def noise(rng):
    return rng.standard_normal(len(DEGREES)) + 1j * rng.standard_normal(len(DEGREES)) * (ORDERS > 0)


@pytest.mark.parametrize(
    ("options", "weights"),
    [
        ("--band 3,6", band(3, 6)),
        ("--taper", taper(TRUNCATION)),
        ("--band 2,5 --taper", band(2, 5) * taper(5)),
    ],
    ids=["band", "taper", "both"],
)
@pytest.mark.parametrize("command", ["analyze", "synthesize", "regrid"])
def test_filters_weigh_each_degree(run, noise, command, options, weights):
    write_netcdf(
        "in.nc", GAUSS, x=field(noise if command == "synthesize" else series(noise, GAUSS))
    )
    target = "--grid F9" if command == "synthesize" else f"--truncation {TRUNCATION}"
    run(f"sagitta {command} in.nc out.nc {options} {target}")
    found = read("out.nc", "x")
    assert_near(found if command == "analyze" else spectral(found), weights * noise, EXACT)


def test_a_taper_ends_at_the_truncation(run, noise):
    write_netcdf("in.nc", x=field(series(noise)))
    run("sagitta regrid in.nc out.nc --truncation 4 --taper")
    assert_near(read("out.nc", "x"), series(taper(4) * noise), EXACT)


def test_a_wind_is_filtered_by_the_degrees_of_its_potentials(run):
    write_netcdf("in.nc", **wind_fields(25))
    x, y, z = GRID.frame()[0]
    run("sagitta derive psi,chi in.nc out.nc --band 2,7")
    assert_near(read_all("out.nc", "psi chi"), 25 * EARTH * np.array([-x * y, x * z / 4]), DERIVED)
    run("sagitta regrid in.nc out.nc --wind --band 0,1")
    (psi_east, psi_north), chi = gradient(lambda x, y, z: -z), gradient(lambda x, y, z: y / 4)
    assert_near(read_all("out.nc", "u v"), 25 * (chi + [-psi_north, psi_east]), EXACT)


@pytest.mark.parametrize("degrees", ["6,3", "4", "-1,3"])
def test_a_band_needs_two_rising_degrees(run, degrees):
    write_netcdf("in.nc", t=field(scalar(1)))
    assert "--band" in refusal(run, f"sagitta regrid in.nc out.nc --band={degrees}")


# Iteration


def test_iteration_recovers_coefficients_from_a_classic_reduced_grid(run, rng):
    _, orders = degrees_and_orders(63)
    real, imaginary = rng.standard_normal((2, 2, len(orders)))
    coefficients = real + 1j * imaginary * (orders > 0)
    np.save("in.npy", coefficients)
    run("sagitta synthesize in.npy values.nc --grid N32")
    run("sagitta analyze values.nc once.npy")
    assert abs(np.load("once.npy") - coefficients).max() > 1e-6
    assert "residual" in notice(run("sagitta analyze values.nc out.npy --iterate"))
    assert_near(np.load("out.npy"), coefficients, 1e-11)


# Output


def storage(path, name="t"):
    with netCDF4.Dataset(path) as file:
        filters = file[name].filters() or {}
        return file.data_model, filters.get("complevel", 0), file[name].dtype


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        ("out.nc", ("NETCDF3_64BIT_OFFSET", 0, "f8")),
        ("out.nc4", ("NETCDF4", 0, "f8")),
        ("out.nc --compress 7", ("NETCDF4", 7, "f8")),
        ("out.nc --precision single", ("NETCDF3_64BIT_OFFSET", 0, "f4")),
        ("out.nc4 --compress 2 --precision single", ("NETCDF4", 2, "f4")),
    ],
)
def test_the_form_of_netcdf_output(run, output, expected):
    time = axis([0.0, 1], units="days since 2000-01-01")
    write_netcdf("in.nc", time=time, t=field(scalars([4, 5]), "time"))
    run(f"sagitta regrid in.nc {output} --grid F9")
    path = output.split()[0]
    model, level, kind = storage(path)
    assert (model.removesuffix("_CLASSIC"), level, kind) == expected
    assert_near(read(path, "t"), scalars([4, 5], GAUSS), EXACT if kind == "f8" else 2**-24)
    assert labels(path) == labels("in.nc")


def test_compression_needs_no_level_and_changes_no_value(run):
    write_netcdf("in.nc", t=field(scalar(4)))
    run("sagitta regrid in.nc plain.nc4 --grid F48")
    run("sagitta regrid in.nc small.nc4 --grid F48 --compress")
    assert Path("small.nc4").stat().st_size < Path("plain.nc4").stat().st_size
    assert_same(read("small.nc4", "t"), read("plain.nc4", "t"))
    assert run("cdo -s output -fldmean small.nc4").stdout.split() == ["4"]


def test_each_variable_may_keep_the_precision_of_its_input(run):
    write_netcdf("in.nc", t=field(scalar(4).astype("f4")), z=field(scalar(5)))
    run("sagitta analyze in.nc out.nc --precision input")
    assert [storage("out.nc", name)[2] for name in "tz"] == ["f4", "f8"]
    assert_near(read("out.nc", "t"), spectral(scalar(4, GAUSS)), 2**-23)
    assert_near(read("out.nc", "z"), spectral(scalar(5, GAUSS)), EXACT)


def test_npy_in_single_precision(run):
    write_netcdf("in.nc", t=field(scalar(4)))
    run("sagitta analyze in.nc mid.npy --precision single")
    run("sagitta synthesize mid.npy out.npy --precision input")
    assert (np.load("mid.npy").dtype, np.load("out.npy").dtype) == (np.complex64, np.float32)
    assert_near(np.load("out.npy"), scalars([4], GAUSS), 2**-23)


def test_a_map_has_coastlines_unless_they_are_turned_off(run, monkeypatch):
    if not Path("/usr/share/magics/110m").is_dir():
        pytest.skip("no coastlines: install libmagics++-data")
    write_netcdf("in.nc", t=field(scalar(4)))
    monkeypatch.delenv("SAGITTA_COASTLINES", raising=False)
    run("sagitta regrid in.nc coasts.png")
    monkeypatch.setenv("SAGITTA_COASTLINES", "")
    run("sagitta regrid in.nc bare.png")
    coasts, bare = (matplotlib.image.imread(f"{name}.png") for name in ("coasts", "bare"))
    assert 0.005 < (coasts != bare).any(axis=-1).mean() < 0.1
