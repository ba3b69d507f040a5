import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ducc0
import numpy as np
import pytest
from comparison import assert_near, assert_same

import sagitta

GEOMETRIES = {"F24": "GL", "latlon:49x96": "CC", "centred:48x95": "F1"}


def random_coefficients(rng, plan, *leading):
    x = rng.standard_normal((*leading, plan.spectral_size, 2)) @ [1, 1j]
    x.imag[..., : plan.truncation + 1] = 0
    return x


def ducc_options(plan, spin):
    return {"spin": spin, "lmax": plan.truncation, "geometry": GEOMETRIES[plan.grid.name]}


def ducc_synthesis(plan, alm, spin=0):
    rings, points = plan.values_shape
    return ducc0.sht.synthesis_2d(alm=alm, ntheta=rings, nphi=points, **ducc_options(plan, spin))


@pytest.mark.parametrize("route", ["dyadic", "direct"])
@pytest.mark.parametrize("grid", GEOMETRIES)
def test_scalars_agree_with_ducc0(rng, grid, route):
    plan = sagitta.SpherePlan(grid, 47, convention="orthonormal", route=route, block=8)
    alm = random_coefficients(rng, plan, 1)
    values = ducc_synthesis(plan, alm)
    assert_near(plan.synthesize(alm), values, 4e-14)
    assert_near(plan.analyze(values), alm, 3e-14)
    noise = rng.standard_normal(values.shape)
    theirs = ducc0.sht.adjoint_synthesis_2d(map=noise, **ducc_options(plan, 0))
    assert_near(plan.synthesize_adjoint(noise), theirs, 6e-14)
    if grid == "F24":
        assert_near(
            plan.power_spectra(alm).sum(), plan.grid.weights @ np.mean(values[0] ** 2, -1), 1e-15
        )


@pytest.mark.parametrize("grid", GEOMETRIES)
def test_winds_and_gradients_agree_with_ducc0(rng, grid):
    plan = sagitta.SpherePlan(grid, 46, convention="orthonormal", radius=2)
    n, _ = plan.degrees_and_orders()
    e, b = random_coefficients(rng, plan, 2) * (n > 0)
    south, east = ducc_synthesis(plan, np.array([e, b]), spin=1)
    root = np.sqrt(n * (n + 1)) / 2
    assert_near(plan.synthesize_wind(-root * b, -root * e), (east, -south), 6e-14)
    assert_near(plan.analyze_wind(east, -south), (-root * b, -root * e), 3e-14)
    south, east = ducc_synthesis(plan, np.array([root * e, 0 * e]), spin=1)
    assert_near(plan.gradient(e), (east, -south), 1e-13)


def test_a_reduced_grid_agrees_with_ducc0_in_both_precisions(rng):
    grid = sagitta.Grid("O24")
    for dtype, tolerance in ((np.float64, 5e-15), (np.float32, 7e-7)):
        plan = sagitta.SpherePlan(grid, convention="orthonormal", dtype=dtype)
        alm = random_coefficients(rng, plan, 1)
        points = grid.ring_points.astype(np.uint64)
        theirs = ducc0.sht.synthesis(
            alm=alm,
            theta=np.radians(90 - grid.latitudes),
            nphi=points,
            phi0=np.zeros(48),
            ringstart=np.cumsum(points) - points,
            lmax=23,
            spin=0,
        )
        assert plan.synthesize(alm).dtype == dtype
        assert_near(plan.synthesize(alm), theirs, tolerance)


def test_the_default_convention_is_gribs():
    plan = sagitta.SpherePlan("latlon:5x8", 1, radius=1)
    lat, lon = np.radians(plan.grid.coordinates())
    field = 7 + np.sqrt(3) * np.sin(lat) + np.sqrt(6) * np.cos(lat) * np.sin(lon)
    x = plan.analyze(field)
    assert_near(x, [7, 1, -1j], 3e-16)
    assert_near(plan.power_spectra(x), [49, 3], 7e-16)
    assert_near(plan.laplacian(x), [0, -2, 2j], 5e-16)
    assert_near(plan.inverse_laplacian(x), [0, -0.5, 0.5j], 5e-16)
    assert_near(plan.solve_helmholtz(2, x), [7, 0.2, -0.2j], 3e-16)
    assert_near(plan.filter([2, 3], x), [14, 3, -3j], 3e-16)


@pytest.mark.parametrize("convention", ["grib", "orthonormal"])
def test_the_adjoint_of_analysis(rng, convention):
    plan = sagitta.SpherePlan("centred:12x25", convention=convention)
    x, f = random_coefficients(rng, plan), rng.standard_normal(plan.values_shape)
    doubled = np.where(plan.degrees_and_orders()[1] > 0, 2, 1)
    assert_near(
        np.vdot(plan.analyze_adjoint(x), f), np.vdot(doubled * x, plan.analyze(f)).real, 3e-15
    )


def test_any_array_gives_the_same_result(rng):
    plan = sagitta.SpherePlan("F4")
    values = rng.integers(100, size=(2, 3, 8, 16)).astype(float)
    expected = plan.analyze(values)
    assert expected.shape == (2, 3, 36)
    frozen = values.copy()
    frozen.flags.writeable = False
    unaligned = np.frombuffer(b"." + values.tobytes(), offset=1).reshape(values.shape)
    for same in (
        values.tolist(),
        values.astype(int),
        values.astype(">f4"),
        np.asfortranarray(values),
        values[::-1, ::-1, ::-1, ::-1].copy()[::-1, ::-1, ::-1, ::-1],
        np.repeat(values, 2, axis=-1)[..., ::2],
        values.reshape(2, 3, -1),
        np.ma.array(values),
        frozen,
        unaligned,
    ):
        assert_same(plan.analyze(same), expected)
    for out in (np.empty((2, 3, 72), complex)[..., ::2], np.empty((2, 3, 36), complex, order="F")):
        assert plan.analyze(values, out=out) is out
        assert_same(out, expected)
    assert plan.analyze(values[:0]).shape == (0, 3, 36)


def test_arrays_of_the_right_type_are_not_copied():
    plan = sagitta.SpherePlan("F64")
    values, x = np.ones((2, *plan.values_shape)), np.zeros((plan.spectral_size, 2), complex).T
    tracemalloc.start()
    plan.synthesize(plan.analyze(values, out=x), out=values)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 10
    assert_near(x[:, 0], [1, 1], 3e-16)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda _: sagitta.Grid("X3"), "unknown grid"),
        (lambda _: sagitta.SpherePlan("F4", -1), "truncation"),
        (lambda _: sagitta.SpherePlan("F4", convention="4pi"), "convention"),
        (lambda _: sagitta.SpherePlan("F4", route="short"), "route must be one of"),
        (lambda _: sagitta.SpherePlan("F4", 8).analyze(np.ones((8, 16))), "highest truncation"),
        (lambda plan: plan.analyze(np.ones((16, 8))), r"shape \(16, 8\)"),
        (lambda plan: plan.analyze(1.0), r"shape \(\)"),
        (lambda plan: plan.analyze(np.ones((8, 16), complex)), "not complex128"),
        (lambda plan: plan.analyze(np.ma.masked_equal(np.eye(8, 16), 1)), "8 of the values"),
        (lambda plan: plan.analyze(np.ones(128), out=np.empty(36)), "out must be"),
        (lambda plan: plan.analyze_wind(np.ones((2, 128)), np.ones(128)), "leading axes"),
        (lambda plan: plan.filter([1], np.ones(36)), "factors"),
    ],
)
def test_mistakes_are_named(mistake, cause):
    with pytest.raises(sagitta.Error, match=cause):
        mistake(sagitta.SpherePlan("F4"))


def test_threads_may_make_and_share_plans(rng):
    shared = sagitta.SpherePlan("F32", threads=1)
    x = random_coefficients(rng, shared, 8)

    def work(row):
        return shared.synthesize(row), sagitta.SpherePlan("F32", threads=1).synthesize(row)

    with ThreadPoolExecutor(4) as pool:
        for row, results in zip(x, pool.map(work, x), strict=True):
            assert_same(results, [shared.synthesize(row)] * 2)


def test_a_transform_releases_the_gil():
    """The interpreter never switches threads by itself here, so only a release lets one in."""
    plan = sagitta.SpherePlan("F128", threads=1)
    x, out = np.ones((8, plan.spectral_size), complex), np.empty((8, *plan.values_shape))
    go, seen = threading.Event(), []
    other = threading.Thread(target=lambda: seen.append(go.wait()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(50):
            if not seen:
                plan.synthesize(x, out=out)
        assert seen
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("ranks", [1, 3])
def test_an_mpi4py_communicator(run, ranks):
    run(f"mpirun {ranks} {sys.executable} -m mpi4py {Path(__file__).with_name('on_ranks.py')}")


def test_a_plan_without_comm_starts_no_mpi(run):
    """Under srun without PMIx, Open MPI 4 would end the interpreter."""
    Path("task.py").write_text("""
import mpi4py, numpy, pytest, sagitta
plan = sagitta.SpherePlan("F4")
assert abs(plan.analyze(numpy.ones(plan.values_shape))[0] - 1) < 1e-15
mpi4py.rc.initialize = False
from mpi4py import MPI
assert not MPI.Is_initialized()
with pytest.raises(sagitta.Error, match="not initialised"):
    sagitta.SpherePlan("F4", comm=MPI.COMM_WORLD)
""")
    step = "SLURM_JOBID=1 SLURM_NODELIST=localhost SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4"
    run(f"env {step} {sys.executable} task.py")


@pytest.mark.parametrize(
    ("actual", "expected"),
    [
        ([1, np.nan], [1, np.nan]),
        ([1, np.nan], [1, 2]),
        ([1, 2], [1, np.inf]),
        (np.ma.masked_equal([1, 2], 2), [1, 2]),
        ([], []),
        ([1, 1], 1),
        ([1 + 1e-9], [1]),
    ],
)
def test_the_comparison_fails(actual, expected):
    with pytest.raises(AssertionError):
        assert_near(actual, expected, 1e-10)
    with pytest.raises(AssertionError):
        assert_same(actual, expected)


def test_the_comparison_is_relative():
    assert_near([100, 1], [100, 0], 0.01)
