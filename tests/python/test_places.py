"""The command on windows, given rings, rotated grids and scattered points, against ducc0."""

from pathlib import Path

import numpy as np
import pytest
from analytic import PACKED, Grid, around
from comparison import assert_near, assert_same
from made_files import dataset, field, messages, read, read_all, write_netcdf
from matplotlib.image import imread
from reports import notice, refusal
from series import random_series, run_on_ranks_too, values_at, wind_at

DUCC = 2e-12


@pytest.fixture
def series(run, rng):
    """A vorticity and a divergence, which also serve as scalars."""
    series = random_series(rng, 9, 2, lowest=1)
    np.save("in.npy", series)
    write_netcdf("in.nc", None, vo=field(series[0], units="s-1"), d=field(series[1], units="s-1"))
    return series


def write_points(lat, lon):
    np.savetxt("points.csv", np.c_[lon, lat], delimiter=",", header="lon,lat", comments="")


@pytest.mark.parametrize(
    ("options", "lat", "lon"),
    [
        ("--grid 2.5 --area -10/-20/-30/15", np.linspace(-10, -30, 9), np.linspace(-20, 15, 15)),
        ("--grid 10/5 --area 90/170/80/-160", [90, 85, 80], [170, 180, 190, 200]),
        ("--grid 0.11 --area=1/2/0.78/2.33", [1, 0.89, 0.78], [2, 2.11, 2.22, 2.33]),
    ],
)
def test_a_window_in_every_format(run, series, options, lat, lon):
    lat = np.array(lat)[:, None]
    run_on_ranks_too(run, f"synthesize in.npy OUT {options}", "out.npy")
    assert_near(np.load("out.npy"), values_at(series, lat, lon), DUCC)
    run(f"sagitta synthesize in.nc out.nc --wind {options}")
    assert_near(read("out.nc", "lat"), lat[:, 0], 1e-15)
    assert_near(read("out.nc", "lon"), lon, 1e-15)
    assert_near(read_all("out.nc", "u v"), wind_at(series, lat, lon), DUCC)
    for name in ["out.grib1", "out.grib2"]:
        run(f"sagitta derive vo in.nc {name} {options}")
        [message] = messages(name)
        exact = values_at(series[:1], message.array("latitudes"), message.array("longitudes"))
        assert_near(message.array(), exact[0], PACKED)
        assert_near(message.field(), values_at(series[:1], lat, lon)[0], PACKED)
        assert f"of {lat.size}x{len(lon)}" in run(f"sagitta info {name}").stdout


def test_regridding_to_a_window_keeps_all_degrees(run, series):
    run("sagitta synthesize in.nc global.nc --wind")
    run("sagitta regrid global.nc out.nc --wind --grid 5 --area 60/0/50/10")
    exact = wind_at(series, np.array([[60], [55], [50]]), [0, 5, 10])
    assert_near(read_all("out.nc", "u v"), exact, DUCC)
    run("sagitta regrid global.nc like.nc --wind --grid out.nc")
    assert_near(read_all("like.nc", "u v"), exact, DUCC)


def test_a_map_of_a_window_is_filled_by_it(run, series):
    run("sagitta synthesize in.npy map.png --grid 1 --area 60/-20/30/40 --field 1")
    drawn = imread("map.png")[44:644, 60:1260, :3].min(axis=2) < 1
    assert 0.8 < drawn.mean() < 0.97


def test_least_squares_on_a_window(run, rng):
    series = random_series(rng, 3)
    grid = Grid(np.arange(-50.0, 71, 10), np.arange(-100.0, 141, 10))
    values = values_at(series, grid.lat[:, None], grid.lon)
    write_netcdf("in.nc", grid, t=field(values[0]))
    np.save("in.npy", values[:, ::-1])
    window = "--grid 10 --area 70/-100/-50/140"
    assert "regional" in refusal(run, "sagitta analyze in.nc out.npy")
    assert "needs --iterate and" in refusal(run, f"sagitta analyze in.npy out.npy {window}")
    assert "--truncation" in refusal(run, "sagitta analyze in.nc out.npy --iterate")
    for source in ["in.nc", f"in.npy {window}"]:
        run_on_ranks_too(run, f"analyze --iterate --truncation 3 {source} OUT", "out.npy")
        assert_near(np.load("out.npy"), series, 1e-10)
    run("sagitta regrid in.nc same.nc --iterate --truncation 3")
    assert_near(read("same.nc", "t"), values[0], 1e-10)


def test_any_rings(run, rng, series):
    rings = [(lat, rng.integers(20, 26), rng.uniform(-180, 180)) for lat in range(-84, 90, 13)]
    rings = [rings[i] for i in rng.permutation(len(rings))]
    Path("rings.csv").write_text(
        "lat,points,lon\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rings)
    )
    lat = np.concatenate([np.full(points, lat) for lat, points, _ in rings])
    lon = np.concatenate([around(points, first) for _, points, first in rings])
    run_on_ranks_too(run, "synthesize in.npy OUT --rings rings.csv", "out.npy")
    assert_near(np.load("out.npy"), values_at(series, lat, lon), DUCC)
    run("sagitta synthesize in.npy out.nc --rings rings.csv")
    file = dataset("out.nc")
    assert_near([file.lat, file.lon], [lat, lon], 1e-15)
    assert file.sagitta_format == 3
    assert "approximate" in notice(run("sagitta regrid out.nc same.nc --truncation 9"))
    for source in ["out.nc", "out.npy --rings rings.csv"]:
        run(f"sagitta analyze --iterate --truncation 9 {source} back.npy")
        assert_near(np.load("back.npy"), series, 1e-13)
    assert "14 given rings" in run("sagitta info same.nc").stdout
    assert "GRIB has no" in refusal(run, "sagitta synthesize in.npy a.grib --rings rings.csv")


def test_analysis_on_given_rings_at_gaussian_latitudes_is_exact(run, series):
    latitudes = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(12)[0]))
    Path("rings.csv").write_text("lat,points,lon\n" + "".join(f"{a},24,7\n" for a in latitudes))
    run("sagitta synthesize in.npy out.npy --rings rings.csv")
    done = run("sagitta analyze --truncation 9 out.npy back.npy --rings rings.csv")
    assert "approximate" not in done.stderr
    assert_near(np.load("back.npy"), series, 1e-13)


def test_scattered_points(run, rng, series):
    lat, lon = np.r_[90, -90, rng.uniform(-90, 90, 40)], rng.uniform(-180, 360, 42)
    write_points(lat, lon)
    run_on_ranks_too(run, "synthesize in.npy OUT --points points.csv", "out.npy")
    exact = values_at(series, lat, lon)
    assert_near(np.load("out.npy"), exact, DUCC)
    run("sagitta synthesize in.npy rough.npy --points points.csv --tolerance 1e-4")
    assert 1e-10 < np.linalg.norm(np.load("rough.npy") - exact) / np.linalg.norm(exact) < 1e-4
    run_on_ranks_too(run, "synthesize in.nc OUT --points points.csv --wind", "out.nc")
    file = dataset("out.nc")
    assert_same([file.u.lat, file.u.lon], [lat, lon])
    assert file.u.standard_name == "eastward_wind"
    assert "2 fields\n42 scattered points" in run("sagitta info out.nc").stdout
    assert "unstructured" in refusal(run, "sagitta analyze out.nc a.nc --iterate --truncation 2")
    assert_near([file.u, file.v], wind_at(series, lat, lon), DUCC)
    for name, cause in {"a.grib": "GRIB has no", "a.png": "a map needs a grid"}.items():
        assert cause in refusal(run, f"sagitta synthesize in.nc {name} --points points.csv")


def test_spectral_u_and_v_give_the_wind_at_points_and_on_a_rotated_grid(run, series):
    run("sagitta synthesize in.nc wind.nc --wind --grid F8")
    file = dataset("wind.nc")
    (file[["u", "v"]] * np.cos(np.radians(file.lat))).to_netcdf("weighted.nc")
    run("sagitta analyze weighted.nc spectral.npy")
    u, v = np.load("spectral.npy")
    write_netcdf("spectral.nc", None, u=field(u, units="m s-1"), v=field(v, units="m s-1"))
    lat, lon = [90, -90, 12], [30, 100, -7]
    write_points(lat, lon)
    run("sagitta synthesize spectral.nc out.npy --wind --points points.csv")
    assert_near(np.load("out.npy"), wind_at(series, lat, lon), DUCC)
    for name in ["spectral", "in"]:
        run(f"sagitta synthesize {name}.nc turned_{name}.npy --wind --grid F4 --pole 10,20")
    assert_near(np.load("turned_spectral.npy"), np.load("turned_in.npy"), DUCC)


def test_a_mask_goes_to_points_and_windows(run, series):
    run("sagitta synthesize in.nc global.nc --select vo --grid 10")
    file = dataset("global.nc")
    file.where((file.lat != 40) | (file.lon != 350)).to_netcdf("masked.nc")
    write_points([41, 41], [-12, 2])
    run_on_ranks_too(run, "regrid masked.nc OUT --fill smooth --points points.csv", "out.npy")
    assert np.isnan(np.load("out.npy")).tolist() == [[True, False]]
    run("sagitta regrid masked.nc out.npy --fill smooth --grid 4 --area 40/-20/40/0")
    assert np.flatnonzero(np.isnan(np.load("out.npy"))).tolist() == [2, 3]


@pytest.mark.parametrize(
    "text",
    [
        '\ufeffname,Longitude,Latitude\r\n"Bonn, ""DE""",-7.5,50.25\r\n\r\n"two\nlines",8,-3\r\n',
        "Stations by lat and lon\n\nLat (°N);Lon (°E);n\n50,25;\u22127,5;1\n-3;+8;2\n;;\n",
        "# lat lon\n 50.25°N   7.5W\n# a remark\n3S 8e0",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_tables_as_people_save_them(run, series, text, encoding):
    Path("points.csv").write_bytes(text.encode(encoding))
    run("sagitta synthesize in.nc out.nc --points points.csv")
    assert_same(read_all("out.nc", "lat lon"), [[50.25, -3], [-7.5, 8]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2\n3,4\n", "needs a header line with the columns lat and lon"),
        ("lat,lon\n", "no lines below"),
        ("lat,lon\n1,2\n\n95,3\n", "line 4: lat must be a number from -90 to 90, not '95'"),
        ("lat,lon\n1,nan\n", "line 2: lon must be"),
        ("lat,lon\n#N/A,2\n", "line 2: lat must be"),
        ("name,lat,lon\na,1,2\nTotal,1,2\n", "line 3: a line of totals"),
        ("lat,lon\n1\n", "line 2: lon must be"),
        ("lat,lon\n1,5,2,5\n", "line 2: it has 4 cells"),
        ("lat,lon,latitude\n1,2,3\n", "two columns are named lat"),
        ('lat,lon\n1,"2\n', "line 2: a quote is not closed"),
    ],
)
def test_a_bad_table_is_refused_by_its_line(run, series, text, cause):
    Path("points.csv").write_text(text)
    assert cause in refusal(run, "sagitta synthesize in.nc out.nc --points points.csv")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--area 1/2/0/3", "--area needs --grid"),
        ("--grid F4 --area 1/2/0/3", "a step in degrees"),
        ("--grid 1 --area 0/2/1/3", "lies south of"),
        ("--grid 1 --area 95/2/1/3", "N of --area"),
        ("--grid 1 --area 1/2/3", "takes N/W/S/E"),
        ("--grid F4 --points a.csv", "only one of"),
        ("--grid H2 --pole 1,2", "--pole needs a full"),
    ],
)
def test_options_that_place_nothing_are_refused(run, series, options, cause):
    assert cause in refusal(run, f"sagitta synthesize in.nc out.nc {options}")


def unit_vectors(lat, lon):
    phi, lam = np.radians(lat), np.radians(lon)
    up = np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    east = np.array([-np.sin(lam), np.cos(lam), 0 * lam])
    return up, east, np.cross(up, east, axis=0)


def test_a_rotated_pole(run, series):
    options = "--grid 4 --area 20/-28/-20/16 --pole 39.25,-162"
    run_on_ranks_too(run, f"derive vo,u,v in.nc OUT {options}", "out.nc")
    file = dataset("out.nc")
    pole = file[file.u.grid_mapping]
    assert pole.grid_mapping_name == "rotated_latitude_longitude"
    assert (pole.grid_north_pole_latitude, pole.grid_north_pole_longitude) == (39.25, -162)
    lat, lon = file.lat.values, file.lon.values
    origin = file.sel(rlat=0, rlon=0)
    assert_near([origin.lat, origin.lon], [50.75, 18], 1e-15)
    assert_near(file.vo, values_at(series[:1], lat, lon)[0], DUCC)

    up, east, north = unit_vectors(lat, lon)
    u, v = wind_at(series, lat, lon)
    along = np.cross(unit_vectors(39.25, -162)[0], up, axis=0)
    along /= np.linalg.norm(along, axis=0)
    exact = [((u * east + v * north) * it).sum(0) for it in (along, np.cross(up, along, axis=0))]
    assert_near([file.u, file.v], exact, DUCC)
    assert file.u.standard_name == "grid_eastward_wind"

    for name in ["out.grib1", "out.grib2"]:
        run(f"sagitta derive vo,u in.nc {name} {options}")
        vo, u = messages(name)
        assert vo.text("gridType") == "rotated_ll" and u.text("shortName") == "u"
        assert (vo["uvRelativeToGrid"], u["uvRelativeToGrid"]) == (0, 1)
        assert_near(
            [vo.array("latitudes"), vo.array("longitudes")], [lat.ravel(), lon.ravel()], 1e-6
        )
        assert_near(u.field(), exact[0], PACKED)
    for name in ["out.nc", "out.grib1", "out.grib2"]:
        assert "of 11x12 with its pole at 39.25,-162" in run(f"sagitta info {name}").stdout
        assert "rotated" in refusal(run, f"sagitta analyze {name} a.nc --iterate --truncation 2")
        assert "rotated" in refusal(run, f"sagitta synthesize in.nc a.nc --grid {name}")
    assert "take no --pole" in refusal(run, f"sagitta derive absvo in.nc a.nc {options}")


def test_a_rotated_global_grid_may_be_shifted_and_is_analysed_again(run, series):
    run("sagitta synthesize in.npy out.nc --grid global_15 --pole -20,70")
    file = dataset("out.nc")
    assert_near(file.field, values_at(series, file.lat.values, file.lon.values), DUCC)
    run("sagitta synthesize in.npy out.npy --grid global_15 --pole -20,70")
    run("sagitta analyze out.npy back.npy --grid global_15 --pole -20,70 --truncation 9")
    assert_near(np.load("back.npy"), series, 1e-14)
