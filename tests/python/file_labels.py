"""What a file says that its fields are, by CF's and GRIB's rules alone."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from analytic import EARTH, HOUR
from made_files import dataset, messages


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


def plain_parameter(number):
    """Newer versions of ecCodes number statistics apart: 235130 is the mean of 130."""
    return number % 1000 if 235 <= number // 1000 <= 239 and number % 1000 in PARAMETERS else number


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
    parameter = plain_parameter(it["paramId"])
    return Label(parameter, base, valid, statistic, grib_level(it), member, radius)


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
        stated = plain_parameter(int(stored.attrs["GRIB_paramId"]))
        assert parameter in (None, stated)
        parameter = stated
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


def by_mean(path):
    return {mean_of(it.field()): it for it in messages(path)}


def means_in(path):
    return [mean_of(values) for values in np.load(path)]
