"""What `optimize` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import xarray as xr

from ghxlab.model.plant.plant import Plant

# A plant counts as nearly as good as the best if its electricity or cost is at most this share higher.
NEAR_THE_BEST = 0.01


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best plant that `optimize` has found, with its result and the trade-off for each choice.

    You can pass an `Optimum` to `findings`, `table`, `plot`, `export` and `report` in place of a result.

    Attributes
    ----------
    plant : Plant
        The best plant. You can save it, or analyse it further.
    choices : mapping
        The best value of each key that was free. Numbers are in SI units and °C.
    result : xarray.Dataset
        The single values of the best plant's simulation, such as `total_energy` (J per year), and each choice. It also
        holds `saving` (J per year) and `saving_share` against the original plant, and `binding`, which names the
        active constraints. With prices it holds `life_cycle_cost` and `cost_saving`.
    curves : mapping of str to xarray.Dataset
        For each free key, the results over the values that were tried. `excess` is the share by which the electricity
        or cost is above the optimum, and `allowed` tells whether all constraints are met.

    Examples
    --------
    >>> import ghxlab as gx
    >>> plant = gx.example("house").replace({"simulation.years": 1, "heat_pump": {"cop": 4, "cooling_cop": 5}})
    >>> best = gx.optimize(plant, {"operation.mass_flow": [0.6, 0.8]}, progress=False)
    >>> best.choices
    {'operation.mass_flow': 0.6}
    >>> best.curves["operation.mass_flow"].allowed.values.tolist()
    [True, True]
    """

    plant: Plant
    choices: Mapping[str, Any]
    result: xr.Dataset
    curves: Mapping[str, xr.Dataset]

    def __repr__(self) -> str:
        saving = self.result["saving_share"].item()
        binding = self.result["binding"].item()
        return f"Optimum({dict(self.choices)}, saving={saving:.2%}, binding={binding!r})"
