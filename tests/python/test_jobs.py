"""The everyday commands, and what other programs make of their files."""

import csv
import io
import os
import pty
import subprocess
from pathlib import Path

import matplotlib.image
import numpy as np
import pytest
import xarray as xr
from comparison import assert_near, assert_same
from made_files import messages

MIXED = ("N48_10u.grib1", "sh_T63_z500.grib1", "ll_1deg_prmsl.grib2", "O80_uv_20200308.grib1")


def grib_keys(run, name, keys):
    lines = run(f"grib_ls -p {keys} {name}").stdout.splitlines()[2:]
    return [line.split() for line in lines if line and "messages in" not in line]


def join(data, names, target):
    Path(target).write_bytes(b"".join((data / name).read_bytes() for name in names))


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def wave(run):
    """cos(lat)^3 cos(3 lon) + 2 sin(lat), at two times and one level."""
    lat, lon = np.arange(-87.5, 90, 5), np.arange(-180, 180, 5.0)
    phi, lam = np.radians(np.meshgrid(lat, lon, indexing="ij"))
    values = np.cos(phi) ** 3 * np.cos(3 * lam) + 2 * np.sin(phi)
    coordinates = {
        "time": np.array(["2001-02-03T06", "2001-02-04T18"], "datetime64[ns]"),
        "plev": ("plev", [85000.0], {"units": "Pa"}),
        "lat": lat,
        "lon": lon,
    }
    field = xr.DataArray([[values]] * 2, coordinates, list(coordinates), "ta", {"units": "K"})
    field.to_netcdf("wave.nc")
    return field


def test_regrid_truncates_and_keeps_the_labels(run, wave):
    run("mpirun 2 sagitta regrid wave.nc out.nc --grid latlon:19x36 --truncation 2")
    out = xr.load_dataset("out.nc").ta
    assert_near(out, xr.zeros_like(out) + 2 * np.sin(np.radians(out.lat)), 8e-16)
    assert (out.units, out.plev.item(), out.shape) == ("K", 85000, (2, 1, 19, 36))
    assert np.array_equal(out.time, wave.time)

    assert not run("sagitta regrid wave.nc out.grib --grid O8").stderr
    assert grib_keys(run, "out.grib", "shortName,units,level,dataDate,dataTime,gridName") == [
        ["t", "K", "850", "20010203", "600", "O8"],
        ["t", "K", "850", "20010204", "1800", "O8"],
    ]
    first, _ = messages("out.grib")
    phi, lam = np.radians([first.array("latitudes"), first.array("longitudes")])
    values = first.array("values")
    assert_near(values, np.cos(phi) ** 3 * np.cos(3 * lam) + 2 * np.sin(phi), 1.5e-7)
    assert "needs --truncation, --grid" in run("sagitta regrid wave.nc x.nc", status=2).stderr


def test_grib_says_what_it_loses(run, wave):
    wave.rename("tracer").to_netcdf("in.nc")
    assert "cannot express the name tracer" in run("sagitta analyze in.nc out.grib").stderr


def test_regrid_cuts_and_pads_coefficients(run, rng):
    square = np.triu(rng.standard_normal((81, 81, 2)) @ [1, 1j])
    square[:, 64:] = 0
    np.save("in.npy", square[np.triu_indices(64)])
    for truncation in (21, 80):
        run(f"mpirun 3 sagitta regrid in.npy out.npy --truncation {truncation}")
        assert_same(np.load("out.npy")[0], square[np.triu_indices(truncation + 1)])


def test_regrid_takes_a_wind_as_a_vector(run):
    """A rotation about an axis in the equator has no single u or v at a pole."""

    def rotation(rings, points):
        lat, lon = np.linspace(np.pi / 2, -np.pi / 2, rings)[:, None], np.arange(points) / points
        return np.broadcast_arrays(-np.sin(lat) * np.cos(2 * np.pi * lon), np.sin(2 * np.pi * lon))

    np.save("in.npy", rotation(7, 12))
    run("sagitta regrid in.npy out.npy --input-grid latlon:7x12 --grid latlon:10x15 --wind")
    assert_near(np.load("out.npy"), rotation(10, 15), 2e-15)
    rows = rows_of(run("sagitta spectrum in.npy --grid latlon:7x12 --wind --truncation 1").stdout)
    assert [row["name"] for row in rows[1::2]] == ["ke", "ke_rotational", "ke_divergent"]
    assert_near([float(row["power"]) for row in rows], [0, 1 / 3, 0, 1 / 3, 0, 0], 1.2e-15)


@pytest.mark.parametrize("ending", ["nc", "grib"])
def test_mixed_grids_go_through_in_order(run, data, ending):
    join(data, MIXED, "mixed")
    join(data, [name for name in MIXED if not name.startswith("sh")], "grids")
    run(f"sagitta regrid mixed alone.{ending} --truncation 20")
    run(f"mpirun 3 sagitta regrid mixed out.{ending} --truncation 20")
    assert Path(f"out.{ending}").read_bytes() == Path(f"alone.{ending}").read_bytes()
    if ending == "grib":
        keys = "shortName,level,validityDate,gridType"
        assert grib_keys(run, "out.grib", keys) == grib_keys(run, "mixed", keys)
    else:
        assert {"10u", "z", "prmsl", "u", "v"} <= set(xr.load_dataset("out.nc").data_vars)
        grids = run("cdo -s griddes out.nc").stdout
        assert [
            grids.count(f"= {kind}\n") for kind in ("gaussian_reduced", "spectral", "lonlat")
        ] == [2, 1, 1]

    assert "one array cannot hold" in run("sagitta analyze grids out.npy", status=2).stderr
    run("mpirun 2 sagitta analyze grids all.npy --truncation 30")
    run(f"sagitta analyze {data / MIXED[2]} one.npy --truncation 30")
    assert_same(np.load("all.npy")[1], np.load("one.npy")[0])


def test_more_grids_than_plans_are_kept(run):
    np.save("in.npy", np.array([5, 1, 1j]))
    for n in range(2, 12):
        run(f"sagitta synthesize in.npy {n}.grib --grid F{n}")
    join(Path(), [f"{n}.grib" for n in range(2, 12)] * 8, "many")
    run("mpirun 2 sagitta analyze many out.npy --truncation 1")
    assert_near(np.load("out.npy"), [[5, 1, 1j]] * 80, 2e-8)


def test_the_spectrum_is_a_table_of_text_and_numbers(run, wave):
    wave.attrs["units"] = 'K, "dry"'
    wave.rename("t").assign_coords(plev=("plev", [1.0])).rename(plev="p").to_netcdf(
        "in.nc", format="NETCDF3_CLASSIC"
    )
    # NetCDF itself allows no such name.
    Path("in.nc").write_bytes(Path("in.nc").read_bytes().replace(b"\1t\0\0\0", b"\4=1+1"))
    run("mpirun 2 sagitta spectrum in.nc out.csv --truncation 4 --field 2")
    rows = rows_of(Path("out.csv").read_text())
    assert list(rows[0].values())[:5] == ["1", "'=1+1", "2001-02-04 18:00", "p 1", '(K, "dry")^2']
    assert_near([float(row["power"]) for row in rows], [0, 4 / 3, 0, 8 / 35, 0], 2e-16)


def test_pictures(run, wave):
    run("mpirun 2 sagitta regrid wave.nc map.png --field 1")
    red, _, blue = np.moveaxis(matplotlib.image.imread("map.png"), -1, 0)
    assert (
        (red - blue)[60:100, 100:1200].mean() > 0.2 > -0.2 > (red - blue)[590:630, 100:1200].mean()
    )
    assert red[:40].min() < 0.3, "the title is missing"
    run("sagitta spectrum wave.nc plot.png")
    assert np.ptp(matplotlib.image.imread("plot.png")[50:650], axis=-1).max() > 0.5
    assert "a map shows values" in run("sagitta analyze wave.nc x.png", status=2).stderr


def test_info_lists_what_can_and_cannot_be_read(run, data):
    run(f"cdo -s sellonlatbox,0,20,40,60 {data / MIXED[2]} regional")
    run(f"cdo -s sellonlatbox,0,20,40,60 -remapnn,F16 {data / MIXED[2]} gaussian")
    join(data, [*MIXED, Path("regional").resolve(), Path("gaussian").resolve()], "mixed")
    text = run("mpirun 2 sagitta info mixed").stdout
    assert "latlon:181x360: 65160 points, for analysis up to T179" in text
    assert "window 60/0/40/20 of 21x21: 441 points, for analysis with --iterate" in text
    assert "4 latitudes from 58.14" in text.split("Cannot read")[1]
    row = next(line for line in text.splitlines() if line.startswith("2 "))
    assert row.split()[:3] == ["2", "z", "T63"] and "500 hPa" in row


def test_progress_shows_only_on_a_terminal(run, wave):
    assert not run("sagitta analyze wave.nc out.nc").stderr
    ours, theirs = pty.openpty()
    line = [os.environ["SAGITTA_PROGRAM"], "analyze", "wave.nc", "out.nc"]
    subprocess.run(line, stderr=theirs, check=True)
    os.set_blocking(ours, False)
    assert b"0 of 2 fields done" in os.read(ours, 1000)


@pytest.mark.parametrize(
    ("domain", "weight"), [("disk", "1.5"), ("triangle", "-0.5,0,2"), ("deltoid", "0.5")]
)
def test_a_plane_domain_through_files(run, rng, domain, weight):
    options = f"--domain {domain} --weight {weight}"
    coefficients = rng.standard_normal((3, 36))
    if domain == "disk":
        coefficients = coefficients * np.where(np.arange(36) < 6, 1, 1 + 2j)
    np.save("in.npy", coefficients)
    run(f"mpirun 2 sagitta synthesize in.npy values.nc {options} --vertices 0,0,2,0,0,1")
    run(f"sagitta synthesize in.npy values.npy {options}")
    values = xr.load_dataset("values.nc")
    assert_same(values.field, np.load("values.npy"))
    run(f"mpirun 3 sagitta analyze values.npy back.npy {options}")
    assert_near(np.load("back.npy"), coefficients, 1.2e-15)

    values["field"] = values.x * values.y**2 + 1
    values.to_netcdf("cubic.nc")
    run("mpirun 2 sagitta analyze cubic.nc cubic_coefficients.nc --truncation 3")
    run("sagitta synthesize cubic_coefficients.nc again.nc")
    again = xr.load_dataset("again.nc")
    assert_near(again.field, again.x * again.y**2 + 1, 4e-15)

    values.assign_coords(x=values.x + 0.01).to_netcdf("moved.nc")
    assert "not the nodes" in run("sagitta analyze moved.nc x.npy", status=2).stderr
    wrong = f"sagitta analyze cubic.nc x.npy --domain {domain} --weight -0.5"
    assert "contradicts" in run(wrong, status=2).stderr
    np.save("short.npy", coefficients[:, 1:])
    assert "has 35 coefficients" in run(f"sagitta synthesize short.npy x.nc {options}", 2).stderr
