"""However a real file was saved, the command must find the coefficients of the clean one."""

import numpy as np
import pytest
import xarray as xr
from comparison import assert_near, assert_same


def coefficients(run, name, options=""):
    run(f"sagitta analyze {name} out.npy {options}")
    return np.load("out.npy")


@pytest.fixture(params=[("uwnd_mean.nc", "uwnd"), ("uv300_T42.nc", "U")], ids=["poles", "gauss"])
def field(request, data):
    name, variable = request.param
    field = xr.load_dataset(data / name, decode_times=False)[variable].drop_encoding()[:2]
    field = field.rename(dict(zip(field.dims[1:], ("lat", "lon"), strict=True)))
    field.attrs = {"units": "m s-1"}
    return field.astype(float)


def renamed(field, north, east, **attributes):
    field = field.rename(lat=north, lon=east).copy()
    field[north].attrs = field[east].attrs = attributes
    return field


def with_coordinate(field, name, change):
    return field.assign_coords({name: (name, change(field[name].values), field[name].attrs)})


def from_west(field, west):
    return with_coordinate(field, "lon", lambda lon: (lon - west) % 360 + west).sortby("lon")


def closed(field):
    return xr.concat([field, with_coordinate(field[..., :1], "lon", lambda x: x + 360)], "lon")


def as_points(field):
    return field.stack(values=("lat", "lon")).reset_index("values")


def with_planes(field):
    lat, lon = (x.values for x in xr.broadcast(field.lat, field.lon))
    planes = {"nav_lat": (("j", "i"), lat), "nav_lon": (("j", "i"), lon)}
    return xr.DataArray(field.values, planes, ("time", "j", "i"), name="f")


def in_radians(field):
    field = with_coordinate(with_coordinate(field, "lat", np.radians), "lon", np.radians)
    return renamed(field, "Latitude", "Longitude", units="radians")


VARIANTS = {
    "flipped": lambda f: f[:, ::-1],
    "westwards": lambda f: f[..., ::-1],
    "from 180W": lambda f: from_west(f, -180),
    "from 20E": lambda f: from_west(f, 20),
    "wrapped": lambda f: f.roll(lon=5, roll_coords=True),
    "closed": closed,
    "closed from 180W": lambda f: closed(from_west(f, -180))[:, ::-1],
    "lon, lat": lambda f: f.transpose("time", "lon", "lat"),
    "time last": lambda f: f.transpose("lon", "lat", "time"),
    "time between": lambda f: f.transpose("lat", "time", "lon"),
    "float": lambda f: with_coordinate(f, "lat", np.float32),
    "millidegrees": lambda f: with_coordinate(f, "lat", lambda lat: lat.astype(float).round(3)),
    "no units": lambda f: renamed(f, "LATITUDE", "LONGITUDE"),
    "degrees": lambda f: renamed(f, "lat_0", "long", units="degrees"),
    "y and x": lambda f: renamed(f, "y", "x"),
    "radians": in_radians,
    "points": as_points,
    "planes": with_planes,
    "planes by columns": lambda f: with_planes(f).transpose("time", "i", "j"),
}


def test_netcdf_variants_give_the_same_bits(run, field):
    field.to_netcdf("clean.nc")
    clean = coefficients(run, "clean.nc")
    for name, vary in VARIANTS.items():
        vary(field).to_netcdf("variant.nc")
        assert_same(coefficients(run, "variant.nc"), clean, name)


def test_packed_netcdf(run, field):
    field.to_netcdf("clean.nc", format="NETCDF3_CLASSIC")
    packing = {"dtype": "i2", "scale_factor": 0.002, "add_offset": 20, "_FillValue": -32768}
    field.to_netcdf("packed.nc", encoding={field.name: {**packing, "zlib": True}})
    assert_near(coefficients(run, "packed.nc"), coefficients(run, "clean.nc"), 1e-5)


def test_half_a_cell_east(run, field):
    """NumPy's FFT moves the field, whose highest order it cannot keep."""
    points = field.lon.size
    waves = np.fft.rfft(field.values)[..., :-1]
    field.copy(data=np.fft.irfft(waves, points)).to_netcdf("clean.nc")
    phases = np.exp(1j * np.pi / points * np.arange(points // 2))
    moved = field.copy(data=np.fft.irfft(waves * phases, points))
    with_coordinate(moved, "lon", lambda lon: lon + 180 / points).to_netcdf("moved.nc")
    assert_near(coefficients(run, "moved.nc"), coefficients(run, "clean.nc"), 5e-16)

    run("sagitta regrid moved.nc smooth.nc --truncation 20")
    before, after = (xr.load_dataset(it, decode_times=False) for it in ("moved.nc", "smooth.nc"))
    assert after.lon.equals(before.lon)
    expected = coefficients(run, "clean.nc", "--truncation 20")
    assert_near(coefficients(run, "smooth.nc", "--truncation 20"), expected, 1e-15)


def test_npy_variants(run, data):
    values = xr.load_dataset(data / "uwnd_mean.nc", decode_times=False).uwnd.values
    clean = coefficients(run, data / "uwnd_mean.nc")
    assert clean.shape == (12, 72 * 73 // 2)
    for dtype in ("<f4", ">f4", ">f8"):
        for order in "CF":
            np.save("in.npy", values.astype(dtype, order))
            run("mpirun 2 sagitta analyze in.npy out.npy --grid latlon:73x144")
            assert_same(np.load("out.npy"), clean)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda f: f[:, 5:20], "15 latitudes from"),
        (lambda f: f[..., :10], "10 longitudes from"),
        (lambda f: with_planes(f)[..., :10], "curvilinear or unstructured, with latitudes from"),
        (lambda f: renamed(f, "rlat", "rlon"), "rotated, with latitudes from"),
        (lambda f: f.where(f.lat != f.lat[3]), "numbers are missing"),
    ],
)
def test_refusals_say_what_was_seen(run, field, spoil, cause):
    spoil(field).to_netcdf("in.nc")
    assert cause in run("sagitta analyze in.nc out.nc", status=2).stderr


@pytest.fixture(scope="module")
def originals():
    """The coefficients of each unchanged file, once a test has found them."""
    return {}


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("ll_1deg_prmsl.grib2", f"grib_set -r -s packingType={packing}")
        for packing in ("grid_ieee", "grid_jpeg", "grid_png", "grid_ccsds", "grid_second_order")
    ]
    + [
        ("N48_10u.grib1", "grib_set -r -s packingType=grid_second_order"),
        ("N48_10u.grib1", "grib_set -s edition=2"),
        ("F80_t_ml.grib2", "grib_set -s swapScanningY=1"),
        ("ll_1deg_prmsl.grib2", "grib_set -s swapScanningX=1"),
        ("ll_1deg_prmsl.grib2", "cdo -s invertlat"),
        ("ll_1deg_prmsl.grib2", "cdo -s sellonlatbox,-180,180,-90,90"),
        ("F80_t_ml.grib2", "cdo -s -f nc4 -b F64 invertlat"),
        ("O96_q.grib2", "cdo -s -f nc -b F64 copy"),
    ],
)
def test_grib_variants(run, data, originals, name, change):
    run(f"{change} {data / name} variant")
    if name not in originals:
        originals[name] = coefficients(run, data / name)
    assert_same(coefficients(run, "variant"), originals[name])


def test_bytes_between_and_after_messages(run, data, tmp_path):
    messages = [(data / name).read_bytes() for name in ("N48_10u.grib1", "O96_q.grib2")]
    (tmp_path / "clean").write_bytes(b"".join(messages))
    junk = b"\x01\r\r\n123\r\r\nHHXA85 ECMF GRIB\r\r\n" + bytes(777)
    (tmp_path / "padded").write_bytes(junk.join([b"", *messages, b"\n"]))
    assert_same(coefficients(run, "padded"), coefficients(run, "clean"))


def test_a_reduced_grid_as_a_list_of_points(run, data):
    run(f"sagitta regrid {data / 'O96_q.grib2'} clean.nc --grid O24")
    clean = xr.load_dataset("clean.nc").drop_vars(["lat", "reduced_points"]).drop_encoding()
    clean.q.attrs = {}
    clean = clean.assign_coords(longitude=(clean.longitude + 180) % 360 - 180)
    clean.isel(rgrid=np.lexsort((clean.longitude, clean.latitude))).to_netcdf("listed.nc")
    assert_same(coefficients(run, "listed.nc"), coefficients(run, "clean.nc"))
