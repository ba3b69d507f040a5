"""Which variables are winds, and the attributes of what is made of them, as in the command."""

import re
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from ._core import Error

Attributes = dict[Hashable, Any]

# The long name, the units and the standard name.
_DIAGNOSTICS = {
    "vo": ("Vorticity (relative)", "s-1", "atmosphere_relative_vorticity"),
    "d": ("Divergence", "s-1", "divergence_of_wind"),
    "u": ("U component of wind", "m s-1", "eastward_wind"),
    "v": ("V component of wind", "m s-1", "northward_wind"),
    "psi": ("Stream function", "m2 s-1", "atmosphere_horizontal_streamfunction"),
    "chi": ("Velocity potential", "m2 s-1", "atmosphere_horizontal_velocity_potential"),
    "absvo": ("Absolute vorticity", "s-1", "atmosphere_absolute_vorticity"),
    "urot": ("U component of rotational wind", "m s-1", ""),
    "vrot": ("V component of rotational wind", "m s-1", ""),
    "udiv": ("U component of divergent wind", "m s-1", ""),
    "vdiv": ("V component of divergent wind", "m s-1", ""),
    "rws": ("Rossby wave source", "s-2", ""),
    "ke": ("Kinetic energy", "m2 s-2", ""),
    "ke_rotational": ("Kinetic energy of rotational wind", "m2 s-2", ""),
    "ke_divergent": ("Kinetic energy of divergent wind", "m2 s-2", ""),
}
_OF_SCALARS = {
    "laplacian": ("Laplacian", "m-2"),
    "gradient_east": ("Eastward gradient", "m-1"),
    "gradient_north": ("Northward gradient", "m-1"),
}
_STANDARD_NAMES = {_DIAGNOSTICS[role][2]: role for role in ("u", "v", "vo", "d")} | {
    "x_wind": "u",
    "y_wind": "v",
    "atmosphere_upward_relative_vorticity": "vo",
}
_USUAL_NAME = re.compile(
    r"(\d*)(?:([uv])(?:|a|as|wnd|wind|_wind|grd)|(s?vo|vort?)|s?d|div)([\d_]*)"
)

# Units in lower case, without spaces and marks of products or powers.
_SPEEDS = {
    1.0: r"|(m|met(er|re)s?)(s-1|/s|/sec|/second|persecond|second-1)|mps",
    0.01: r"(cm|centimet(er|re)s?)(s-1|/s)",
    1 / 3.6: r"km(h-1|/h|/hr|h)|kph",
    1852 / 3600: r"kts?|kn|knots?",
    0.44704: r"mph",
}
_RATES = {1.0: r"|s-1|1?/s|persecond", 1 / 86400: r"(d|day)-1|1?/day"}

# They hold for anything that is derived from a field.
_OF_PLACE = {"cell_methods", "cell_measures", "grid_mapping", "earth_radius", "level_type"}
_OF_NUMBERS = re.compile(
    r"_FillValue|missing_value|(actual|valid|unpacked_valid)_(range|min|max)|v(min|max)|"
    r"least_significant_digit|precision|truncation"
)
_OF_GRID = re.compile(
    r"CDI_grid_.*|grid_type|grid_mapping|grid_name|cell_measures|coordinates|healpix_.*|"
    r"refinement_level|indexing_scheme|sagitta_ring_points|"
    r"GRIB_(grid.*|N|N[xy]|Nside|pl|[JKM]|numberOfPoints|orderingConvention|[ij](Direction|Scans|Points).*|"
    r"l(at|ong)itudeOf.*)"
)


class Wind(NamedTuple):
    """The variables of u and v, or of the vorticity and the divergence, by those roles."""

    parts: dict[str, Hashable]
    family: str
    """The rest of their names, such as the 10 of u10."""

    @property
    def is_vector(self) -> bool:
        return "u" in self.parts or "v" in self.parts


def _scale(attributes: Attributes, table: Mapping[float, str]) -> float | None:
    units = re.sub(r"[ *^.]", "", str(attributes.get("units", "")).lower())
    return next((scale for scale, form in table.items() if re.fullmatch(form, units)), None)


def to_si(name: Hashable, attributes: Attributes, role: str) -> float:
    is_speed = role in ("u", "v")
    scale = _scale(attributes, _SPEEDS if is_speed else _RATES)
    if scale is None:
        wanted = "m s-1" if is_speed else "s-1"
        raise Error(f"{name} has the units {attributes['units']!r}: convert it to {wanted}")
    return scale


def _component(name: str, attributes: Attributes) -> tuple[str, str] | None:
    """Its role and its family."""
    usual = _USUAL_NAME.fullmatch(name)
    by_name = usual and (usual[2] or ("vo" if usual[3] else "d"))
    family = (
        usual[1] + usual[4] if usual else re.sub(r"^(vo|d)_|east|north|[uv]", "", name, count=1)
    )
    if (standard := attributes.get("standard_name", "unknown")) != "unknown":
        role = _STANDARD_NAMES.get(standard)
    elif re.search("ocean|sea water|current|stress", str(attributes.get("long_name", "")).lower()):
        role = None
    else:
        # sd is also the depth of snow.
        is_rate = _scale(attributes, _RATES) is not None
        role = by_name if by_name in ("u", "v") or is_rate else None
    return (role, family.strip("_")) if role else None


def winds_among(fields: Mapping[Hashable, Attributes]) -> list[Wind]:
    """Whole or half, by their standard names, or else by their usual names."""
    winds: list[Wind] = []
    for name, attributes in fields.items():
        if component := _component(str(name).lower(), attributes):
            role, family = component
            wind = Wind({role: name}, family)
            like = [x for x in winds if (x.is_vector, x.family) == (wind.is_vector, family)]
            if not like:
                winds.append(wind)
            elif (rival := like[0].parts.setdefault(role, name)) != name:
                raise Error(f"{rival} and {name} are both {role}: name the pair with wind=")
    order = ("u", "v", "vo", "d")
    return [Wind({k: x.parts[k] for k in order if k in x.parts}, x.family) for x in winds]


def named_wind(names: tuple[Hashable, Hashable], attributes: Attributes, is_spectral: bool) -> Wind:
    """The first one's units tell u from a vorticity, or else its name, or else its form."""
    is_rate = is_spectral
    if attributes.get("units"):
        is_rate = _scale(attributes, _RATES) is not None
    elif component := _component(str(names[0]).lower(), attributes):
        is_rate = component[0] in ("vo", "d")
    return Wind(dict(zip(("vo", "d") if is_rate else ("u", "v"), names, strict=True)), "")


def _without(pattern: re.Pattern[str], attributes: Attributes) -> Attributes:
    return {key: value for key, value in attributes.items() if not pattern.fullmatch(str(key))}


def transformed(attributes: Attributes) -> Attributes:
    """Those that still hold for the same quantity with other numbers."""
    return _without(_OF_NUMBERS, attributes)


def off_grid(attributes: Attributes) -> Attributes:
    return _without(_OF_GRID, attributes)


def derived(name: str, source: Hashable, attributes: Attributes) -> Attributes:
    """Of a diagnostic, or of the "power" of a scalar."""
    units, own = str(attributes.get("units", "")), attributes.get("long_name", source)
    if name == "power":
        identity = (f"Power of {own}", units and f"({units})^2", "")
    elif name in _OF_SCALARS:
        what, per = _OF_SCALARS[name]
        identity = (f"{what} of {own}", units and (per if units == "1" else f"{units} {per}"), "")
    else:
        identity = _DIAGNOSTICS[name]
    kept = {k: x for k, x in attributes.items() if k in _OF_PLACE or _OF_GRID.fullmatch(str(k))}
    keys = ("long_name", "units", "standard_name")
    return kept | {key: text for key, text in zip(keys, identity, strict=True) if text}
