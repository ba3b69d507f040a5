"""Importing this module gives xarray's arrays and data sets the attribute `sagitta`.

>>> import sagitta.xarray
>>> smooth = data.sagitta.truncate(21)
>>> stream_function = data.sagitta.derive("psi").psi
"""

from collections.abc import Hashable, Sequence
from typing import Generic, Literal, TypeVar

from ._core import Error
from ._grid import Grid

try:
    import xarray as xr
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("sagitta.xarray needs xarray: pip install xarray") from error

from ._datasets import Conversion

__all__ = ["Accessor"]

Data = TypeVar("Data", xr.DataArray, xr.Dataset)
Target = Grid | str | xr.DataArray | xr.Dataset
Pair = tuple[Hashable, Hashable]


class Accessor(Generic[Data]):
    """Spherical harmonic transforms of an array, or of each field of a data set.

    The grid is found from the coordinates. Other dimensions, coordinates and variables stay as they
    are, and Dask's arrays stay lazy. Coefficients are complex, in the convention "grib", and lie
    along a dimension with the coordinates `degree` and `order`. The methods share these arguments:

        truncation      by default the highest that the grid gives, and on HEALPix 2 nside
        grid            a Grid, its name, or an array or data set whose coordinates to take
        wind            True, or the names of a pair: these fields of a data set are a vector
        least_squares   analysis goes on to the least-squares answer, as HEALPix needs
        radius          in metres; by default what the data state, or else 6371229
    """

    def __init__(self, data: Data) -> None:
        self._data: Data = data

    def analyze(
        self,
        truncation: int | None = None,
        *,
        wind: bool | Pair = False,
        least_squares: bool = False,
        radius: float | None = None,
    ) -> Data:
        """The coefficients, which remember their grid. A wind gives those of `vo` and `d`."""
        conversion = Conversion(self._data, truncation, wind, least_squares, radius)
        return self._like_data(conversion.analyze())

    def synthesize(
        self, grid: Target | None = None, *, wind: bool | Pair = False, radius: float | None = None
    ) -> Data:
        """The values of coefficients, by default on the grid that they came from, or on F<T+1>.

        A wind's vorticity and divergence give `u` and `v`.
        """
        return self._like_data(Conversion(self._data, None, wind, False, radius).synthesize(grid))

    def truncate(
        self, truncation: int, *, wind: bool | Pair = False, least_squares: bool = False
    ) -> Data:
        """Smooths values on their own grid, and cuts or pads coefficients."""
        return self._like_data(Conversion(self._data, truncation, wind, least_squares).truncate())

    def regrid(
        self,
        grid: Target,
        truncation: int | None = None,
        *,
        wind: bool | Pair = False,
        least_squares: bool = False,
    ) -> Data:
        """The values on another grid, by default at the highest truncation that both can hold."""
        return self._like_data(Conversion(self._data, truncation, wind, least_squares).regrid(grid))

    def spectrum(
        self,
        truncation: int | None = None,
        *,
        wind: bool | Pair = False,
        least_squares: bool = False,
        radius: float | None = None,
    ) -> Data:
        """Each `degree`'s part of the mean square.

        A wind gives `ke`, the mean of (u^2 + v^2) / 2, and `ke_rotational` and `ke_divergent`.
        """
        conversion = Conversion(self._data, truncation, wind, least_squares, radius)
        return self._like_data(conversion.spectrum())

    def derive(
        self,
        names: str | Sequence[str],
        truncation: int | None = None,
        *,
        grid: Target | None = None,
        wind: Literal[True] | Pair = True,
        least_squares: bool = False,
        radius: float | None = None,
        omega: float = 7.292115e-5,
    ) -> xr.Dataset:
        """The diagnostics of `SpherePlan.derive`, like "psi,chi", by default on the same grid."""
        listed = [name.strip() for name in (names.split(",") if isinstance(names, str) else names)]
        if not listed:
            raise Error("derive needs the name of a diagnostic")
        conversion = Conversion(self._data, truncation, wind, least_squares, radius)
        return conversion.derive(listed, grid, omega)

    def _like_data(self, result: xr.Dataset) -> Data:
        if isinstance(self._data, xr.Dataset):
            return result
        array = result[next(iter(result.data_vars))]
        array.name = self._data.name
        return array


xr.register_dataarray_accessor("sagitta")(Accessor)  # type: ignore[no-untyped-call]
xr.register_dataset_accessor("sagitta")(Accessor)  # type: ignore[no-untyped-call]
