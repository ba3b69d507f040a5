"""HEALPix, given rings, spins, highest orders, points, rotation and least squares, against ducc0
and healpy. Most bounds are set by the peers' own errors."""

import copy
import pickle

import ducc0
import healpy
import numpy as np
import pytest
from comparison import assert_near, assert_same

import sagitta
from sagitta import Grid, PointPlan, SpherePlan

RINGS = Grid.from_latitudes(
    [-33, 90, 12.5, -12.5, 70, 12.5, -90, 0], [7, 3, 40, 41, 1, 16, 2, 64], [0, 5, -20, 400] * 2
)
WINDOW = Grid.window(2.5, 40, 350, -10, 30)
GRIDS = {
    "ring": Grid("H6"),
    "nested": Grid("H8:nested"),
    "rings": RINGS,
    "window": WINDOW,
    "gauss": Grid("F12"),
}
each_precision = pytest.mark.parametrize("dtype", [np.float64, np.float32])
each_convention = pytest.mark.parametrize("convention", ["grib", "orthonormal"])


def bound(dtype, double, single):
    return double if dtype == np.float64 else single


def random_coefficients(rng, plan, *leading, lowest=0):
    n, m = plan.degrees_and_orders()
    real, imaginary = rng.standard_normal((2, *leading, len(n)))
    return (real + 1j * imaginary * (m > 0)) * (n >= lowest)


def in_ducc0(plan, x):
    m = plan.degrees_and_orders()[1]
    return np.multiply(x, 1 if plan.convention == "orthonormal" else (-1) ** m * np.sqrt(4 * np.pi))


def ducc_problem(plan, latitudes, longitudes):
    """Each point is a ring of its own, so nothing rests on how sagitta describes its rings."""
    count = np.size(latitudes)
    return {
        "theta": np.radians(90 - np.ravel(latitudes)),
        "phi0": np.radians(np.ravel(longitudes)),
        "nphi": np.ones(count, np.uintp),
        "ringstart": np.arange(count, dtype=np.uintp),
        "lmax": plan.truncation,
        "mmax": plan.max_order,
        "spin": plan.spin,
    }


def transforms(plan, name, suffix=""):
    """The plan's call for scalars or its spin, on an array whose first axis is as in ducc0."""
    call = getattr(plan, name + "_spin" * bool(plan.spin) + suffix)
    return lambda x: np.array(call(*x)) if plan.spin else call(x)


def inner_product(plan, x, y):
    return np.vdot(np.where(plan.degrees_and_orders()[1] > 0, 2, 1) * np.array(x), y).real


@pytest.mark.parametrize("name", ["H1", "H3", "H8", "H1:nested", "H8:nested"])
def test_healpix_has_healpys_pixels_and_transforms(rng, name):
    nside, is_nested = int(name[1]), name.endswith("nested")
    grid, pixels = Grid(name), np.arange(12 * nside**2)
    assert (grid.name, grid.shape, grid.is_nested) == (name, pixels.shape, is_nested)
    assert_near(grid.coordinates()[::-1], healpy.pix2ang(nside, pixels, is_nested, True), 4e-16)
    plan = SpherePlan(name, convention="orthonormal")
    assert (plan.truncation, grid.max_truncation) == (2 * nside, 3 * nside - 1)
    order = healpy.nest2ring(nside, pixels) if is_nested else pixels
    alm, noise = random_coefficients(rng, plan), rng.standard_normal(len(pixels))
    assert_near(plan.synthesize(alm), healpy.alm2map(alm, nside)[order], 5e-15)
    theirs = healpy.map2alm(noise, 2 * nside, iter=0)
    assert_near(plan.synthesize_adjoint(noise[order]) * 4 * np.pi / len(pixels), theirs, 1e-14)
    assert_near(plan.analyze(noise[order]), theirs, 1e-14)


@pytest.mark.parametrize("spin", [1, 2, 3])
def test_spins_are_healpys(rng, spin):
    plan = SpherePlan("H8", convention="orthonormal", spin=spin)
    e, b = random_coefficients(rng, plan, 2, lowest=spin)
    maps = healpy.alm2map_spin([e, b], 8, spin, 16)
    assert_near(plan.synthesize_spin(e, b), maps, 8e-15)
    theirs = np.array(healpy.map2alm_spin(maps, spin, 16))
    assert_near(plan.synthesize_spin_adjoint(*maps), theirs * 768 / (4 * np.pi), 6e-15)
    assert_near(plan.analyze_spin(*maps), theirs, 6e-15)


def test_given_rings_have_their_points():
    latitudes, longitudes = WINDOW.coordinates()
    assert_same(latitudes, np.arange(40, -11, -2.5)[:, None] + np.zeros(17))
    assert_same(longitudes, np.arange(350, 391, 2.5) + np.zeros((21, 1)))
    assert WINDOW.max_truncation == -1
    grid = Grid.from_latitudes([-5, 20], [2, 3], [10, 0], [0, 1.5])
    assert_same(grid.coordinates(), [[-5, -5, 20, 20, 20], [10, 190, 0, 1.5, 3]])
    assert_same([grid.first_longitudes, grid.steps], [[10, 0], [180, 1.5]])
    assert Grid.from_latitudes(latitudes[:, 0], 17, 350, 2.5) == WINDOW


def test_grids_are_values():
    grids = [*GRIDS.values(), Grid("H8"), Grid.from_rings([4, 6]), Grid.window(2.5, 40, 0, -10, 40)]
    assert len(set(grids)) == len(grids)
    for grid in grids:
        assert [each == grid for each in grids].count(True) == 1
        for same in pickle.loads(pickle.dumps(grid)), copy.deepcopy(grid):
            assert (same, hash(same)) == (grid, hash(grid))
            assert_same(same.coordinates(), grid.coordinates())
    assert repr(GRIDS["nested"]) == "Grid('H8:nested')"


@each_precision
@pytest.mark.parametrize(
    ("spin", "max_order"), [(0, None), (0, 0), (0, 6), (1, None), (2, 9), (3, 1), (19, None)]
)
@pytest.mark.parametrize("grid", GRIDS)
def test_synthesis_and_its_adjoint_agree_with_ducc0(rng, grid, spin, max_order, dtype):
    plan = SpherePlan(
        GRIDS[grid], 23, convention="orthonormal", spin=spin, max_order=max_order, dtype=dtype
    )
    problem = ducc_problem(plan, *plan.grid.coordinates())
    alm = random_coefficients(rng, plan, 2 if spin else 1)
    values = transforms(plan, "synthesize")(alm)
    assert (values.dtype, values.shape[1:]) == (dtype, plan.grid.shape)
    theirs = ducc0.sht.synthesis(alm=alm, **problem)
    assert_near(values.reshape(theirs.shape), theirs, bound(dtype, 3e-14, 9e-7))
    noise = rng.standard_normal(theirs.shape)
    theirs = ducc0.sht.adjoint_synthesis(map=noise, **problem)
    ours = transforms(plan, "synthesize", "_adjoint")(noise)
    assert_near(ours, theirs, bound(dtype, 4e-14, 9e-7))


@each_convention
@pytest.mark.parametrize(("spin", "max_order"), [(0, 4), (1, None), (2, None), (3, 7), (19, None)])
@pytest.mark.parametrize("grid", ["F12", "latlon:25x48", "centred:24x47"])
def test_analysis_recovers_what_ducc0_has_synthesized(rng, grid, spin, max_order, convention):
    plan = SpherePlan(grid, 23, convention=convention, spin=spin, max_order=max_order)
    x = random_coefficients(rng, plan, 2 if spin else 1, lowest=spin)
    problem = ducc_problem(plan, *plan.grid.coordinates())
    values = ducc0.sht.synthesis(alm=in_ducc0(plan, x), **problem)
    assert_near(transforms(plan, "analyze")(values), x, 9e-15)


@each_convention
@pytest.mark.parametrize("kind", ["", "_wind", "_spin"])
@pytest.mark.parametrize("name", ["synthesize", "analyze", "least_squares", "at points"])
def test_each_adjoint_is_one(rng, name, kind, convention):
    options = {"convention": convention, "spin": 2 * (kind == "_spin"), "radius": 3}
    if name == "at points":
        name, plan = "synthesize", PointPlan(*RINGS.coordinates(), 8, **options)
    else:
        plan = SpherePlan("H4:nested", **options)
    count = 2 if kind else 1
    x, f = random_coefficients(rng, plan, count), rng.standard_normal((count, *plan.values_shape))
    calls = [getattr(plan, name + kind + suffix) for suffix in ("", "_adjoint")]
    down, up = calls if name == "synthesize" else calls[::-1]
    values, coefficients = (
        np.array(result[:count] if isinstance(result, tuple) else [result])
        for result in (down(*x), up(*f))
    )
    scale = np.linalg.norm(values) * np.linalg.norm(f)
    assert abs(np.vdot(values, f) - inner_product(plan, x, coefficients)) < 1e-15 * scale


@each_precision
@each_convention
@pytest.mark.parametrize(("grid", "spin"), [("H16", 0), ("H16:nested", 0), ("H16", 2)])
def test_least_squares_recover_what_ducc0_has_synthesized(rng, grid, spin, convention, dtype):
    plan = SpherePlan(grid, convention=convention, spin=spin, dtype=dtype)
    x = random_coefficients(rng, plan, 2 if spin else 1, lowest=spin)
    problem = ducc_problem(plan, *plan.grid.coordinates())
    values = ducc0.sht.synthesis(alm=in_ducc0(plan, x), **problem)
    *found, fit = (plan.least_squares_spin if spin else plan.least_squares)(*values)
    assert_near(found, x, bound(dtype, 1.3e-14, 8e-7))
    assert fit.converged and 1 < fit.iterations < 30 and fit.residual < bound(dtype, 1.3e-14, 8e-7)


def test_least_squares_of_noise_are_ducc0s_and_each_field_has_its_fit(rng):
    plan = SpherePlan("H8", convention="orthonormal")
    values = rng.standard_normal((2, 2, *plan.values_shape))
    values[1, 0, 5] = np.nan
    values[1, 1] = plan.synthesize(random_coefficients(rng, plan))
    x, fit = plan.least_squares(values)
    rings = ducc0.healpix.Healpix_Base(8, "RING").sht_info()
    theirs, _, _, residual, _ = ducc0.sht.pseudo_analysis(
        map=values[0, :1], lmax=16, spin=0, maxiter=100, epsilon=1e-15, **rings
    )
    # ducc0 stops at a gradient of 1e-13.
    assert_near(x[0, :1], theirs, 9e-13)
    assert_near(fit.residual[0, 0], residual, 4e-16)
    assert fit.converged.tolist() == [[True, True], [False, True]] and fit.residual[1, 1] < 1e-14

    _, loose = plan.least_squares(values[0, 0], tolerance=1e-4)
    assert loose.converged and loose.iterations < fit.iterations[0, 0]
    _, cut = plan.least_squares(values[0, 0], iterations=2)
    assert (cut.iterations, cut.converged) == (2, False)
    assert plan.least_squares(values[:0])[1].residual.shape == (0, 2)


def test_least_squares_of_winds_on_uneven_rings(rng):
    latitudes = np.linspace(-88, 86, 30) + rng.uniform(-2, 2, 30)
    plan = SpherePlan(Grid.from_latitudes(latitudes, 48, rng.uniform(0, 9, 30)), 15, radius=1)
    n = plan.degrees_and_orders()[0]
    e, b = random_coefficients(rng, plan, 2, lowest=1)
    problem = ducc_problem(plan, *plan.grid.coordinates()) | {"spin": 1}
    south, east = ducc0.sht.synthesis(alm=in_ducc0(plan, [e, b]), **problem)
    *found, fit = plan.least_squares_wind(east, -south)
    assert_near(found, -np.sqrt(n * (n + 1)) * [b, e], 4e-15)
    assert fit.converged


def scattered(rng, *shape):
    """With both poles, and longitudes beyond a turn."""
    latitudes = np.degrees(np.arcsin(rng.uniform(-1, 1, shape)))
    latitudes.flat[:2] = 90, -90
    return latitudes, rng.uniform(-400, 400, shape)


@each_convention
@pytest.mark.parametrize(
    ("dtype", "tolerance", "limit"),
    [(np.float64, 0, 2e-13), (np.float64, 1e-7, 4e-8), (np.float32, 0, 8e-7)],
)
@pytest.mark.parametrize(("spin", "max_order"), [(0, None), (0, 5), (1, None), (2, 12), (7, None)])
def test_points_agree_with_ducc0(rng, spin, max_order, dtype, tolerance, limit, convention):
    latitudes, longitudes = scattered(rng, 20, 10)
    options = {"convention": convention, "dtype": dtype, "spin": spin, "max_order": max_order}
    plan = PointPlan(latitudes, longitudes, 30, tolerance=tolerance, **options)
    places = np.radians([90 - latitudes.ravel(), longitudes.ravel() % 360]).T
    problem = {"loc": places, "lmax": 30, "mmax": plan.max_order, "spin": spin, "epsilon": 3e-13}
    x = random_coefficients(rng, plan, 2 if spin else 1)
    theirs = ducc0.sht.synthesis_general(alm=in_ducc0(plan, x), **problem)
    values = transforms(plan, "synthesize")(x)
    assert values.dtype == dtype
    assert_near(values, theirs.reshape(-1, 20, 10), limit)
    noise = rng.standard_normal(theirs.shape)
    theirs = ducc0.sht.adjoint_synthesis_general(map=noise, **problem)
    assert_near(transforms(plan, "synthesize", "_adjoint")(noise), in_ducc0(plan, theirs), limit)


def test_winds_at_points_agree_with_ducc0(rng):
    places = scattered(rng, 100)
    plan = PointPlan(*places, 20, convention="orthonormal", radius=2)
    n = plan.degrees_and_orders()[0]
    e, b = random_coefficients(rng, plan, 2, lowest=1)
    problem = ducc_problem(plan, *places) | {"spin": 1}
    south, east = ducc0.sht.synthesis(alm=np.array([e, b]), **problem)
    assert_near(plan.synthesize_wind(*-np.sqrt(n * (n + 1)) / 2 * [b, e]), (east, -south), 5e-14)


def test_values_keep_the_shape_of_the_points():
    x = [[7, 1, -1j], [1, 0, 0]]
    assert_near(PointPlan(0, 90, 1).synthesize(x), [7 + np.sqrt(6), 1], 5e-16)
    assert_near(PointPlan(0, 90, 1).synthesize_adjoint(2), [2, 0, -1j * np.sqrt(6)], 5e-16)
    assert PointPlan([[0], [10]], [1, 2, 3], 1).synthesize(x).shape == (2, 2, 3)
    assert PointPlan([], [], 1).synthesize(x).shape == (2, 0)


@each_precision
@each_convention
@pytest.mark.parametrize("angles", [(20, 50, 110), (-200, -130, 7), (30, 0, 0), (0, 180, 0)])
def test_rotation_agrees_with_ducc0(rng, angles, convention, dtype):
    plan = SpherePlan("F2", 40, convention=convention, dtype=dtype)
    x = random_coefficients(rng, plan, 2)
    theirs = ducc0.sht.rotate_alm(in_ducc0(plan, x), 40, *np.radians(angles))
    assert_near(in_ducc0(plan, plan.rotate(x, *angles)), theirs, bound(dtype, 6e-15, 1.5e-7))


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda: Grid("H6:nested"), "power of two"),
        (lambda: Grid.window(1, 10, 0, 20, 5), "northern edge"),
        (lambda: Grid.from_latitudes([91], 4), "latitude"),
        (lambda: Grid.from_latitudes([1, 2], [4, 4, 4]), r"ring_points \(3,\)"),
        (lambda: Grid.from_latitudes([1], 4.5), "ring_points must be int64"),
        (lambda: Grid.from_latitudes([[1], [2]], [4, 4]), "one axis"),
        (lambda: SpherePlan(WINDOW), "give the plan a truncation"),
        (lambda: SpherePlan(WINDOW, 1).analyze(np.ones(WINDOW.shape)), "part of the sphere"),
        (lambda: SpherePlan("F1", max_order=-1), "max_order"),
        (lambda: SpherePlan("F1", spin=-1), "spin"),
        (lambda: SpherePlan("F1", spin=1).synthesize_wind([0] * 3, [0] * 3), "for spin 1"),
        (lambda: SpherePlan("F1", spin=1).derive("psi", vorticity=[0j] * 3), "for spin 1"),
        (lambda: SpherePlan("F1").analyze_spin([0] * 8, [0] * 8), "for scalars and winds"),
        (lambda: SpherePlan("F1", max_order=0).rotate([0, 0], 1, 2, 3), "order"),
        (lambda: SpherePlan("F1").rotate([0] * 3, 1, np.nan, 3), "finite"),
        (lambda: SpherePlan("H1").least_squares([0] * 12, tolerance=-1), "tolerance"),
        (lambda: PointPlan([0, np.nan], 0, 1), "latitude"),
        (lambda: PointPlan([0, 1], [0, 1, 2], 1), r"longitudes \(3,\)"),
        (lambda: PointPlan(np.ma.masked_equal([0, 1], 1), 0, 1), "1 of the latitudes"),
    ],
)
def test_mistakes_are_named(mistake, cause):
    with pytest.raises(sagitta.Error, match=cause):
        mistake()
