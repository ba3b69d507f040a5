"""How a forecast at one place depends on the first state, with JAX and the barotropic equation.

python sensitivity.py picture.png
"""

import sys

import jax
import matplotlib.pyplot as plt
import numpy as np

import sagitta
from sagitta.jax import analyze, analyze_wind, synthesize, synthesize_wind

plan = sagitta.SpherePlan("F32", 42, dtype="float32")
lat, lon = plan.grid.coordinates()
coriolis = np.float32(2 * 7.292e-5 * np.sin(np.radians(lat)))
place = (np.abs(lat - 45) + np.abs(lon - 180)).argmin()
STEP = 1800  # seconds


def tendency(vorticity: jax.Array) -> jax.Array:
    u, v = synthesize_wind(plan, vorticity, 0 * vorticity)
    absolute = synthesize(plan, vorticity) + coriolis
    return -analyze_wind(plan, u * absolute, v * absolute)[1]


def step(x: jax.Array, _: None) -> tuple[jax.Array, None]:
    return x + STEP * tendency(x + STEP / 2 * tendency(x + STEP / 3 * tendency(x))), None


def forecast(values: jax.Array) -> jax.Array:
    """The stream function at the place after two days, from the vorticity on the grid."""
    vorticity = jax.lax.scan(step, analyze(plan, values), length=96)[0]
    stream = vorticity * plan.inverse_laplacian(np.ones(plan.spectral_size)).real
    return synthesize(plan, stream).ravel()[place]


jets = 30 * np.sin(np.radians(2 * lat)) ** 2 * np.cos(np.radians(lat))
start = plan.derive("vo", u=jets, v=0 * jets)["vo"]
gradient = jax.jit(jax.grad(forecast))(start)

change = np.float32(1e-5 * np.exp(-((lat - 40) ** 2 + (lon - 150) ** 2) / 100))
ends = jax.vmap(forecast)(np.stack([start + change, start - change]))
print(f"predicted change over actual {(gradient * change).sum() / ((ends[0] - ends[1]) / 2):.3f}")

figure, axes = plt.subplots(figsize=(7, 3.4), layout="constrained")
per_area = gradient / plan.grid.weights[:, None]
scaled = per_area / abs(per_area).max()
figure.colorbar(
    axes.contourf(lon, lat, scaled, np.linspace(-1, 1, 22), cmap="RdBu_r"), ticks=[-1, 0, 1]
)
axes.plot(lon.flat[place], lat.flat[place], "k*", markersize=12)
axes.set(title="Sensitivity of the stream function at the star\nto the vorticity two days before")
axes.set(xlabel="longitude", ylabel="latitude")
figure.savefig(sys.argv[1], dpi=90)
