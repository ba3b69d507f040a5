"""Random labels through every pair of formats: each is carried, or named, or refused."""

import itertools
import os
import random
import re
import subprocess
from dataclasses import fields, replace
from datetime import datetime, timedelta

import numpy as np
import pytest
from analytic import EARTH, HOUR, scalar, scalars
from file_labels import LEVEL_TYPES, PARAMETERS, STEP_TYPES, SURFACE_CODES, Label, labels
from made_files import (
    axis,
    field,
    member_keys,
    message,
    radius_keys,
    sphere,
    surface_keys,
    variable,
    write_grib,
    write_netcdf,
)

FORMATS = ["grib1", "grib2", "nc", "nc4"]
PAIRS = list(itertools.product(FORMATS, FORMATS))
MINUTE = timedelta(minutes=1)

# What every format holds, and what edition 1 does not.
PLAIN_LEVELS = {
    "pressure": [100, 700, 5000, 22500, 92500, 100000],
    "height": [20, 35, 80, 1500],
    "hybrid": [1, 2, 3, 4],
    "theta": [285, 330, 475],
}
FINE_LEVELS = {
    "pressure": [0.5, 4, 70, 250, 1234.5, 96250],
    "height": [0.25, 12.5, 70000],
    "theta": [287.5, 312.25],
}
HALF_LEVELS = np.array([[0, 4000, 16000, 6000, 0], [0, 0, 0.25, 0.75, 1]])

# The words by which a notice or a refusal may name each part of a label.
WORDS = {
    "parameter": "parameter",
    "base": "time|date|step",
    "valid": "time|date|step",
    "statistic": "statistic|cell_methods|interval|mean|sum|max|min|step",
    "level": "level",
    "member": "member|ensemble",
    "radius": "radius",
}


def draw_variable(rng, parameter, method, kind, radius, plain):
    """Labels with the shape (times, members, levels)."""
    base = datetime(rng.randint(1950, 2080), rng.randint(1, 12), rng.randint(1, 28))
    base += rng.choice([0, 6, 12, 21]) * HOUR + rng.choice([0, 0, 30]) * MINUTE
    statistic = method and (method, rng.choice([1, 3, 6]) * HOUR)
    steps = [6, 9, 24, 120, 240] + ([] if plain else [7.5, 257, 1104]) + ([] if method else [0])
    steps = [step * HOUR for step in sorted(rng.sample(steps, rng.randint(1, 3)))]
    # One forecast, the same step of several, or forecasts that overlap.
    runs = [base + days * 24 * HOUR for days in range(rng.randint(1, 2))]
    times = [(run, run + step) for run in runs for step in steps]
    members = rng.choice([[None], sorted(rng.sample(range(51), 2))])
    levels = [None]
    if kind:
        values = PLAIN_LEVELS[kind] + ([] if plain else 3 * FINE_LEVELS.get(kind, []))
        levels = [(kind, value) for value in sorted(set(rng.sample(values, 2)))]
    return np.array(
        [
            [[Label(parameter, *time, statistic, level, member, radius) for level in levels]
             for member in members]
            for time in times
        ]
    )  # fmt: skip


def draw_file(rng, variables, plain):
    """Five variables have every statistic and every kind of level between them."""
    radius = EARTH if plain else rng.choice([EARTH, 6371000.0, 6051800.0, 2574730.5])
    methods = [None, "mean", "sum", *([None, None] if plain else ["maximum", "minimum"])]
    drawn = (rng.sample(it, variables) for it in ([*PARAMETERS], methods, [None, *PLAIN_LEVELS]))
    return [draw_variable(rng, *choices, radius, plain) for choices in zip(*drawn, strict=True)]


def grib_keys(label, edition):
    keys = {"paramId": label.parameter}
    keys |= {"dataDate": int(f"{label.base:%Y%m%d}"), "dataTime": int(f"{label.base:%H%M}")}
    if label.member is not None:
        keys |= member_keys(label.member, edition, template=11 if label.statistic else 1)
    step, unit = label.valid - label.base, HOUR
    method, length = label.statistic or (None, None)
    keys["stepType"] = STEP_TYPES.get(method, "instant")
    if step % HOUR:
        unit = MINUTE
        keys |= {"indicatorOfUnitForTimeRange": 0} if method else {}
        keys |= {"indicatorOfUnitOfTimeRange": 0, "stepUnits": "m"}
    keys["stepRange"] = (f"{(step - length) // unit}-" if method else "") + f"{step // unit}"
    # Last, because ecCodes rounds a level when the template changes.
    kind, value = label.level or (None, 0)
    if edition == 2:
        keys |= surface_keys(SURFACE_CODES.get(kind, 1), value, digits=0 if value % 1 == 0 else 2)
    else:
        keys["typeOfLevel"] = LEVEL_TYPES.get(kind, "surface")
        keys["level"] = value // 100 if kind == "pressure" else value
    if kind == "hybrid":
        keys |= {"PVPresent": 1, "pv": HALF_LEVELS}
    return keys | (radius_keys(label.radius) if label.radius != EARTH else {})


def level_variables(name, kind, values):
    if kind != "hybrid":
        standard_name, units = {
            "pressure": ("air_pressure", "Pa"),
            "height": ("height", "m"),
            "theta": ("air_potential_temperature", "K"),
        }[kind]
        return {name: axis(values, standard_name=standard_name, units=units, axis="Z")}
    a, b = HALF_LEVELS
    terms = "ap: hyam b: hybm ps: aps"
    return {
        name: axis(values, standard_name="hybrid_sigma_pressure", formula_terms=terms, axis="Z"),
        "hyai": variable("nhyi", a, units="Pa"),
        "hybi": variable("nhyi", b, units="1"),
        "hyam": variable("nhym", (a[1:] + a[:-1]) / 2, units="Pa"),
        "hybm": variable("nhym", (b[1:] + b[:-1]) / 2, units="1"),
    }


def netcdf_variables(cube, means):
    first = cube.flat[0]
    time, base, bounds, member, level = (
        f"{name}{first.parameter}" for name in ("time", "run", "bounds", "number", "z")
    )
    since = {"units": "minutes since 1940-01-01", "calendar": "proleptic_gregorian"}
    valids, bases = (
        np.array([(getattr(it, key) - datetime(1940, 1, 1)) / MINUTE for it in cube[:, 0, 0]])
        for key in ("valid", "base")
    )
    standard_name, units = PARAMETERS[first.parameter]
    attributes = {"standard_name": standard_name, "units": units, "coordinates": base}
    made = {
        time: axis(valids, standard_name="time", **since),
        base: variable(time, bases, standard_name="forecast_reference_time", **since),
    }
    outer = [time]
    if first.statistic:
        method, length = first.statistic
        attributes["cell_methods"] = f"{time}: {method}"
        made[time].attributes["bounds"] = bounds
        made[bounds] = variable(f"{time} ends", np.c_[valids - length / MINUTE, valids])
    if first.member is not None:
        outer.append(member)
        numbers = np.int32([it.member for it in cube[0, :, 0]])
        made[member] = axis(numbers, standard_name="realization")
    if first.level:
        outer.append(level)
        made |= level_variables(level, first.level[0], [float(it.level[1]) for it in cube[0, 0]])
    if first.radius != EARTH:
        attributes["grid_mapping"], made["planet"] = "planet", sphere(first.radius)
    values = scalars(means.reshape([len(made[name].values) for name in outer]))
    return made | {f"field{first.parameter}": field(values, " ".join(outer), **attributes)}


def write(path, cubes):
    """Gives the labels under their fields' means."""
    written, variables = {}, {}
    for cube in cubes:
        means = 10 + len(written) + np.arange(cube.size)
        written |= dict(zip(means.tolist(), cube.flat, strict=True))
        variables |= netcdf_variables(cube, means)
    if "grib" in path:
        edition = int(path[-1])
        keys = {mean: grib_keys(label, edition) for mean, label in written.items()}
        write_grib(path, [message(scalar(mean), edition, **keys[mean]) for mean in keys])
    else:
        write_netcdf(path, kind="NETCDF4" if path[-1] == "4" else "NETCDF3_CLASSIC", **variables)
    assert labels(path) == written
    return written


def assert_carried(expected, path, said, may_lose):
    """Gives the labels that the file has."""
    found = labels(path)
    assert sorted(found) == sorted(expected)
    lost = {
        part.name: (getattr(found[mean], part.name), getattr(label, part.name))
        for mean, label in expected.items()
        for part in fields(Label)
        if getattr(found[mean], part.name) != getattr(label, part.name)
    }
    for part, (written, wanted) in lost.items():
        assert part in may_lose, f"{path} has the {part} {written} for {wanted}"
        assert re.search(WORDS[part], said), f"{path} loses the {part} {wanted}, with '{said}'"
    return found


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_what_both_formats_hold_goes_there_and_back(run, source, target):
    rng = random.Random(f"{source} {target}")
    # Two formats meet twice: once with coefficients between them, and once with values.
    there, back = ("analyze", "synthesize") if source > target else ("regrid --grid F3",) * 2
    cubes = draw_file(rng, variables=5, plain="grib1" in (source, target))
    expected = write(f"in.{source}", cubes)
    for command, old, new in (
        (there, f"in.{source}", f"there.{target}"),
        (back, f"there.{target}", f"back.{source}"),
    ):
        said = run(f"sagitta {command} {old} {new}").stderr
        may_lose = []
        if command == "analyze" and "grib" in new:
            may_lose.append("radius")  # which GRIB states only with a grid
        if new.endswith("grib1") and not old.endswith("grib1"):
            may_lose.append("member")  # which edition 1 leaves to each centre
        expected = assert_carried(expected, new, said, may_lose)


@pytest.mark.parametrize(
    ("source", "change"),
    [
        ("grib2", {"level": ("pressure", 1234.5)}),
        ("nc", {"level": ("pressure", 40)}),
        ("grib2", {"level": ("height", 12.5)}),
        ("nc", {"level": ("height", 70000)}),
        ("nc", {"statistic": ("maximum", 3 * HOUR)}),
        ("grib2", {"statistic": ("sum", 5 * HOUR), "valid": datetime(2031, 2, 11, 17)}),
        ("grib2", {"valid": datetime(2031, 1, 1, 7, 30)}),
        ("nc", {"member": 300}),
        ("grib2", {"radius": 6051800.0}),
    ],
    ids=lambda it: "-".join(it) if isinstance(it, dict) else it,
)
def test_what_edition_1_may_not_hold_is_carried_or_named(tmp_path, monkeypatch, source, change):
    """Only the second field is awkward, since a look at the first alone would miss it."""
    monkeypatch.chdir(tmp_path)
    start = datetime(2031, 1, 1)
    plain = Label(130, start, start + 12 * HOUR, None, ("pressure", 30000), None, EARTH)
    cubes = [np.array([[[it]]]) for it in (plain, replace(plain, parameter=133, **change))]
    expected = write(f"in.{source}", cubes)
    program = os.environ.get("SAGITTA_PROGRAM", "sagitta")
    line = [program, "regrid", f"in.{source}", "out.grib1", "--truncation", "4"]
    done = subprocess.run(line, capture_output=True, text=True, timeout=600)
    if done.returncode == 0:
        assert_carried(expected, "out.grib1", done.stderr, may_lose=change)
    else:
        assert done.returncode == 2 and len(list(tmp_path.iterdir())) == 1
        assert re.search("|".join(WORDS[part] for part in change), done.stderr)


@pytest.mark.parametrize(("source", "target"), [it for it in PAIRS if it[0] in ("grib2", "nc")])
def test_cdo_finds_each_field_at_its_time_and_level(run, source, target):
    """CDO knows one run and no members, and dates a mean in edition 1 by its start."""
    rng = random.Random(f"{source} {target} cdo")
    while True:
        (cube,) = draw_file(rng, variables=1, plain=True)
        first = cube.flat[0]
        if first.level and first.member is None and not (first.statistic and target == "grib1"):
            break
    expected = write(f"in.{source}", [cube[[it.base == first.base for it in cube[:, 0, 0]]]])
    run(f"sagitta regrid in.{source} out.{target} --grid F3")
    table = run(f"cdo -s outputtab,nohead,value,date,time,lev -fldmean out.{target}").stdout
    rows = [line.split() for line in table.splitlines()]
    assert sorted(round(float(row[0])) for row in rows) == sorted(expected)
    for mean, date, time, level in rows:
        label = expected[round(float(mean))]
        kind, value = label.level
        assert datetime.fromisoformat(f"{date}T{time}") == label.valid
        in_hectopascals = kind == "pressure" and "grib" in source and "grib" not in target
        assert float(level) == (value / 100 if in_hectopascals else value)
