"""Analytic fields, files that hold them, and readers that share no code with the command."""

import ctypes
import ctypes.util
import math
import re
import weakref
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import netCDF4
import numpy as np
import xarray as xr
from numpy.polynomial import legendre

EARTH = 6371229.0
HOUR = timedelta(hours=1)
# GRIB's 24 bits, and ecCodes' IBM floats of 21 bits or more in edition 1.
PACKED = 2e-6
EXACT = 1e-13


# Grids and fields


class Grid(NamedTuple):
    lat: np.ndarray
    lon: np.ndarray

    def frame(self):
        """The unit vectors up, east and north, each of the shape (3, rings, points)."""
        lam, phi = np.meshgrid(np.radians(self.lon), np.radians(self.lat))
        up = np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
        east = np.array([-np.sin(lam), np.cos(lam), 0 * lam])
        return up, east, np.cross(up, east, axis=0)


def around(points, first=0.0):
    return first + np.arange(points) * 360 / points


def gaussian(n):
    return Grid(np.degrees(np.arcsin(legendre.leggauss(2 * n)[0][::-1])), around(4 * n))


GRID = Grid(np.linspace(90, -90, 10), around(18))
TRUNCATION = 8  # the highest that GRID reaches
GAUSS = gaussian(TRUNCATION + 1)  # where synthesis goes by default


def gradient(polynomial, grid=GRID):
    """East and north on the unit sphere, by a complex step, which holds on the poles too."""
    up, *directions = grid.frame()
    return np.array([polynomial(*(up + 1e-30j * along)).imag * 1e30 for along in directions])


def pattern(x, y, z):
    """Degrees 1 and 2. Its plain average is 0 on any grid that mirrors about the equator."""
    return z + y + 2 * x * z


def stream(x, y, z):
    return -z - x * y


def potential(x, y, z):
    return (y + x * z) / 4


def scalar(mean, grid=GRID):
    return mean + pattern(*grid.frame()[0])


def scalars(means, grid=GRID):
    return np.add.outer(means, scalar(0, grid))


def rotational_wind(speed, grid=GRID):
    east, north = gradient(stream, grid)
    return speed * np.array([-north, east])


def divergent_wind(speed, grid=GRID):
    return speed * gradient(potential, grid)


def wind(speed, grid=GRID):
    return rotational_wind(speed, grid) + divergent_wind(speed, grid)


def vorticity(speed, grid=GRID, radius=EARTH):
    x, y, z = grid.frame()[0]
    return speed / radius * (2 * z + 6 * x * y)


def divergence(speed, grid=GRID, radius=EARTH):
    x, y, z = grid.frame()[0]
    return -speed / radius * (2 * y + 6 * x * z) / 4


def degrees_and_orders(truncation=TRUNCATION):
    orders, degrees = np.triu_indices(truncation + 1)
    return degrees, orders


def harmonics(grid, truncation=TRUNCATION):
    """P(n,m) exp(i m lambda) in GRIB's order, with the shape (coefficients, rings, points)."""
    x, y, z = grid.frame()[0]
    return np.array(
        [
            math.sqrt((2 * n + 1) * math.factorial(n - m) / math.factorial(n + m))
            * legendre.Legendre.basis(n).deriv(m)(z)
            * (x + 1j * y) ** m
            for n, m in zip(*degrees_and_orders(truncation), strict=True)
        ]
    )


def spectral(values, truncation=TRUNCATION):
    """The coefficients of values on GAUSS."""
    weights = legendre.leggauss(len(GAUSS.lat))[1] / (2 * len(GAUSS.lon))
    return np.einsum("...rp,r,crp->...c", values, weights, harmonics(GAUSS, truncation).conj())


def vo_and_d(speed, radius=EARTH, truncation=TRUNCATION):
    return spectral([vorticity(speed, GAUSS, radius), divergence(speed, GAUSS, radius)], truncation)


def series(coefficients, grid=GRID):
    """The values of coefficients at TRUNCATION."""
    twice = np.where(degrees_and_orders()[1] > 0, 2, 1)
    return np.tensordot(coefficients * twice, harmonics(grid), 1).real


def parts(coefficients):
    return np.stack([coefficients.real, coefficients.imag], axis=-1)


# NetCDF


class Variable(NamedTuple):
    dimensions: list | None  # None for a coordinate along itself
    values: np.ndarray
    attributes: dict


def variable(dimensions, values, **attributes):
    return Variable(dimensions.split(), np.asarray(values), attributes)


def axis(values, **attributes):
    return Variable(None, np.asarray(values), attributes)


def field(values, outer="", **attributes):
    """Values on the file's grid, or coefficients in CDO's layout, after the `outer` dimensions."""
    if not np.iscomplexobj(values):
        return variable(f"{outer} lat lon", values, **attributes)
    truncation = np.int32(math.isqrt(2 * values.shape[-1]) - 1)
    layout = {"CDI_grid_type": "spectral", "truncation": truncation}
    return variable(f"{outer} nsp nc2", parts(values), **layout, **attributes)


def wind_fields(speed, names="u v", grid=GRID, **attributes):
    attributes = {"units": "m s-1"} | attributes
    components = zip(names.split(), wind(speed, grid), strict=True)
    return {name: field(values, **attributes) for name, values in components}


def grid_axes(grid, lat="lat", lon="lon"):
    return {lat: axis(grid.lat, units="degrees_north"), lon: axis(grid.lon, units="degrees_east")}


def sphere(radius):
    return variable("", np.int32(0), grid_mapping_name="latitude_longitude", earth_radius=radius)


def write_netcdf(path, grid=GRID, kind="NETCDF4", header=None, storage=None, **variables):
    """Stores the values as they are given. A name with slashes lies in a group."""
    with netCDF4.Dataset(path, "w", format=kind) as file:
        file.setncatts(header or {})
        for name, (dimensions, values, attributes) in (
            (grid_axes(grid) if grid else {}) | variables
        ).items():
            dimensions = [name] if dimensions is None else dimensions
            for dimension, length in zip(dimensions, values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, length)
            stored = file.createVariable(
                name,
                str if values.dtype.kind == "U" else values.dtype,
                dimensions,
                fill_value=attributes.get("_FillValue"),
                **(storage if storage and values.ndim > 2 else {}),
            )
            stored.set_auto_maskandscale(False)
            stored[...] = values
            stored.setncatts({key: it for key, it in attributes.items() if key != "_FillValue"})


def dataset(path, **options):
    return xr.load_dataset(path, engine="netcdf4", **{"decode_timedelta": False} | options)


def read(path, name, **options):
    """Values or complex coefficients, without dimensions of length 1. NaN is missing."""
    stored = dataset(path, decode_times=False, **options)[name].squeeze()
    return stored.values @ [1, 1j] if stored.dims[-1].startswith("nc2") else stored.values


def read_all(path, names):
    return np.array([read(path, name) for name in names.split()])


def read_grid(path):
    file = dataset(path, decode_times=False)
    return Grid(file["lat"].values, file["lon"].values)


# GRIB, through the ecCodes that the command uses. PyPI's brings a second copy, of another version.

codes = ctypes.CDLL(ctypes.util.find_library("eccodes"))
codes.codes_grib_handle_new_from_samples.restype = ctypes.c_void_p
codes.codes_handle_new_from_message_copy.restype = ctypes.c_void_p


class Message:
    def __init__(self, handle):
        assert handle
        self.handle = ctypes.c_void_p(handle)
        weakref.finalize(self, codes.codes_handle_delete, self.handle)

    def call(self, function, key, *arguments):
        status = getattr(codes, f"codes_{function}")(self.handle, key.encode(), *arguments)
        assert status == 0, f"{function} of {key} gives {status}"

    def has(self, key):
        return bool(codes.codes_is_defined(self.handle, key.encode()))

    def text(self, key):
        text = ctypes.create_string_buffer(256)
        self.call("get_string", key, text, ctypes.byref(ctypes.c_size_t(len(text))))
        return text.value.decode()

    def array(self, key="values"):
        size = ctypes.c_size_t()
        self.call("get_size", key, ctypes.byref(size))
        values = np.empty(size.value)
        self.call("get_double_array", key, values.ctypes, ctypes.byref(size))
        return values

    def __getitem__(self, key):
        number = ctypes.c_long()
        self.call("get_long", key, ctypes.byref(number))
        return number.value

    def __setitem__(self, key, value):
        if isinstance(value, str):
            self.call("set_string", key, value.encode(), ctypes.byref(ctypes.c_size_t(len(value))))
        elif isinstance(value, np.ndarray):
            values = np.ascontiguousarray(value, float)
            self.call("set_double_array", key, values.ctypes, ctypes.c_size_t(values.size))
        elif isinstance(value, float):
            self.call("set_double", key, ctypes.c_double(value))
        else:
            self.call("set_long", key, ctypes.c_long(value))

    def __bytes__(self):
        start, size = ctypes.c_void_p(), ctypes.c_size_t()
        assert codes.codes_get_message(self.handle, ctypes.byref(start), ctypes.byref(size)) == 0
        return ctypes.string_at(start, size.value)

    def field(self):
        """Complex coefficients, or values on a full grid with NaN where they are missing."""
        values = self.array()
        if self.text("gridType") == "sh":
            return values.view(complex)
        if self["bitmapPresent"]:
            values[self.array("bitmap") == 0] = np.nan
        return values.reshape(self["Nj"], self["Ni"])

    def parameter(self):
        return self["discipline"], self["parameterCategory"], self["parameterNumber"]


def message(values, edition=2, grid=GRID, **keys):
    """A temperature at 700 hPa, but for the keys, which are set in their order. NaN is missing."""
    if np.iscomplexobj(values):
        sample, values = "sh", parts(values)
        geometry = dict.fromkeys(["J", "K", "M", "JS", "KS", "MS"], TRUNCATION)
    else:
        sample = "regular_ll"
        geometry = {
            "Ni": len(grid.lon),
            "Nj": len(grid.lat),
            "jScansPositively": int(grid.lat[1] > grid.lat[0]),
            "latitudeOfFirstGridPointInDegrees": grid.lat[0],
            "latitudeOfLastGridPointInDegrees": grid.lat[-1],
            "longitudeOfFirstGridPointInDegrees": grid.lon[0],
            "longitudeOfLastGridPointInDegrees": grid.lon[-1],
            "iDirectionIncrementInDegrees": grid.lon[1] - grid.lon[0],
            "jDirectionIncrementInDegrees": abs(grid.lat[1] - grid.lat[0]),
            "bitmapPresent": int(np.isnan(values).any()),
        }
    name = f"{sample}_pl_grib{edition}".encode()
    made = Message(codes.codes_grib_handle_new_from_samples(None, name))
    usual = {"paramId": 130, "level": 700, "bitsPerValue": 24}
    for settings in (geometry, usual, {"dataDate": 20210314, "dataTime": 0}, keys):
        for key, value in settings.items():
            made[key] = value
    made["values"] = np.nan_to_num(values, nan=made["missingValue"])
    return bytes(made)


def wind_messages(speed, edition=2, **keys):
    u, v = wind(speed)
    return [message(u, edition, paramId=131, **keys), message(v, edition, paramId=132, **keys)]


def member_keys(number, edition=2, template=1):
    if edition == 1:
        return {"setLocalDefinition": 1, "localDefinitionNumber": 1, "marsType": "pf"} | {
            "perturbationNumber": number,
            "numberOfForecastsInEnsemble": 51,
        }
    return {"productDefinitionTemplateNumber": template, "perturbationNumber": number}


def surface_keys(code, value, which="First", digits=2):
    return {
        f"typeOf{which}FixedSurface": code,
        f"scaleFactorOf{which}FixedSurface": digits,
        f"scaledValueOf{which}FixedSurface": round(value * 10**digits),
    }


def radius_keys(radius):
    return {
        "shapeOfTheEarth": 1,
        "scaleFactorOfRadiusOfSphericalEarth": 1,
        "scaledValueOfRadiusOfSphericalEarth": round(10 * radius),
    }


def write_grib(path, encoded):
    Path(path).write_bytes(b"".join(encoded))


def messages(path):
    rest, found = Path(path).read_bytes(), []
    while rest:
        size = ctypes.c_size_t(int.from_bytes(rest[4:7] if rest[7] == 1 else rest[8:16], "big"))
        found.append(Message(codes.codes_handle_new_from_message_copy(None, rest, size)))
        rest = rest[size.value :]
    return found


# What a file says that its fields are


@dataclass(frozen=True)
class Label:
    parameter: int | None  # ecCodes' paramId
    base: datetime | None
    valid: datetime | None
    statistic: tuple | None  # CF's method, and the length of the interval that ends at `valid`
    level: tuple | None  # the kind and the value, with pressures in Pa
    member: int | None
    radius: float


STEP_TYPES = {"mean": "avg", "sum": "accum", "maximum": "max", "minimum": "min"}
SURFACE_CODES = {"pressure": 100, "height": 103, "hybrid": 105, "theta": 107}
LEVEL_TYPES = {
    "pressure": "isobaricInhPa",
    "height": "heightAboveGround",
    "hybrid": "hybrid",
    "theta": "theta",
}
PARAMETERS = {
    129: ("geopotential", "m2 s-2"),
    130: ("air_temperature", "K"),
    133: ("specific_humidity", "kg kg-1"),
    135: ("lagrangian_tendency_of_air_pressure", "Pa s-1"),
    157: ("relative_humidity", "%"),
}


def inverse(table):
    return {value: key for key, value in table.items()}


def grib_level(it):
    kind = it.text("typeOfLevel")
    if kind in ("surface", "unknown"):
        return None
    if it["edition"] == 1:
        pascals = {"isobaricInhPa": 100, "isobaricInPa": 1}.get(kind)
        if pascals:
            return "pressure", pascals * it["level"]
        return inverse(LEVEL_TYPES).get(kind, kind), it["level"]
    value = it["scaledValueOfFirstFixedSurface"] / 10 ** it["scaleFactorOfFirstFixedSurface"]
    return inverse(SURFACE_CODES).get(it["typeOfFirstFixedSurface"], kind), round(value, 6)


def grib_label(it):
    def moment(key):
        return datetime.strptime(f"{it[key + 'Date']:08}{it[key + 'Time']:04}", "%Y%m%d%H%M")

    base, valid, statistic, radius = moment("data"), moment("validity"), None, EARTH
    step_type = it.text("stepType")
    if step_type != "instant":
        it["stepUnits"] = "m"
        length = timedelta(minutes=it["endStep"] - it["startStep"])
        statistic = inverse(STEP_TYPES).get(step_type, step_type), length
    if it.has("shapeOfTheEarth") and it["edition"] == 2 and it["shapeOfTheEarth"] != 0:
        radius = it.array("radius")[0]
    # Edition 1 has a number in MARS's labels even where there is no ensemble.
    in_ensemble = it.has("perturbationNumber") and (
        it["edition"] == 2 or it["perturbationNumber"] or it.text("marsType") in ("cf", "pf")
    )
    member = it["perturbationNumber"] if in_ensemble else None
    return Label(it["paramId"], base, valid, statistic, grib_level(it), member, radius)


def netcdf_level(name, attributes, value):
    role, units = attributes.get("standard_name", ""), attributes.get("units")
    if "hybrid" in role or role == "model_level_number":
        return "hybrid", value
    if units in ("Pa", "hPa"):
        return "pressure", round(value * (100 if units == "hPa" else 1), 6)
    kinds = {("height", "m"): "height", ("air_potential_temperature", "K"): "theta"}
    return kinds.get((role, units), name), round(value, 6)


def netcdf_label(variables, stored, index):
    """Goes by CF's attributes alone, and only by the coordinates that the variable claims."""

    def here(key):
        values = variables[key].values[tuple(index.get(it, ...) for it in variables[key].dims)]
        return (values.astype("M8[s]") if values.dtype.kind == "M" else values).tolist()

    base = valid = step = span = level = member = None
    method = re.search(r"\btime\w*: (?!point)(\w+)", stored.attrs.get("cell_methods", ""))
    for key in {*index, *stored.encoding.get("coordinates", "").split()} & {*variables}:
        if not {*variables[key].dims} <= {*index}:
            continue
        attributes, value = variables[key].attrs, here(key)
        role = attributes.get("standard_name")
        if role == "forecast_reference_time":
            base = value
        elif role == "forecast_period":
            assert attributes["units"] in ("hours", "hour", "h")
            step = value * HOUR
            if "bounds" in attributes:
                start, end = here(attributes["bounds"])
                assert end == value
                span = (end - start) * HOUR
        elif role == "realization":
            member = value
        elif isinstance(value, datetime):
            valid = value
            if "bounds" in attributes:
                start, end = here(attributes["bounds"])
                assert end == valid
                span = end - start
        elif key != "surface":
            level = netcdf_level(key, attributes, value)
    if base and valid and step is not None:
        assert base + step == valid
    valid = valid or (base and base + (step or 0 * HOUR))
    base = base or (valid and valid - (step or 0 * HOUR))
    by_name = {names[0]: number for number, names in PARAMETERS.items()}
    parameter = by_name.get(stored.attrs.get("standard_name"))
    if "GRIB_paramId" in stored.attrs:
        assert parameter in (None, int(stored.attrs["GRIB_paramId"]))
        parameter = int(stored.attrs["GRIB_paramId"])
    mapping = stored.attrs.get("grid_mapping")
    radius = float((variables[mapping] if mapping else stored).attrs.get("earth_radius", EARTH))
    return Label(parameter, base, valid, method and (method[1], span), level, member, radius)


def labelled_fields(path):
    """Each field that is not wholly missing, as its label and its values or coefficients."""
    if Path(path).suffix.startswith(".grib"):
        return [(grib_label(it), it.field()) for it in messages(path)]
    variables, found = dataset(path).variables, []
    for stored in variables.values():
        if stored.ndim < 2 or not stored.dims[-1].startswith(("lon", "nc2")):
            continue
        for place in np.ndindex(stored.shape[:-2]):
            values = stored.values[place]
            values = values @ [1, 1j] if stored.dims[-1].startswith("nc2") else values
            if not np.isnan(values).all():
                index = dict(zip(stored.dims, place, strict=False))
                found.append((netcdf_label(variables, stored, index), values))
    return found


def mean_of(values):
    """Of a field made by `scalar`, to two decimals."""
    return round(float(values[0].real if np.iscomplexobj(values) else values.mean()), 2)


def labels(path):
    """Each field's label, under its mean."""
    found = labelled_fields(path)
    by_mean = {mean_of(values): label for label, values in found}
    assert len(by_mean) == len(found), "two fields have the same mean"
    return by_mean


# What the command says


def notice(done):
    assert done.stderr.startswith("sagitta: note: ") and done.stderr.count("\n") == 1, done.stderr
    return done.stderr


def refusal(run, line):
    """The message of a line that must fail, and leave no file behind."""
    before = set(Path().iterdir())
    said = run(line, status=2).stderr
    assert said.startswith("sagitta: ") and said.count("\n") == 1, said
    assert set(Path().iterdir()) == before
    return said
