"""The same plant at other flows, for the apps' curves."""

import numpy as np
import xarray as xr

import ghxlab as gx


def flows_around(result: xr.Dataset, lowest: float, highest: float) -> np.ndarray:
    """From a share of the present flow to a share of that or of the pump's operating point."""
    present = result["total_volume_flow"].item() or 1e-3
    end = max(present, result["operating_flow"].item()) if "operating_flow" in result else present
    return np.linspace(lowest * present, highest * end, 49 if result.sizes["borehole"] < 10 else 17)


def scalable(plant: gx.Plant, result: xr.Dataset) -> gx.Plant:
    """A reading of the pump's power says nothing of other flows; the efficiency that it implies does."""
    if plant.pump is not None and plant.pump.power is not None and 0.01 <= result["pump_efficiency"] <= 1:
        return plant.replace({"pump.efficiency": result["pump_efficiency"].item(), "pump.nominal_flow": None})
    return plant


def over_flow(plant: gx.Plant, flows: np.ndarray, keep: list[str] | None = None) -> xr.Dataset:
    return gx.sweep(gx.design, plant, {"operation.volume_flow": flows}, progress=False, keep=keep)
