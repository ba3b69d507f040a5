"""Writers and readers of NetCDF and GRIB that share no code with the command."""

import ctypes
import ctypes.util
import math
import weakref
from pathlib import Path
from typing import NamedTuple

import netCDF4
import numpy as np
import xarray as xr
from analytic import GRID, TRUNCATION, Grid, parts, wind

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
