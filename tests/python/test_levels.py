"""On which level, and of which member, the command says that a field is."""

import numpy as np
import pytest
from analytic import EXACT, GAUSS, PACKED, scalar, scalars, spectral
from comparison import assert_near, assert_same
from file_labels import by_mean, grib_level, labels, mean_of
from made_files import (
    axis,
    dataset,
    field,
    member_keys,
    message,
    messages,
    read,
    read_all,
    surface_keys,
    variable,
    write_grib,
    write_netcdf,
)


def test_pressures_below_a_hectopascal_join_the_others(run):
    pascals = [85000, 275, 225, 200, 7, 1.5]
    write_grib("in.grib", [message(scalar(p), **surface_keys(100, p)) for p in pascals])
    run("sagitta analyze in.grib out.nc")
    assert dataset("out.nc")["t"].sizes["isobaricInhPa"] == len(pascals)
    found = {mean: it.level for mean, it in labels("out.nc").items()}
    assert found == {p: ("pressure", p) for p in pascals}


def test_potential_vorticity_levels_keep_their_sign(run):
    stored = {1: 2000, 2: 2**31 + 2000, 3: 1500}
    keys = surface_keys(109, 0, digits=9)
    write_grib(
        "in.grib",
        [
            message(scalar(k), **keys | {"scaledValueOfFirstFixedSurface": stored[k]})
            for k in stored
        ],
    )
    run("sagitta analyze in.grib mid.nc")
    assert read("mid.nc", "potentialVorticity").tolist() == [2000, -2000, 1500]
    assert not run("sagitta synthesize mid.nc out.grib2 --level=-2PVU").stderr
    (it,) = messages("out.grib2")
    assert (it["typeOfFirstFixedSurface"], it["scaleFactorOfFirstFixedSurface"]) == (109, 9)
    assert it["scaledValueOfFirstFixedSurface"] in (-2000, stored[2]) and mean_of(it.field()) == 2


@pytest.mark.parametrize("through", ["grib1", "nc"])
def test_a_surface_field_of_edition_1_keeps_its_parameter(run, through):
    numbers = [165, 167, 168, 134, 151]
    keys = {"typeOfLevel": "surface", "level": 0}
    write_grib("in.grib", [message(scalar(1), 1, paramId=number, **keys) for number in numbers])
    run(f"sagitta regrid in.grib mid.{through} --grid O4")
    assert not run(f"sagitta regrid mid.{through} out.grib2 --grid F3").stderr
    assert [it["paramId"] for it in messages("out.grib2")] == numbers


def test_layers_keep_both_their_bounds(run):
    layers = {1: (0, 0.07), 2: (0.07, 0.28), 3: (0.28, 1)}
    # Setting a type resets the values, so both types come first.
    types = {"typeOfFirstFixedSurface": 106, "typeOfSecondFixedSurface": 106}
    write_grib(
        "in.grib",
        [
            message(
                scalar(mean), **types | surface_keys(106, top) | surface_keys(106, bottom, "Second")
            )
            for mean, (top, bottom) in layers.items()
        ],
    )
    assert "0.07 to 0.28 m" in run("sagitta info in.grib").stdout
    run("sagitta analyze in.grib mid.nc")
    file = dataset("mid.nc")
    (depth,) = (it for it in file.coords.values() if "bounds" in it.attrs)
    assert_near(file[depth.attrs["bounds"]].values, list(layers.values()), EXACT)
    run("sagitta synthesize mid.nc out.grib2")
    for mean, it in by_mean("out.grib2").items():
        for which, bound in zip(("First", "Second"), layers[mean], strict=True):
            key = f"Of{which}FixedSurface"
            assert it[f"type{key}"] == 106
            assert it[f"scaledValue{key}"] / 10 ** it[f"scaleFactor{key}"] == bound


HALF_A, HALF_B = np.array([[0, 6000, 18000, 8000, 0], [0, 0, 0.125, 0.625, 1]])
FULL_A, FULL_B = ((half[1:] + half[:-1]) / 2 for half in (HALF_A, HALF_B))
ETA = FULL_A / 1e5 + FULL_B
HYBRID = {"standard_name": "atmosphere_hybrid_sigma_pressure_coordinate", "positive": "down"}


def bounds_of(half):
    return np.c_[half[:-1], half[1:]]


HYBRID_FORMS = {
    "cdo": {
        "lev": axis(
            [1.0, 2, 3, 4],
            standard_name="hybrid_sigma_pressure",
            formula_terms="ap: hyam b: hybm ps: ps",
        ),
        "hyai": variable("nhyi", HALF_A, units="Pa"),
        "hybi": variable("nhyi", HALF_B),
        "hyam": variable("nhym", FULL_A, units="Pa"),
        "hybm": variable("nhym", FULL_B),
    },
    "cesm": {
        "lev": axis(
            1000 * ETA, units="hPa", formula_terms="a: hyam b: hybm p0: P0 ps: ps", **HYBRID
        ),
        "ilev": axis(
            HALF_A / 100 + 1000 * HALF_B,
            units="hPa",
            formula_terms="a: hyai b: hybi p0: P0 ps: ps",
            **HYBRID,
        ),
        "hyai": variable("ilev", HALF_A / 1e5),
        "hybi": variable("ilev", HALF_B),
        "hyam": variable("lev", FULL_A / 1e5),
        "hybm": variable("lev", FULL_B),
        "P0": variable("", 1e5, units="Pa"),
    },
    # CMIP's levels run upwards.
    "cmip": {
        "lev": axis(
            ETA[::-1], units="1", formula_terms="ap: ap b: b ps: ps", bounds="lev_bnds", **HYBRID
        ),
        "lev_bnds": variable(
            "lev bnds",
            bounds_of((HALF_A / 1e5 + HALF_B)[::-1]),
            formula_terms="ap: ap_bnds b: b_bnds ps: ps",
        ),
        "ap": variable("lev", FULL_A[::-1], units="Pa"),
        "b": variable("lev", FULL_B[::-1]),
        "ap_bnds": variable("lev bnds", bounds_of(HALF_A[::-1]), units="Pa"),
        "b_bnds": variable("lev bnds", bounds_of(HALF_B[::-1])),
    },
}
SIGMA = {
    "lev": axis(
        [0.1, 0.4, 0.8, 0.995],
        standard_name="atmosphere_sigma_coordinate",
        formula_terms="sigma: lev ps: ps ptop: top",
    ),
    "top": variable("", 500.0, units="Pa"),
}


def write_model_levels(coordinates, means=(1, 2, 3, 4)):
    ta = field(scalars(means), "lev", units="K", standard_name="air_temperature")
    write_netcdf("in.nc", ta=ta, ps=field(scalar(98000), units="Pa"), **coordinates)


@pytest.mark.parametrize("form", HYBRID_FORMS)
def test_hybrid_levels_reach_grib_with_their_coefficients(run, form):
    write_model_levels(HYBRID_FORMS[form], [4, 3, 2, 1] if form == "cmip" else [1, 2, 3, 4])
    run("sagitta analyze in.nc out.grib2")
    for number in (1, 2, 3, 4):
        found = by_mean("out.grib2")[number]
        assert grib_level(found) == ("hybrid", number)
        assert_same(found.array("pv"), np.r_[HALF_A, HALF_B])


def test_sigma_levels_are_not_taken_for_others_in_grib(run):
    write_model_levels(SIGMA)
    said = run("sagitta analyze in.nc out.grib2").stderr
    found = labels("out.grib2")[4].level
    assert found == ("sigma", 0.995) or (found is None and "lev" in said)


@pytest.mark.parametrize(
    "coordinates", [*HYBRID_FORMS.values(), SIGMA], ids=[*HYBRID_FORMS, "sigma"]
)
def test_netcdf_keeps_the_whole_formula_of_its_levels(run, coordinates):
    write_model_levels(coordinates)
    run("sagitta regrid in.nc out.nc --grid F3")
    before, after = dataset("in.nc"), dataset("out.nc")
    for name in coordinates:
        assert after[name].equals(before[name])
        assert before[name].attrs.items() <= after[name].attrs.items()


@pytest.mark.parametrize("edition", [1, 2])
def test_cdo_finds_pressures_from_our_hybrid_levels(run, edition):
    """The temperature is linear in the pressure, as is CDO's interpolation."""
    keys = {"typeOfLevel": "hybrid", "PVPresent": 1, "pv": np.r_[HALF_A, HALF_B]}
    means = 200 + (FULL_A + FULL_B * 96000) / 1000
    t = [
        message(spectral(scalar(mean, GAUSS)), edition, **keys, level=level)
        for level, mean in enumerate(means, 1)
    ]
    lnsp = spectral(np.log(96000) + 0 * scalar(0, GAUSS))
    write_grib("in.grib", [*t, message(lnsp, edition, paramId=152, **keys, level=1)])
    run("sagitta synthesize in.grib out.nc")
    assert_same(read_all("out.nc", "hyai hybi"), [HALF_A, HALF_B])
    run("cdo -s ml2pl,60000 out.nc pressure.nc")
    assert_near(read("pressure.nc", "t"), scalar(260, GAUSS), PACKED)


@pytest.mark.parametrize(("edition", "size"), [(1, 0), (2, 0)])
def test_members_make_a_dimension_whatever_size_the_ensemble_claims(run, edition, size):
    numbers = [0, 1, 2, 7, 40]
    write_grib(
        "in.grib",
        [
            message(
                scalar(n),
                edition,
                **member_keys(n, edition) | {"numberOfForecastsInEnsemble": size},
            )
            for n in numbers
        ],
    )
    run("sagitta analyze in.grib out.nc")
    assert dataset("out.nc")["t"].sizes["member"] == len(numbers)
    assert {mean: it.member for mean, it in labels("out.nc").items()} == {n: n for n in numbers}
