"""The table of the sizes that `size_pipes` has chosen, for the command line and the workbench."""

from typing import Any

import pandas as pd

from ghxlab.analysis.pipe_sizing.size_pipes import PipeSizing
from ghxlab.model.district.district import District
from ghxlab.model.schema.units import DIAMETER, MASS_FLOW, PRESSURE_GRADIENT, VELOCITY

TITLE = "Pipe sizes"


def pipe_size_table(before: District, sizing: PipeSizing, units: str) -> pd.DataFrame:
    """Return one row for each pipe, with its sizes and its values at the design flow, in "SI" or "US" units."""
    sized = sizing.district
    numbers = {
        "Design flow": (sizing.flow, MASS_FLOW),
        "Gradient": (sizing.gradient, PRESSURE_GRADIENT),
        "Velocity": (sizing.velocity, VELOCITY),
    }
    return pd.DataFrame(
        {
            "Pipe": [pipe.label for pipe in sized.pipes],
            "Present size": size_labels(before, units),
            "Chosen size": size_labels(sized, units),
            **{f"{name} ({kind.label(units)})": kind.shown(values, units) for name, (values, kind) in numbers.items()},
            "Governed by": sizing.reasons,
        }
    )


def size_labels(district: District, units: str) -> list[str]:
    """Return the size of each pipe, or else its inner diameter, or else a dash."""

    def label(values: dict[str, Any]) -> str:
        if "size" in values:
            return str(values["size"])
        return f"{DIAMETER.describe(values['inner_diameter'], units)} inside" if "inner_diameter" in values else "–"

    return [label(pipe.with_defaults(district.pipe)) for pipe in district.pipes]
