"""Comparisons of arrays. NumPy's own pass if both hold NaN, are masked or are empty, and
assert_allclose adds a relative tolerance of 1e-7 to the one that it is given."""

import numpy as np


def relative_difference(actual, expected):
    """The largest difference, over the largest expected magnitude unless that is 0."""
    assert not np.ma.is_masked(actual) and not np.ma.is_masked(expected)
    actual, expected = np.asarray(actual), np.asarray(expected)
    assert actual.shape == expected.shape and actual.size > 0, (actual.shape, expected.shape)
    assert np.isfinite(actual).all() and np.isfinite(expected).all()
    return np.abs(actual - expected).max() / (np.abs(expected).max() or 1)


def assert_near(actual, expected, tolerance):
    difference = relative_difference(actual, expected)
    assert difference <= tolerance, f"{difference:.2e} exceeds {tolerance}"


def assert_same(actual, expected, what=""):
    assert relative_difference(actual, expected) == 0, what
