import numpy as np
import pytest
from comparison import assert_near
from numpy.polynomial import chebyshev, legendre

import sagitta


def test_defocus_and_coma_on_the_disk():
    plan = sagitta.DomainPlan("disk", 4)
    x, y, _ = plan.nodes()
    defocus, coma = sagitta.Zernike.from_noll(4), sagitta.Zernike.from_ansi(8)
    assert (defocus, coma, coma.noll(), defocus.ansi()) == ((2, 0), (3, 1), 8, 4)
    expected = np.zeros(plan.spectral_size)
    expected[[defocus.place(4), coma.place(4)]] = np.sqrt(np.pi / 3), np.sqrt(np.pi / 4) / 2
    square = x**2 + y**2
    assert_near(plan.analyze(2 * square - 1 + (3 * square - 2) * x), expected, 1e-15)


@pytest.mark.parametrize(
    "domain", ["disk", "triangle", "rectangle", "wedge", "square-boundary", "deltoid"]
)
def test_each_domain_holds_a_polynomial(domain):
    plan = sagitta.DomainPlan(domain, 6, weight=0.5, vertices=[(1, 0), (2, 1), (0, 1)])
    x, y, weights = plan.nodes()
    field = np.array([x**3 * y**2 - x, y**6])
    coefficients = plan.analyze(field)
    assert_near(plan.synthesize(coefficients), field, 2e-15)
    assert_near(plan.synthesize_adjoint(weights * field), coefficients, 6e-16)
    assert_near(plan.analyze_adjoint(coefficients), weights * field, 3e-15)


def test_the_series_on_the_triangle(rng):
    plan = sagitta.DomainPlan("triangle", 7, weight=(0.5, 0, -0.5), grid=(9, 10))
    coefficients = rng.standard_normal(plan.spectral_size)
    x, y, _ = plan.nodes()
    series = plan.to_series(coefficients)
    summed = chebyshev.chebval2d(2 * x - 1, 2 * y / (1 - x) - 1, series)
    assert_near(plan.synthesize(coefficients), summed, 4e-15)
    assert_near(plan.from_series(series), coefficients, 8e-16)
    other = rng.standard_normal(series.shape)
    assert_near(plan.to_series_adjoint(other) @ coefficients, np.vdot(other, series), 3e-16)
    assert_near(
        np.vdot(plan.from_series_adjoint(coefficients), other),
        coefficients @ plan.from_series(other),
        3e-16,
    )


def test_legendre_against_numpy(rng):
    rule = sagitta.gauss_jacobi((0, 0), 40)
    assert_near((rule.nodes, rule.weights), legendre.leggauss(40), 8e-15)
    c = rng.standard_normal(40)
    values = legendre.legval(rule.nodes, c * np.sqrt(np.arange(40) + 0.5))
    series = sagitta.jacobi_to_chebyshev((0, 0), 40) @ c
    assert_near(rule.synthesis @ c, values, 5e-14)
    assert_near(chebyshev.chebval(rule.nodes, series), values, 3e-14)
    assert_near(sagitta.chebyshev_to_jacobi((0, 0), 40) @ series, c, 1e-15)
    other = sagitta.gauss_jacobi((0.3, 1.5), 40)
    expected = other.analysis @ chebyshev.chebval(other.nodes, series)
    assert_near(sagitta.jacobi_conversion((0, 0), (0.3, 1.5), 40) @ c, expected, 2.5e-15)


@pytest.mark.parametrize("method", ["sweeps", "arrows"])
def test_a_weighted_connection_against_quadrature(method):
    connection = sagitta.weighted_connection((4.5, 2), (0.5, 0), 20, method)
    rule = sagitta.gauss_jacobi((2.5, 1), 30)
    at_nodes = [
        (rule.synthesis @ (sagitta.jacobi_conversion(weight, (2.5, 1), 30) @ np.eye(30, size)))
        for weight, size in (((0.5, 0), 23), ((4.5, 2), 20))
    ]
    expected = at_nodes[0].T * rule.weights @ at_nodes[1]
    assert_near(connection @ np.eye(20), expected, 4e-15)
    assert_near(connection.T.apply(np.eye(23)), expected, 4e-15)
    with pytest.raises(sagitta.Error, match="whole"):
        sagitta.weighted_connection((1, 0), (0, 0), 5)


def test_eigenpairs_against_numpy(rng):
    diagonal, beside = rng.standard_normal(50), rng.standard_normal(49)
    dense = np.diag(diagonal) + np.diag(beside, 1) + np.diag(beside, -1)
    values, vectors = sagitta.eigenpairs([diagonal, beside], [np.full(50, 2)])
    assert_near(values, np.linalg.eigvalsh(dense) / 2, 4e-15)
    assert_near(dense @ (vectors @ np.eye(50)), vectors @ np.diag(2 * values), 6e-16)
