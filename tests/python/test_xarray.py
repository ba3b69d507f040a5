"""The accessor, against analytic fields, the command and windspharm's results."""

import subprocess
import sys
from pathlib import Path

import analytic
import dask
import ducc0
import numpy as np
import pytest
import xarray as xr
from analytic import EXACT, GRID, TRUNCATION, Grid, around
from comparison import assert_near, assert_same

import sagitta
import sagitta.xarray

NORTH, EAST = {"units": "degrees_north"}, {"units": "degrees_east"}
COEFFICIENTS = analytic.spectral(analytic.scalars([1, 2], analytic.GAUSS))
HEALPIX = {"grid_mapping_name": "healpix", "healpix_nside": 4}
GRIDS = {
    "plain": GRID,
    "northwards from -180": Grid(GRID.lat[::-1], around(18, -180)),
    "westwards": Grid(GRID.lat, around(18, 40)[::-1]),
    "between meridians": Grid(np.arange(-80, 90, 20.0), around(18, -173)),
    "with 360": Grid(GRID.lat, np.linspace(0, 360, 19)),
    "without a pole": Grid(np.linspace(90, -90, 13)[:-1], around(18, 5)),
    "Gaussian in floats": Grid(*(x.astype("f4") for x in analytic.GAUSS)),
}


def exact(grid):
    return analytic.GAUSS if grid.lat.dtype == np.float32 else grid


def weather(grid=GRID):
    t = analytic.scalars([1, 2], exact(grid))
    u, v = np.stack([analytic.wind(speed, exact(grid)) for speed in (10, 20)], axis=1)
    dims = ("time", "y", "x")
    return xr.Dataset(
        {
            "t": (dims, t, {"units": "K", "long_name": "temperature"}),
            "cost": ("time", [3.0, 4.0]),
            "u": (dims, u, {"units": "m/s"}),
            "v": (dims, v, {"units": "m/s"}),
            "y_bounds": (("y", "ends"), np.add.outer(grid.lat, [-1, 1])),
        },
        {
            "time": [5, 6],
            "height": 2.0,
            "y": ("y", grid.lat, NORTH | {"bounds": "y_bounds"}),
            "x": ("x", grid.lon, EAST),
        },
        {"title": "analytic"},
    )


def assert_alike(actual, expected, tolerance=EXACT):
    """The same in all but the rounding of the fields."""
    if isinstance(actual, xr.DataArray):
        assert actual.name == expected.name
        actual, expected = actual.to_dataset(name="x_"), expected.to_dataset(name="x_")
    for name in expected.data_vars:
        assert actual[name].dtype == expected[name].dtype
        assert_near(actual[name], expected[name], tolerance)
    same = {name: expected[name].values for name in actual.data_vars}
    xr.testing.assert_identical(actual.copy(data=same), expected)


def pattern_at(lat, lon):
    lat, lon = np.radians(lat), np.radians(lon)
    return 1 + analytic.pattern(np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))


def on_healpix(order):
    angles = np.degrees(ducc0.healpix.Healpix_Base(4, order.upper()).pix2ang(np.arange(192)))
    lat, lon = 90 - angles[:, 0], angles[:, 1]
    crs = ((), 0, HEALPIX | {"healpix_order": order})
    t = xr.DataArray(pattern_at(lat, lon), {"crs": crs}, "cell", "t", {"grid_mapping": "crs"})
    return t, lat, lon


@pytest.mark.parametrize("dims", [("time", "y", "x"), ("x", "time", "y")], ids="".join)
@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_any_order_of_points(grid, dims):
    data = weather(grid).transpose(*dims, ...)
    x = data.sagitta.analyze(TRUNCATION)
    assert_near(x.t.transpose("time", "coefficient"), COEFFICIENTS, EXACT)
    assert list(x) == ["t", "cost", "u", "v"] and x.t.units == "K"
    assert_alike(data.sagitta.truncate(3, wind=True), data)
    assert_alike(x[["t"]].sagitta.synthesize(), data[["t", "y_bounds"]])
    assert_alike(
        data.sagitta.analyze(wind=True).sagitta.synthesize(wind=True).u.drop_attrs(deep=False),
        data.u.drop_attrs(deep=False),
    )

    derived = data.sagitta.derive("vo,chi,gradient")
    assert derived.vo.dims == dims and derived.gradient_east.units == "K m-1"
    first = derived.isel(time=0).transpose("y", "x", ...)
    up = exact(grid).frame()[0]
    assert_near(first.vo, analytic.vorticity(10, exact(grid)), EXACT)
    assert_near(first.chi, 10 * analytic.EARTH * analytic.potential(*up), EXACT)
    north = analytic.gradient(analytic.pattern, exact(grid))[1]
    assert_near(first.gradient_north * analytic.EARTH, north, EXACT)


def test_coefficients_remember_their_grid(tmp_path):
    t = weather(GRIDS["northwards from -180"]).t.astype("f4")
    x = t.sagitta.analyze()
    assert x.dtype == np.complex64
    assert_same([x.degree, x.order], analytic.degrees_and_orders())
    assert_alike(x.sagitta.synthesize(), t, 1e-6)
    assert_alike(x.isel(time=1).sagitta.synthesize(), t.isel(time=1), 1e-6)
    assert_alike(x.transpose().sagitta.synthesize(), t, 1e-6)
    waves = x.where(x.degree > 0, drop=True).sortby("degree").drop_attrs(deep=False)
    assert_near(waves.sagitta.synthesize(), t - [[[1]], [[2]]], 1e-6)
    x.to_netcdf(tmp_path / "x.nc", auto_complex=True)
    assert_alike(
        xr.load_dataarray(tmp_path / "x.nc", auto_complex=True).sagitta.synthesize(), t, 1e-6
    )

    mixed = x - weather().t.sagitta.analyze()
    assert mixed.sagitta.synthesize().shape == (2, *sagitta.Grid(f"F{TRUNCATION + 1}").shape)


def test_coefficients_from_several_grids():
    t = weather().t
    x, other = t.sagitta.analyze(), weather(GRIDS["westwards"]).t.sagitta.analyze()
    both = xr.concat([x, other], "model", coords="different", compat="equals")
    with pytest.raises(sagitta.Error, match="several grids"):
        both.sagitta.synthesize()
    assert_near(both.sagitta.synthesize(t), np.stack([t, t]), EXACT)
    renamed = xr.Dataset({"a": x, "b": t.rename(y="row", x="column").sagitta.analyze()})
    assert_near(renamed.sagitta.synthesize().b, t, EXACT)


def test_a_filter_makes_no_field_of_the_grid_mapping():
    data = weather()[["t"]].sagitta.regrid("H4").reset_coords("crs")
    x = data.sagitta.analyze()
    waves = x.where(x.order > 0, 0)
    assert list(waves.sagitta.synthesize("F4")) == list(waves.sagitta.spectrum()) == ["t"]
    assert waves.sagitta.synthesize().crs.identical(data.crs)


def test_masks_and_other_byte_orders():
    data = weather()
    mask = data.t > 1
    assert_same(mask.sagitta.truncate(3), mask.astype(float).sagitta.truncate(3))
    assert data.assign(mask=mask).sagitta.truncate(3)["mask"].dtype == bool
    assert data.t.astype(">f4").sagitta.truncate(3).dtype == np.float32


def test_truncate():
    data = weather()
    _, y, z = GRID.frame()[0]
    data.t.attrs["actual_range"] = [0, 1]
    smooth = data.t.sagitta.truncate(1)
    assert_near(smooth, np.add.outer([1, 2], y + z), EXACT)
    assert smooth.attrs == {"units": "K", "long_name": "temperature"}
    padded = data.t.sagitta.analyze(1).sagitta.truncate(20)
    assert padded.sizes["coefficient"] == 21 * 22 // 2
    assert_alike(padded.sagitta.synthesize(), smooth)


def test_regrid_keeps_the_habits_of_the_axes():
    data = weather(GRIDS["northwards from -180"]).transpose("x", "y", ...)
    result = data.sagitta.regrid("latlon:5x8", wind=True)
    expected = weather(Grid(np.linspace(-90, 90, 5), around(8, -180))).transpose("x", "y", ...)
    assert_alike(result.drop_attrs(), expected.drop_vars("y_bounds").drop_attrs())
    assert (result.attrs, result.u.attrs) == (data.attrs, data.u.attrs)
    for lon, expected in ((around(18, 180) % 360, around(4)), (around(18)[::-1], around(4)[::-1])):
        assert_same(weather(Grid(GRID.lat, lon)).sagitta.regrid("F1").x, expected)


@pytest.mark.parametrize(
    "grid",
    [*GRIDS.values(), Grid(np.array([-20.0, 5, 11]), np.array([-10.0, 0, 10, 20]))],
    ids=[*GRIDS, "regional"],
)
def test_regrid_to_other_data(grid):
    expected = weather(grid)
    assert_alike(weather().sagitta.regrid(expected, wind=True), expected)
    axes = xr.Dataset(coords={"y": expected.y.variable, "x": expected.x.variable})
    assert_alike(weather().t.sagitta.regrid(axes), expected.t)


def test_regrid_leaves_out_what_would_fold():
    result = weather().t.sagitta.regrid("latlon:3x4")
    _, y, z = Grid(result.y, result.x).frame()[0]
    assert_near(result[0], 1 + y + z, EXACT)


@pytest.mark.parametrize("grid", ["O8", sagitta.Grid.window(10, 60, -20, 30, 40)], ids=str)
def test_lists_of_points_and_windows(grid):
    result = weather().t.rename(y="lat", x="lon").isel(time=0).sagitta.regrid(grid)
    assert_near(result, pattern_at(*xr.broadcast(result.lat, result.lon)), EXACT)
    x = result.sagitta.analyze(2, least_squares=True)
    assert_near(x, analytic.spectral(analytic.scalar(1, analytic.GAUSS), 2), 1e-9)
    assert_alike(x.sagitta.synthesize(), result, 1e-11)


def test_stacked_and_two_dimensional_coordinates():
    t = weather(GRIDS["northwards from -180"]).t
    stacked = t.stack(point=["x", "y"])
    assert_alike(stacked.sagitta.truncate(4), stacked)
    lat, lon = (x.variable.to_base_variable() for x in xr.broadcast(t.y, t.x))
    listed = t.drop_vars(["y", "x"]).assign_coords(nav_lat=lat, nav_lon=lon.T)
    assert_near(listed.sagitta.analyze(), COEFFICIENTS, EXACT)
    assert_alike(listed.sagitta.analyze().sagitta.synthesize(), listed)


@pytest.mark.parametrize("order", ["ring", "nest"])
def test_healpix(order, rng):
    t, lat, lon = on_healpix(order)
    x = t.sagitta.analyze(least_squares=True)
    assert_near(x, COEFFICIENTS[0], 1e-12)
    assert_alike(x.sagitta.synthesize(), t, 1e-12)
    assert_near(t.sagitta.analyze(), x, 0.05)
    name = "H4:nested" if order == "nest" else "H4"
    assert_alike(
        weather().t[0].drop_attrs(deep=False).drop_vars(["time", "height"]).sagitta.regrid(name), t
    )
    back = t.sagitta.regrid(weather(), least_squares=True)
    assert_near(back, analytic.scalar(1), 1e-12)
    assert "crs" not in back.coords and back.attrs == {}

    bare = t.drop_vars("crs").drop_attrs()
    cf = {"grid_mapping_name": "healpix", "refinement_level": 2, "indexing_scheme": order}
    for other in (
        bare.assign_coords(lat=("cell", lat), lon=("cell", lon)).to_dataset(),
        xr.Dataset({"t": bare, "crs": ("crs", [0.0], cf), "mean": ("month", np.ones(12), t.attrs)}),
        t.assign_coords(cell=np.arange(192)).isel(cell=rng.permutation(192)).to_dataset(),
    ):
        found = other.sagitta.analyze(least_squares=True)
        assert_near(found.t, x, 1e-12)
        assert_alike(found.sagitta.synthesize(), other, 1e-12)


def test_staggered_winds():
    of_u, of_v = Grid(np.arange(-80, 90, 20.0), around(18)), Grid(GRID.lat, around(18, 10))
    data = xr.Dataset({"u": weather(of_u).u, "v": weather(of_v).v.rename(y="yv", x="xv")})
    vo = data.sagitta.derive("vo").vo
    assert_near(vo[0], analytic.vorticity(10, of_u), EXACT)
    both = data.sagitta.analyze().sagitta.synthesize()
    assert (both.u.dims, both.v.dims) == (data.u.dims, data.v.dims)


def test_names_units_and_radius_of_winds():
    data, expected = weather(), analytic.vorticity(10)
    knots = (data[["u", "v"]] * 3600 / 1852).rename(u="east", v="north")
    knots.east.attrs = knots.north.attrs = {"units": "kt"}
    assert_near(knots.sagitta.derive("vo", wind=("east", "north")).vo[0], expected, EXACT)
    two = data.assign(u10=2 * data.u, v10=2 * data.v).sagitta.analyze(wind=True)
    assert list(two) == ["t", "cost", "vo", "d", "vo_10", "d_10"]
    assert_near(two.sagitta.synthesize(wind=True).v_10, 2 * data.v, EXACT)
    assert_near(two.vo.sagitta.derive("urot").urot[0], analytic.rotational_wind(10)[0], EXACT)

    small = data.sagitta.analyze(wind=True, radius=1)
    assert_near(small.vo[0], analytic.vo_and_d(10, radius=1)[0], EXACT)
    assert_near(small.sagitta.synthesize(wind=True).u, data.u, EXACT)
    data = data.assign(crs=((), 0, {"earth_radius": 2.0}))
    data.u.attrs["grid_mapping"] = "crs"
    assert_near(data.sagitta.derive("vo").vo[0], analytic.vorticity(10, radius=2), EXACT)
    selected = data.sagitta.analyze(wind=True)[["vo", "d"]]
    assert_near(selected.sagitta.synthesize(wind=True).u, data.u, EXACT)
    usual = data.sagitta.analyze(wind=True, radius=6371229)
    assert_near(usual.sagitta.synthesize(wind=True).u, data.u, EXACT)


def test_a_named_pair_without_units():
    wind = weather()[["u", "v"]]
    rates = wind.sagitta.derive("vo,d")
    for x in (wind.u, wind.v, rates.vo, rates.d):
        x.attrs.clear()
    assert_near(rates.sagitta.derive("u", wind=("vo", "d")).u, wind.u, EXACT)
    with pytest.raises(sagitta.Error, match="give u and v as values"):
        wind.sagitta.analyze().sagitta.derive("psi", wind=("u", "v"))


def test_spectrum():
    power = weather().sagitta.spectrum(2, wind=True).isel(time=0)
    assert_near(power.t, [1, 2 / 3, 4 / 15], EXACT)
    assert_near(power.ke_rotational, 100 * np.array([0, 1 / 3, 3 / 15]), EXACT)
    assert_near(power.ke, power.ke_rotational * 17 / 16, EXACT)
    assert (power.t.units, power.ke.units) == ("(K)^2", "m2 s-2")
    assert list(power.degree) == [0, 1, 2]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scheduler", ["threads", "processes"])
def test_dask(scheduler):
    data = weather(GRIDS["between meridians"])

    def results(data):
        x = data.sagitta.analyze(wind=True)
        return x, x.sagitta.synthesize("H2"), data.sagitta.derive("rws"), data.t.sagitta.spectrum()

    def refuse(*_, **__):
        raise AssertionError("it was computed")

    with dask.config.set(scheduler=refuse):
        lazy = results(data.assign(data[["t", "u", "v"]].chunk(time=1).data_vars))
        split = data.t.chunk(y=4, x=5).sagitta.truncate(2)
    assert lazy[0].t.chunks == ((1, 1), (45,))
    *done, whole = dask.compute(*lazy, split, scheduler=scheduler, num_workers=2)
    for actual, expected in zip(done, results(data), strict=True):
        xr.testing.assert_identical(actual, expected)
    assert_alike(whole, data.t)


def test_many_fields_share_a_plan():
    t = (weather().t[0].drop_vars("time") + xr.DataArray(np.arange(70.0), dims="member")).chunk(
        member=40
    )
    sagitta._blocks._cached_plan.cache_clear()
    assert_near(t.sagitta.analyze().isel(coefficient=0).real, np.arange(1, 71), EXACT)
    assert sagitta._blocks._cached_plan.cache_info().misses == 1


def test_gaps():
    data = weather()
    data.t[0] = data.v[0] = np.nan
    result = data.sagitta.truncate(3, wind=True)
    assert result.t[0].isnull().all() and result.u[0].isnull().all()
    assert_alike(result.isel(time=1), data.isel(time=1))
    data.t[1, 2, 3] = np.nan
    for t in (data.t, data.t.chunk(time=1), data.t.fillna(-9).assign_attrs(_FillValue=-9)):
        with pytest.raises(sagitta.Error, match="t: 1 of a field's 180 numbers are NaN"):
            t.sagitta.analyze().compute()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: x.isel(y=slice(3)).sagitta.analyze(), "t: the grid is regional"),
        (lambda x: x.isel(y=slice(3)).sagitta.analyze(least_squares=True), "needs a truncation"),
        (lambda x: x.t.drop_vars("y").sagitta.analyze(), "nothing along"),
        (lambda x: x.sagitta.analyze(9), "at most T8, not T9"),
        (lambda x: x.sagitta.truncate(-1), "at least 0"),
        (lambda x: x.sagitta.synthesize(), "no coefficients"),
        (lambda x: x.u.sagitta.derive("psi"), "psi needs u and v, or vo"),
        (lambda x: x.sagitta.derive("vorticity"), "vorticity"),
        (lambda x: x.t.sagitta.analyze(wind=True), "a wind needs u and v"),
        (lambda x: x.sagitta.analyze(wind=("u", "w")), "two of the fields"),
        (lambda x: x.sagitta.derive("vo", wind=("t", "v")), "t has the units 'K'"),
        (lambda x: x.assign(vo=x.t).sagitta.analyze(wind=True), "two variables named vo"),
        (lambda x: x.assign_coords(order=3).sagitta.analyze(), "needs the name order"),
        (lambda x: x.assign(degree=3).sagitta.spectrum(), "needs the name degree"),
        (lambda x: x.t.assign_attrs(scale_factor=2).sagitta.analyze(), "still packed"),
        (lambda x: (1j * x.t).sagitta.analyze(), "is complex"),
        (lambda _: on_healpix("ring")[0][:100].sagitta.analyze(), "no whole HEALPix"),
        (
            lambda _: on_healpix("ring")[0].assign_coords(crs=((), 0, HEALPIX)).sagitta.analyze(),
            "healpix_order",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(sagitta.Error, match=message):
        call(weather())


def test_a_plain_plan_refuses_sorted_coefficients():
    x = weather().t.sagitta.analyze()
    for plan in (sagitta.SpherePlan("latlon:10x18"), sagitta.PointPlan([10], [20], TRUNCATION)):
        by_degree = x.sortby("degree")
        with pytest.raises(sagitta.Error, match="degrees are not those of the plan"):
            plan.synthesize(by_degree)
        restored = by_degree.sagitta.truncate(TRUNCATION)
        assert_same(plan.synthesize(restored), plan.synthesize(x.values))


def test_a_plain_plan_refuses_another_order():
    plan, t = sagitta.SpherePlan("latlon:10x18"), weather().t
    assert_near(plan.analyze(t), COEFFICIENTS, EXACT)
    assert_near(plan.analyze(t.assign_coords(x=t.x.copy(data=t.x - 360))), COEFFICIENTS, EXACT)
    with pytest.raises(sagitta.Error, match="latitudes .* has -90 where the grid has 90"):
        plan.analyze(t[:, ::-1])
    with pytest.raises(sagitta.Error, match="longitudes .* has 180 where the grid has 0"):
        plan.analyze_wind(t, t.roll(x=9, roll_coords=True))
    with pytest.raises(sagitta.Error, match="latitudes"):
        sagitta.SpherePlan("latlon:10x10").analyze(weather(Grid(GRID.lat, around(10))).t[0].T)
    with pytest.raises(sagitta.Error, match="both as ring and as nested"):
        sagitta.SpherePlan("H4").analyze(on_healpix("nest")[0])
    assert sagitta.SpherePlan("H4:nested").analyze(on_healpix("nest")[0]).shape == (45,)


@pytest.mark.parametrize("files", [["uv300_T42.nc"], ["uwnd_mean.nc", "vwnd_mean.nc"]], ids=str)
def test_as_the_command(run, data, files):
    paths = [data / name for name in files]
    winds = xr.open_mfdataset(paths, compat="override")
    inputs, names = " ".join(map(str, paths)), "vo,d,psi,chi,u,v,urot,vrot,udiv,vdiv,absvo,rws"
    run(f"sagitta derive {names} {inputs} derived.nc --truncation 21")
    derived, expected = winds.astype(float).sagitta.derive(names, 21), xr.load_dataset("derived.nc")
    for name in names.split(","):
        assert_near(derived[name], expected[name], EXACT)
        for key in ("units", "long_name", "standard_name"):
            assert derived[name].attrs.get(key) == expected[name].attrs.get(key)

    run(f"sagitta analyze {inputs} x.nc --truncation 21 --wind")
    x = xr.load_dataset("x.nc").sagitta.synthesize(winds, wind=True)
    assert_near(x.u, expected.u, EXACT)


def test_reduced_grid_of_the_command(run, data):
    run(f"sagitta regrid {data / 'O96_q.grib2'} q.nc --truncation 40")
    run("sagitta analyze q.nc x.npy --truncation 40")
    q = xr.load_dataset("q.nc")
    for given in (q, q.q, q.drop_vars(["latitude", "longitude"])):
        x = given.sagitta.analyze(40)
        assert_near(np.ravel(x if isinstance(x, xr.DataArray) else x.q), np.load("x.npy")[0], EXACT)
        assert_alike(x.sagitta.synthesize(), given, 1e-9)


@pytest.mark.parametrize("grid", ["H8", "H8 --nested"])
def test_healpix_of_the_command(run, data, grid):
    run(f"sagitta synthesize {data / 'sh_T20_vod_20171122.grib1'} uv.nc --wind --grid {grid}")
    run("sagitta derive psi uv.nc psi.nc --iterate")
    psi = xr.load_dataset("uv.nc").sagitta.derive("psi", least_squares=True).psi
    assert_near(psi, xr.load_dataset("psi.nc").psi, 1e-12)

    weather().t.sagitta.regrid(grid.replace(" --", ":")).to_netcdf("t.nc")
    run(f"sagitta analyze t.nc x.npy --iterate --truncation {TRUNCATION}")
    assert_near(np.load("x.npy"), COEFFICIENTS, 1e-12)


def test_example(data, tmp_path):
    example = Path(__file__).parents[2] / "examples" / "python" / "monsoon.py"
    paths = [data / "uwnd_mean.nc", data / "vwnd_mean.nc"]
    output = subprocess.check_output(
        [sys.executable, example, *paths, tmp_path / "a.png"], text=True
    )
    u, v = (xr.load_dataset(path)[path.name[:4]].values[6] for path in paths)
    chi = sagitta.SpherePlan("latlon:73x144", 21).derive("chi", u=u, v=v)["chi"]
    assert float(output.split()[2]) == pytest.approx(np.ptp(chi), rel=2e-3)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
