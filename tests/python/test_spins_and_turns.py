"""The command's spins, highest order, rotation and adjoints, and its measurements of them."""

import csv
import io
import json
from pathlib import Path

import ducc0
import healpy
import numpy as np
import pytest
from comparison import assert_near, assert_same
from made_files import dataset, field, read_all, write_netcdf
from reports import notice, refusal
from series import (
    degrees_and_orders,
    inner_product,
    orthonormal,
    random_series,
    run_on_ranks_too,
    values_at,
)

T = 8
POINTS = "lat,lon\n90,10\n-33,200\n5,-7\n61,77\n"


@pytest.mark.parametrize("spin", [1, 2, 3])
def test_a_spin_is_that_of_healpy(run, rng, spin):
    series = random_series(rng, T, 4, lowest=spin)
    np.save("in.npy", series)
    run_on_ranks_too(run, f"synthesize in.npy OUT --grid H4 --spin {spin}", "out.npy")
    pairs = orthonormal(series).reshape(2, 2, -1)
    exact = np.concatenate([healpy.alm2map_spin(list(pair), 4, spin, T) for pair in pairs])
    assert_near(np.load("out.npy"), exact, 1e-14)
    run(f"sagitta analyze out.npy back.npy --grid H4 --spin {spin} --iterate")
    assert_near(np.load("back.npy"), series, 1e-13)
    Path("points.csv").write_text(POINTS)
    run(f"sagitta synthesize in.npy out.npy --points points.csv --spin {spin}")
    lat, lon = np.loadtxt("points.csv", delimiter=",", skiprows=1).T
    assert_near(np.load("out.npy"), values_at(series, lat, lon, spin), 2e-12)


def test_named_pairs_go_beside_scalars(run, rng):
    t, e, b = series = random_series(rng, T, 3, lowest=2)
    write_netcdf("in.nc", None, curl=field(b, units="K"), T=field(t), grad=field(e, units="K"))
    assert "--spin-names" in refusal(run, "sagitta synthesize in.nc out.nc --spin 2")
    run("sagitta synthesize in.nc out.nc --spin 2 --spin-names grad,curl")
    file = dataset("out.nc")
    lat, lon = file.lat.values[:, None], file.lon.values
    assert_near([file.Q, file.U], values_at(series[1:], lat, lon, 2), 2e-12)
    assert file.U.units == "K"
    run("sagitta analyze out.nc back.nc --spin 2 --truncation 8")
    assert_near(read_all("back.nc", "T E B"), series, 1e-14)
    rows = list(csv.DictReader(io.StringIO(run("sagitta spectrum out.nc --spin 2").stdout)))
    for name, part in {"E": e, "B": b}.items():
        power = sum(float(row["power"]) for row in rows if row["name"] == name)
        assert_near(power, inner_product(part, part), 1e-13)
    for options, cause in {
        "--spin 2 --select Q": "has no partner",
        "--spin 18": "no degrees up to T17",
        "--spin 2 --wind": "give one",
    }.items():
        assert cause in refusal(run, f"sagitta analyze out.nc a.nc {options}")


@pytest.mark.parametrize("most", [0, 3, 20])
def test_orders_above_the_highest_are_left_out(run, rng, most):
    series = random_series(rng, T, 2)
    np.save("in.npy", series)
    kept = series * (degrees_and_orders(T)[1] <= most)
    run_on_ranks_too(run, f"synthesize in.npy OUT --grid 30.0 --max-order {most}", "out.npy")
    lat, lon = np.linspace(90, -90, 7)[:, None], np.arange(12) * 30
    assert_near(np.load("out.npy"), values_at(kept, lat, lon), 2e-12)
    run("sagitta synthesize in.npy all.nc")
    run_on_ranks_too(run, f"analyze all.nc OUT --truncation 8 --max-order {most}", "back.npy")
    assert_near(np.load("back.npy"), kept, 1e-14)
    run_on_ranks_too(run, f"regrid in.npy OUT --max-order {most} --truncation 10", "wide.npy")
    assert_same(np.load("wide.npy")[:, degrees_and_orders(10)[0] <= T], kept)
    rows = csv.DictReader(io.StringIO(run(f"sagitta spectrum in.npy --max-order {most}").stdout))
    assert_near(sum(float(row["power"]) for row in rows), inner_product(kept, kept), 1e-13)


def test_few_orders_need_only_short_rings(run, rng):
    series = random_series(rng, T) * (degrees_and_orders(T)[1] <= 2)
    np.save("in.npy", series)
    run("sagitta synthesize in.npy out.nc --grid gauss:9x5")
    run("sagitta analyze out.nc back.npy --truncation 8 --max-order 2")
    assert_near(np.load("back.npy"), series, 1e-14)


def test_rotation_is_that_of_ducc(run, rng):
    def turned(series):
        angles = np.radians([-20, 47.5, 200])
        return [ducc0.sht.rotate_alm(alm, T, *angles) for alm in orthonormal(series)]

    series = random_series(rng, T, 2)
    write_netcdf("in.nc", None, t=field(series[0], units="K"), u=field(series[1]))
    done = run_on_ranks_too(run, "rotate in.nc OUT --euler -20,47.5,200", "out.nc")
    assert "turned as scalars" in notice(done) and dataset("out.nc").t.units == "K"
    assert_near(orthonormal(read_all("out.nc", "t u")), turned(series), 1e-14)
    run("sagitta rotate in.nc out.npy --euler -20,47.5,200 --max-order 2")
    kept = series * (degrees_and_orders(T)[1] <= 2)
    assert_near(orthonormal(np.load("out.npy")), turned(kept), 1e-14)
    assert "takes PSI,THETA,PHI" in refusal(run, "sagitta rotate in.nc a.nc --euler 1,2")


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("synthesize", "--grid H2 --nested --spin 2 --max-order 5"),
        ("synthesize", "--grid 5 --area 10/-20/-5/0 --wind --pole 30,40"),
        ("synthesize", "--points points.csv"),
        ("synthesize", "--points points.csv --spin 3"),
        ("synthesize", "--points points.csv --wind"),
        ("analyze", "--grid global_18 --wind"),
        ("analyze", "--grid H4 --nested --spin 2"),
        ("analyze", "--grid H4 --iterate"),
    ],
)
def test_adjoints_keep_the_inner_product(run, rng, command, options):
    Path("points.csv").write_text(POINTS)
    series = random_series(rng, T, 2)
    np.save("x.npy", series)
    there, back = ("", "--adjoint") if command == "synthesize" else ("--adjoint", "")
    options += f" --truncation {T}"
    run_on_ranks_too(run, f"{command} x.npy OUT {options} {there}", "ax.npy")
    image = np.load("ax.npy")
    values = rng.standard_normal(image.shape)
    np.save("y.npy", values)
    run_on_ranks_too(run, f"{command} y.npy OUT {options} {back}", "ay.npy")
    difference = np.sum(image * values) - inner_product(series, np.load("ay.npy"))
    assert abs(difference) < 1e-14 * np.linalg.norm(image) * np.linalg.norm(values)


def test_an_adjoint_claims_no_units(run, rng):
    write_netcdf("in.nc", None, t=field(random_series(rng, T)[0], units="K"))
    run("sagitta analyze in.nc out.nc --adjoint")
    assert "units" not in dataset("out.nc").t.attrs
    assert "--adjoint takes values" in refusal(run, "sagitta synthesize in.nc a.nc --adjoint")
    assert "GRIB has no" in refusal(run, "sagitta analyze in.nc out.grib --adjoint")


@pytest.mark.parametrize(
    ("options", "check"),
    [
        ("--grid H16 --nested", "wind least squares"),
        ("--grid H11 --spin 2 --max-order 20", "spin analysis"),
        ("--grid 0.7 --area 90/-30/61/-10 --spin 1", "spin adjoint"),
        ("--rings rings.csv --max-order 9", "wind analysis"),
        ("--grid F16 --spin 5", "spin round trip"),
        ("--grid latlon:33x64 --spin 2 --precision single", "spin polar analysis"),
        ("--grid O32 --max-order 7", "wind round trip"),
    ],
)
def test_verify_bench_and_plan_take_it_all(run, options, check):
    rings = "".join(f"{88 - 5 * i},{63 + i},{7 * i}\n" for i in range(36))
    Path("rings.csv").write_text("lat,points,lon\n" + rings)
    options += " --truncation 31"
    lines = run(f"mpirun 2 sagitta verify {options}").stdout.splitlines()
    assert any(line.startswith(check) and line.endswith("ok") for line in lines)
    assert run(f"sagitta plan {options} --ranks 4").stdout
    report = json.loads(run(f"sagitta bench {options} --json --repeat 1").stdout)
    if "--area" in options:
        assert (report["analysis"], report["roundtrip_error"]) == ("adjoint", None)
    else:
        assert report["roundtrip_error"] < (1e-6 if "round" in check or "polar" in check else 0.2)


def test_bench_times_least_squares_and_counts_fewer_orders(run):
    def bench(options):
        return json.loads(run(f"sagitta bench --truncation 64 --grid H32 --json {options}").stdout)

    whole, few = bench("--iterate"), bench("--max-order 3")
    assert whole["roundtrip_error"] < 1e-13 and whole["iterations"] > 1
    assert few["max_order"] == 3 and sum(few["flops"].values()) < sum(whole["flops"].values())
