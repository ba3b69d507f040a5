"""The command on HEALPix, against healpy and the files that models write."""

import csv
import io
import re

import healpy
import numpy as np
import pytest
from analytic import PACKED
from comparison import assert_near, assert_same
from made_files import (
    axis,
    codes,
    dataset,
    field,
    messages,
    read,
    read_all,
    variable,
    write_netcdf,
)
from matplotlib.image import imread
from reports import notice, refusal
from series import orthonormal, random_series, run_on_ranks_too, values_at, wind_at

NSIDE = 4
CELLS = np.arange(12 * NSIDE**2)


def places(nested, nside=NSIDE):
    lon, lat = healpy.pix2ang(nside, np.arange(12 * nside**2), nest=nested, lonlat=True)
    return lat, lon


def on_healpix(series, nested, nside=NSIDE):
    maps = np.array([healpy.alm2map(alm, nside) for alm in orthonormal(series)])
    return maps[:, healpy.nest2ring(nside, np.arange(12 * nside**2))] if nested else maps


def mapping(dimensions="", **attributes):
    value = np.zeros(len(dimensions.split()) * (1,), np.int32)
    return variable(dimensions, value, grid_mapping_name="healpix", **attributes)


def icon(values, order="nest", **others):
    crs = mapping("crs", healpix_nside=NSIDE, healpix_order=order)
    tas = variable("time cell", values, grid_mapping="crs", units="K")
    time = axis(np.arange(len(values)), units="days since 2020-01-01")
    return {"crs": crs, "time": time, "tas": tas} | others


def angles(nested, dimension="cell"):
    lat, lon = places(nested)
    return {
        "lat": variable(dimension, np.float32(lat), units="degrees_north"),
        "lon": variable(dimension, np.float32(lon), units="degrees_east"),
    }


@pytest.fixture
def series(rng):
    series = random_series(rng, 2 * NSIDE, 2)
    np.save("series.npy", series)
    return series


@pytest.fixture(autouse=True)
def in_empty_folder(run):
    """The other fixtures write files there."""


@pytest.mark.parametrize(
    ("grid", "nside", "nested"), [("H4 --nested", 4, True), ("h3", 3, False), ("H1", 1, False)]
)
def test_synthesis_is_that_of_healpy(run, series, grid, nside, nested):
    run_on_ranks_too(run, f"synthesize series.npy OUT --grid {grid}", "out.npy")
    assert_near(np.load("out.npy"), on_healpix(series, nested, nside), 1e-14)


def test_plain_analysis_is_that_of_healpy_and_says_that_it_is_approximate(run, series):
    np.save("in.npy", on_healpix(series, True))
    done = run_on_ranks_too(run, "analyze in.npy OUT --grid H4 --nested", "out.npy")
    assert "approximate; --iterate" in notice(done)
    exact = [healpy.map2alm(one, lmax=2 * NSIDE, iter=0) for one in on_healpix(series, False)]
    assert_near(orthonormal(np.load("out.npy")), exact, 1e-14)


def test_iteration_stops_as_it_is_told(run, series):
    np.save("in.npy", on_healpix(series, False))
    line = "analyze in.npy OUT --grid H4 --iterate"
    assert "largest relative residual" in notice(run_on_ranks_too(run, line, "out.npy"))
    assert_near(np.load("out.npy"), series, 1e-13)
    line = "sagitta " + line.replace("OUT", "out.npy")
    assert "2 iterations, which have not" in notice(run(f"{line} --iterations 2"))
    assert "not converged" not in notice(run(f"{line} --tolerance 1e-4"))
    assert 1e-10 < np.abs(np.load("out.npy") - series).max() < 3e-3
    assert "needs --iterate" in refusal(run, "sagitta analyze in.npy a.npy --tolerance 1e-4")


@pytest.mark.parametrize("real", [np.float32, np.float64])
def test_healpys_unseen_is_a_missing_value(run, real):
    np.save("in.npy", real(np.where(CELLS == 5, healpy.UNSEEN, 1)))
    line = "sagitta analyze in.npy out.npy --grid H4"
    assert "1 of its 192 numbers are missing" in refusal(run, line)
    run(f"{line} --fill 1")
    assert_near(np.load("out.npy")[:, 0], [1], 1e-15)


def test_a_global_mean_does_not_carry_the_old_mapping(run, series):
    mean = variable("time", [1.0, 2.0], grid_mapping="crs", units="K")
    write_netcdf("in.nc", None, **icon(on_healpix(series, True), mean=mean))
    run("sagitta regrid in.nc out.nc --grid H8 --iterate")
    out = dataset("out.nc", decode_times=False)
    assert (out.tas.grid_mapping, out.crs.healpix_nside, out.crs.healpix_order) == (
        "crs",
        8,
        "ring",
    )
    assert out["mean"].attrs == {"units": "K"}


def test_an_array_does_not_take_the_order_of_a_named_grid_and_says_so(run, series):
    write_netcdf("in.nc", None, **shuffled(on_healpix(series, True)))
    np.save("in.npy", np.ones(len(CELLS)))
    assert "not that of in.nc" in run("sagitta analyze in.npy out.npy --grid in.nc").stderr
    np.save("in.npy", np.ones((11, 20)))
    assert "not that of r20x11" in notice(run("sagitta analyze in.npy out.npy --grid r20x11"))
    assert run("sagitta analyze in.npy out.npy --grid latlon:11x20").stderr == ""


def shuffled(values):
    order = np.random.default_rng(2).permutation(CELLS)
    crs = mapping(refinement_level=2, indexing_scheme="nested")
    index = variable("cell", order, standard_name="healpix_index")
    tas = variable("time cell", values[:, order], grid_mapping="crs", coordinates="pixel")
    return {"crs": crs, "pixel": index, "tas": tas}


# Each takes values in nested order, or in ring order if its name says so.
PRODUCERS = {
    "ICON": icon,
    "ICON, ring": lambda values: icon(values, "ring", cell=axis(np.float32(CELLS))),
    "a mapping that no field names": lambda values: (
        icon(values) | {"tas": variable("time ncells", values)}
    ),
    "CDO": lambda values: {
        "healpix": mapping(healpix_nside=NSIDE, healpix_order="nested"),
        "tas": variable("time cells", values, grid_mapping="healpix"),
    },
    "CF, ring, cells first": lambda values: {
        "hp": mapping(refinement_level=2, indexing_scheme="ring"),
        "i": axis(CELLS, standard_name="healpix_index"),
        "tas": variable("i time", values.T, grid_mapping="hp"),
    },
    "CF, shuffled": shuffled,
    "xdggs": lambda values: {
        "cell_ids": variable(
            "cells", CELLS, grid_name="healpix", level=2, indexing_scheme="nested"
        ),
        "tas": variable("time cells", values, coordinates="cell_ids"),
    },
    "early xdggs": lambda values: {
        "cell_ids": variable("cells", CELLS, grid_name="healpix", nside=NSIDE, nest="True"),
        "tas": variable("time cells", values, coordinates="cell_ids"),
    },
    "angles alone": lambda values: angles(True, "value") | {"tas": variable("time value", values)},
    "cfgrib, ring": lambda values: (
        angles(False, "values") | {"tas": variable("time values", values, GRIB_gridType="healpix")}
    ),
}


@pytest.mark.parametrize("producer", PRODUCERS)
def test_files_of_models_are_read_and_keep_their_order(run, series, producer):
    variables = PRODUCERS[producer](on_healpix(series, "ring" not in producer))
    write_netcdf("in.nc", None, **variables)
    run("sagitta analyze in.nc out.npy --iterate")
    assert_near(np.load("out.npy"), series, 1e-13)
    run("sagitta regrid in.nc same.nc --iterate")
    same = dataset("same.nc", decode_times=False)
    assert_near(same.tas.transpose(*variables["tas"].dimensions), variables["tas"].values, 1e-13)
    run("sagitta regrid same.nc again.nc --iterate --grid latlon:10x18")
    again = dataset("again.nc", decode_times=False)
    assert set(again.data_vars) == {"tas"} and "grid_mapping" not in again.tas.attrs
    assert_near(again.tas, values_at(series, again.lat.values[:, None], again.lon.values), 1e-12)


@pytest.mark.parametrize("stated", [{"crs": mapping(healpix_nside=NSIDE)}, {}])
def test_an_order_is_never_guessed(run, series, stated):
    write_netcdf("in.nc", None, tas=variable("time cell", on_healpix(series, True)), **stated)
    assert "--nested" in refusal(run, "sagitta analyze in.nc out.npy")
    run("sagitta regrid in.nc same.nc --input-grid H4 --nested --iterate")
    run("sagitta analyze same.nc out.npy --iterate")
    assert_near(np.load("out.npy"), series, 1e-13)


def test_a_mean_that_names_the_mapping_is_no_field(run, series):
    mean = variable("time", [1.0, 2.0], grid_mapping="crs")
    write_netcdf("in.nc", None, **icon(on_healpix(series, True), mean=mean))
    run("sagitta analyze in.nc out.npy --iterate")
    assert_near(np.load("out.npy"), series, 1e-13)


def test_a_file_gives_its_cells_as_the_grid(run, series):
    variables = shuffled(on_healpix(series, True))
    del variables["tas"].attributes["coordinates"]
    write_netcdf("cells.nc", None, **variables)
    run("sagitta synthesize series.npy out.nc --grid cells.nc")
    assert_near(read("out.nc", "field"), variables["tas"].values, 1e-14)
    run("sagitta analyze out.nc back.npy --iterate")
    assert_near(np.load("back.npy"), series, 1e-13)


ZEROS = np.zeros((1, CELLS.size))


@pytest.mark.parametrize(
    ("variables", "options", "cause"),
    [
        (icon(ZEROS[:, :48]), "", "48 cells are no whole HEALPix grid"),
        (icon(ZEROS, cell=axis(CELLS // 2, standard_name="healpix_index")), "", "cell 0 twice"),
        (icon(ZEROS, cell=axis(CELLS + 5, standard_name="healpix_index")), "", "no cell 192"),
        (icon(ZEROS, "zuniq"), "", "ring or nested, not 'zuniq'"),
        (icon(ZEROS, **angles(False)), "", "not those of HEALPix's cells in nested order"),
        (icon(ZEROS), "--grid H4", "its grid is H4:nested"),
        (icon(ZEROS), "--nested", "--nested needs a HEALPix grid"),
        (icon(ZEROS), "--truncation 12", "reaches T11"),
    ],
)
def test_doubtful_cells_are_refused(run, variables, options, cause):
    write_netcdf("in.nc", None, **variables)
    assert cause in refusal(run, f"sagitta analyze in.nc out.nc {options}")


def test_netcdf_output_says_what_its_cells_are(run, series):
    write_netcdf("in.nc", None, t=field(series[0], units="K"))
    run_on_ranks_too(run, "synthesize in.nc OUT --grid H4 --nested --radius 6371000", "out.nc")
    file = dataset("out.nc")
    assert file[file.t.grid_mapping].attrs == {
        "grid_mapping_name": "healpix",
        "healpix_nside": 4,
        "healpix_order": "nest",
        "refinement_level": 2,
        "indexing_scheme": "nested",
        "earth_radius": 6371000,
    }
    assert file.cell.standard_name == "healpix_index" and file.t.units == "K"
    assert_same(file.cell, CELLS)
    assert_near(file.t, on_healpix(series, True)[0], 1e-14)
    assert "H4:nested: 192 points" in run("sagitta info out.nc").stdout


def test_cdo_places_the_cells_and_its_own_file_is_read(run, series):
    version = run("cdo --version")
    number = re.search(r"version (\d+)\.(\d+)", version.stdout + version.stderr).groups()
    if tuple(map(int, number)) < (2, 5):
        pytest.skip("this CDO is too old for HEALPix")
    run("sagitta synthesize series.npy out.nc --grid H4 --nested --field 1")
    lat, lon = places(True)
    run(f"cdo -s remapnn,lon={lon[77]}_lat={lat[77]} out.nc one.nc")
    assert_same(dataset("one.nc").field.squeeze(), read("out.nc", "field")[77])
    run("cdo -s hpdegrade,nside=4,order=ring out.nc ring.nc")
    run("sagitta analyze ring.nc back.npy --iterate")
    assert_near(np.load("back.npy"), series[:1], 1e-13)


@pytest.mark.parametrize("nested", [False, True])
def test_grib_has_it_where_eccodes_can(run, series, nested):
    write_netcdf("in.nc", None, t=field(series[0], units="K"))
    line = "synthesize in.nc OUT --grid H4" + nested * " --nested"
    if codes.codes_get_api_version() < 23200:
        assert "needs ecCodes 2.32" in refusal(run, "sagitta " + line.replace("OUT", "a.grib"))
        return
    assert "GRIB 1" in refusal(run, "sagitta " + line.replace("OUT", "a.grib1"))
    run_on_ranks_too(run, line, "out.grib")
    [message] = messages("out.grib")
    exact = values_at(series[:1], message.array("latitudes"), message.array("longitudes"))
    assert message.text("shortName") == "t" and message["ordering"] == nested
    assert_near(message.array(), exact[0], PACKED)
    run("sagitta analyze out.grib back.npy --iterate")
    assert_near(np.load("back.npy"), series[:1], PACKED)


def test_winds_are_derived_and_have_a_spectrum(run, rng):
    vo_and_d = 1e-6 * random_series(rng, 2 * NSIDE, 2, lowest=1)
    lat, lon = places(True)
    variables = icon(ZEROS)
    del variables["tas"]
    for name, values in zip(["ua", "va"], wind_at(vo_and_d, lat, lon), strict=True):
        variables[name] = variable("cell", values, grid_mapping="crs", units="m s-1")
    write_netcdf("in.nc", None, **variables)
    run_on_ranks_too(run, "derive d,absvo in.nc OUT --iterate", "out.nc")
    vo, d = on_healpix(vo_and_d, True)
    assert_near(
        read_all("out.nc", "d absvo"), [d, vo + 14.58423e-5 * np.sin(np.radians(lat))], 1e-11
    )
    rows = csv.DictReader(io.StringIO(run("sagitta spectrum in.nc --wind --iterate").stdout))
    energy = sum(float(row["power"]) for row in rows if row["name"] == "ke")
    nodes, weights = np.polynomial.legendre.leggauss(12)
    wind = wind_at(vo_and_d, np.degrees(np.arcsin(nodes))[:, None], np.arange(24) * 15)
    assert_near(energy, (wind**2).sum(0).mean(1) @ weights / 4, 1e-11)


def test_a_mask_and_a_map_follow_nested_cells(run):
    lat, lon = places(True)
    smooth = np.sin(np.radians(lat)) + np.cos(np.radians(lat)) * np.cos(np.radians(lon)) / 2
    is_masked = (abs(lat - 20) < 15) & (abs(lon - 100) < 30)
    write_netcdf("in.nc", None, **icon(np.where(is_masked, np.nan, smooth)[None]))
    run("sagitta regrid in.nc out.nc --grid H4 --fill smooth --truncation 2 --iterate")
    ring = read("out.nc", "tas")[healpy.nest2ring(NSIDE, CELLS)]
    assert (np.isnan(ring) == is_masked).all()
    assert_near(ring[~is_masked], smooth[~is_masked], 0.02)

    write_netcdf("in.nc", None, **icon(smooth[None]))
    for name, grid in {"ring": "H4", "nested": "H4 --nested", "fine": "F64"}.items():
        run(f"sagitta regrid in.nc {name}.png --grid {grid} --truncation 2 --iterate")
    assert_same(imread("ring.png"), imread("nested.png"))
    assert np.abs(imread("ring.png") - imread("fine.png"))[44:644].mean() < 0.03
