"""Fits a smooth field to noisy values at scattered stations, with PyTorch.

python fill_gaps.py picture.png
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import torch

import sagitta
from sagitta.torch import synthesize

rng = np.random.default_rng(1)
lat, lon = np.degrees(np.arcsin(rng.uniform(-1, 1, 600))), rng.uniform(0, 360, 600)
stations, globe = sagitta.PointPlan(lat, lon, 31), sagitta.SpherePlan("centred:90x180", 31)

spread = torch.tensor((2.0 + globe.degrees_and_orders()[0]) ** -2)  # of each coefficient
truth = spread * torch.randn(len(spread), dtype=torch.complex128, generator=torch.manual_seed(1))
noise = 0.02
observed = synthesize(stations, truth) + torch.tensor(rng.normal(0, noise, 600))

x = torch.zeros_like(truth, requires_grad=True)
optimizer = torch.optim.LBFGS([x], max_iter=200, line_search_fn="strong_wolfe")


def cost() -> torch.Tensor:
    optimizer.zero_grad()
    misfit = (synthesize(stations, spread * x) - observed) / noise
    total = misfit.square().sum() / 2 + torch.view_as_real(x).square().sum()
    total.backward()
    return total


optimizer.step(cost)
true, fitted = synthesize(globe, torch.stack([truth, spread * x.detach()]))
print(f"relative error {(fitted - true).std() / true.std():.3f}")

figure, axes = plt.subplots(1, 3, figsize=(9, 1.9), sharex=True, sharey=True, layout="constrained")
colours = {"cmap": plt.get_cmap("RdBu_r", 15), "vmin": true.min(), "vmax": true.max()}
axes[0].imshow(true, extent=(0, 360, -90, 90), **colours)
axes[1].scatter(lon, lat, 8, observed, **colours)
axes[2].imshow(fitted, extent=(0, 360, -90, 90), **colours)
for panel, title in zip(axes, ["The field", "600 noisy stations", "The fit"], strict=True):
    panel.set(title=title, aspect="equal")
figure.savefig(sys.argv[1], dpi=90)
