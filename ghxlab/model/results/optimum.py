"""What `optimize` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import xarray as xr

from ghxlab.model.plant.plant import Plant

NEAR_THE_BEST = 0.01


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best `plant`, the `choices` that made it, its `result`, and for each choice the trade-off among `curves`.

    `findings`, `table`, `plot`, `export` and `report` take it as they take a result.
    """

    plant: Plant
    choices: Mapping[str, Any]
    result: xr.Dataset
    curves: Mapping[str, xr.Dataset]

    def __repr__(self) -> str:
        saving, binding = self.result["saving_share"].item(), self.result["binding"].item()
        return f"Optimum({dict(self.choices)}, saving={saving:.2%}, binding={binding!r})"
