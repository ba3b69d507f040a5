"""Fast spherical harmonic transforms, and their kin on the disk, the triangle and the interval.

>>> plan = sagitta.SpherePlan("F64", 127)
>>> coefficients = plan.analyze(values)  # from (..., 128, 256) to (..., 8256)
>>> values = plan.synthesize(coefficients)
"""

from . import _core
from ._core import Error
from ._domains import DomainPlan, Zernike
from ._grid import Grid
from ._interval import (
    GaussJacobi,
    LinearMap,
    chebyshev_to_jacobi,
    eigenpairs,
    gauss_jacobi,
    jacobi_conversion,
    jacobi_to_chebyshev,
    weighted_connection,
)
from ._points import PointPlan
from ._sphere import Fit, SpherePlan

__all__ = [
    "DomainPlan",
    "Error",
    "Fit",
    "GaussJacobi",
    "Grid",
    "LinearMap",
    "PointPlan",
    "SpherePlan",
    "Zernike",
    "chebyshev_to_jacobi",
    "eigenpairs",
    "gauss_jacobi",
    "jacobi_conversion",
    "jacobi_to_chebyshev",
    "weighted_connection",
]
__version__: str = _core.version

Error.__module__ = __name__
