"""The velocity potential and the divergent wind of July at 200 hPa, with xarray.

python monsoon.py uwnd.nc vwnd.nc picture.png
"""

import sys

import matplotlib.pyplot as plt
import xarray as xr

import sagitta.xarray  # noqa: F401

*files, picture = sys.argv[1:]
winds = xr.open_mfdataset(files, compat="override")  # lazily, in any order of points
july = winds.sel(time=winds.time.dt.month == 7).mean("time")

chi = july.sagitta.derive("chi", 21, grid="latlon:181x360").chi
outflow = july.sagitta.derive("udiv,vdiv", 21, grid="centred:18x36")
print(f"chi spans {float(chi.max() - chi.min()):.4g} {chi.units}")

figure, axes = plt.subplots(figsize=(8, 3.6), layout="constrained")
chi.plot.contourf(ax=axes, levels=15)
x, y = reversed(chi.dims)
arrows = outflow.plot.quiver(x=x, y=y, u="udiv", v="vdiv", ax=axes, add_guide=False)
axes.quiverkey(arrows, 0.93, 1.04, 5, "5 m/s", labelpos="W")
axes.set(title="July at 200 hPa, T21")
figure.savefig(picture, dpi=90)
