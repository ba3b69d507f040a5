import numpy as np
import pytest
from comparison import assert_near, assert_same

import sagitta

RADIUS = 3.0
OMEGA = 0.7
OF_WIND = ["vo", "d", "psi", "chi", "u", "v", "urot", "vrot", "udiv", "vdiv", "absvo", "rws"]


def analytic(grid, a=RADIUS, omega=OMEGA):
    """Of psi = z + x y and chi = x + y z, with (x, y, z) on the unit sphere. The scalar is chi."""
    lat, lon = np.radians(grid.coordinates())
    x, y, z = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    east = np.array([-np.sin(lon), np.cos(lon), 0 * z])
    north = np.array([-z * np.cos(lon), -z * np.sin(lon), np.cos(lat)])

    def gradient(*in_space):
        vector = np.array(np.broadcast_arrays(*in_space))
        return np.array([(vector * east).sum(0), (vector * north).sum(0)]) / a

    f = {"psi": z + x * y, "chi": x + y * z}
    f["vo"], f["d"] = -(2 * z + 6 * x * y) / a**2, -(2 * x + 6 * y * z) / a**2
    f["vrot"], f["urot"] = gradient(y, x, 1)[0], -gradient(y, x, 1)[1]
    f["udiv"], f["vdiv"] = f["gradient"] = gradient(1, z, y)
    f["u"], f["v"] = f["urot"] + f["udiv"], f["vrot"] + f["vdiv"]
    f["absvo"] = f["vo"] + 2 * omega * z
    slope = gradient(-6 * y / a**2, -6 * x / a**2, 2 * omega - 2 / a**2)
    f["rws"] = -f["absvo"] * f["d"] - (f["gradient"] * slope).sum(0)
    f["laplacian"] = f["d"]
    return f


@pytest.fixture
def plan():
    return sagitta.SpherePlan("latlon:9x16", 4, radius=RADIUS)


@pytest.mark.parametrize("dtype, tolerance", [(np.float64, 5e-15), (np.float32, 3e-6)])
@pytest.mark.parametrize("grid", ["F4", "O5", "latlon:9x16", "centred:7x11"])
def test_every_diagnostic_is_the_analytic_one(grid, dtype, tolerance):
    plan = sagitta.SpherePlan(grid, 4, radius=RADIUS, dtype=dtype)
    f = analytic(plan.grid)
    got = plan.derive(list(f), u=f["u"], v=f["v"], scalar=f["chi"] + 1, omega=OMEGA)
    assert list(got) == list(f)
    assert {x.dtype for x in got.values()} == {np.dtype(dtype)}
    for name in f:
        assert_near(got[name], f[name], tolerance)


@pytest.mark.parametrize("dtype, tolerance", [(np.float64, 2e-15), (np.float32, 6e-7)])
def test_the_default_sphere_is_the_earth(dtype, tolerance):
    plan = sagitta.SpherePlan("latlon:9x16", 4, dtype=dtype)
    f = analytic(plan.grid, 6371229.0, 7.292115e-5 / 1e8)
    got = plan.derive("absvo,rws", u=1e8 * f["u"], v=1e8 * f["v"])
    assert_near(got["absvo"], 1e8 * f["absvo"], tolerance)
    assert_near(got["rws"], 1e16 * f["rws"], tolerance)


@pytest.mark.parametrize("convention", ["grib", "orthonormal"])
def test_inputs_are_values_or_coefficients(convention):
    plan = sagitta.SpherePlan("latlon:9x16", 4, radius=RADIUS, convention=convention)
    f = analytic(plan.grid)
    for form in np.asarray, plan.analyze:
        given = {"vorticity": form(f["vo"]), "divergence": f["d"], "scalar": form(f["chi"])}
        for name, got in plan.derive(list(f), **given, omega=OMEGA).items():
            assert_near(got, f[name], 2.6e-15)


@pytest.mark.parametrize("name", OF_WIND)
def test_a_diagnostic_has_the_same_bits_alone_and_needs_only_its_own_input(plan, name):
    f = analytic(plan.grid)
    given = {"vorticity": f["vo"], "divergence": f["d"]}
    among_all = plan.derive(OF_WIND, **given)[name]
    if name in ("vo", "psi", "urot", "vrot", "absvo"):
        del given["divergence"]
    if name in ("d", "chi", "udiv", "vdiv"):
        del given["vorticity"]
    assert_same(plan.derive(name, **given)[name], among_all)
    for missing in given:
        with pytest.raises(sagitta.Error, match=f"{name} needs the {missing}, or u and v"):
            plan.derive(name, **{**given, missing: None})


def test_leading_axes_are_fields(plan):
    f = analytic(plan.grid, omega=0)
    sizes = np.arange(1.0, 7.0).reshape(2, 3, 1, 1)
    given = {"u": sizes * f["u"], "v": sizes * f["v"], "scalar": sizes[1] * f["chi"]}
    got = plan.derive("rws, gradient,gradient_north,PSI,psi", **given, omega=0)
    assert_near(got["rws"], sizes**2 * f["rws"], 2.6e-15)
    assert_near(got["gradient"], sizes[1] * f["gradient"][:, None], 2e-15)
    assert_same(got["gradient_north"], got["gradient"][1])
    assert_same(got["PSI"], got["psi"])
    none = np.empty((0, 9, 16))
    assert plan.derive("rws", u=none, v=none)["rws"].shape == none.shape


def test_bad_requests_are_refused(plan):
    x = np.ones(plan.values_shape)
    for message, names, given in [
        ("cannot derive 'curl'.*psi.*gradient", "vo,curl", {"u": x, "v": x}),
        ("cannot derive ''", "", {"u": x, "v": x}),
        ("both u and v", "vo", {"u": x}),
        ("not as both", "vo", {"u": x, "v": x, "divergence": x}),
        ("laplacian needs a scalar", "laplacian", {"u": x, "v": x}),
        ("leading axes", "rws", {"vorticity": x, "divergence": [x, x]}),
        ("values have the shape", "laplacian", {"scalar": np.ones(plan.spectral_size)}),
        ("must be float64", "vo", {"u": x + 0j, "v": x}),
        ("masked", "laplacian", {"scalar": np.ma.masked_equal(x, 1)}),
        ("finite", "absvo", {"vorticity": x, "omega": np.nan}),
    ]:
        with pytest.raises(sagitta.Error, match=message):
            plan.derive(names, **given)
