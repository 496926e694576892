"""`optimize` against the sweep that matches it, and two workers against one."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import xarray as xr

import ghxlab as gx
from benchmarks.timing import Ratio, seconds

RANGES = {"operation.volume_flow": (0.006, 0.014), "fluid.concentration": (0.1, 0.35)}
_COARSE, _FINE, _AS_GOOD = 9, 33, 1e-5
_KEPT = ["total_energy", "frost_margin"]


def measure() -> Iterator[Ratio]:
    oslo = gx.example("oslo-year").replace({"simulation.years": 1, "fluid": "ethanol 28 %"})
    best = gx.optimize(oslo, RANGES, progress=False).result
    gaps = {}
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for steps in (_COARSE, _FINE):
            grid = {key: np.linspace(*ends, steps) for key, ends in RANGES.items()}
            swept = gx.sweep(gx.simulate, oslo, grid, keep=_KEPT, executor=pool, progress=False)
            gaps[steps] = _least(swept) / best.total_energy.item() - 1
    ends = ", ".join(f"{steps} × {steps} ends {gap:+.3%} off" for steps, gap in gaps.items())
    matched = max((steps**2 for steps, gap in gaps.items() if gap >= -_AS_GOOD), default=0)
    name = f"Optimizing Oslo's flow and concentration, against the finest sweep that does no better ({ends})"
    yield Ratio(name, best.simulations.item(), matched, 10, "simulations")

    one, two = (_sweep_seconds(workers) for workers in (1, 2))
    yield Ratio("A sweep of 60 simulations on two workers, against one", two, one, 1.6)


def _least(swept: xr.Dataset) -> float:
    is_broken = swept.flagged.sel(finding=["limit_exceeded", "pump_too_small"]).any("finding")
    return swept.total_energy.where((swept.frost_margin >= 3) & ~is_broken).min().item()


def _sweep_seconds(workers: int) -> float:
    """On workers that have started."""
    oslo = gx.example("oslo-year").replace({"simulation.years": 1})
    flows = {"operation.volume_flow": np.linspace(0.006, 0.014, 60)}
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        return seconds(lambda: gx.sweep(gx.simulate, oslo, flows, keep=_KEPT, executor=pool, progress=False), 3)
