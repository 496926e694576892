"""Ahmadfard and Bernier (2019): four tests for sizing tools."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.files.measurements import HOW_TO_GET
from ghxlab.studies.rows import Row, not_run, published, statement

_KEYS = {
    "spacing": "field.spacing",
    "buried": "borehole.buried_depth",
    "diameter": "borehole.diameter",
    "conductivity": "ground.conductivity",
    "heat capacity": "ground.volumetric_heat_capacity",
    "ground": "ground.surface_temperature",
    "flow": "operation.mass_flow",
    "fluid heat capacity": "fluid.heat_capacity",
    "resistance": "borehole.effective_resistance",
    "minimum": "limits.minimum",
    "maximum": "limits.maximum",
}
# With the resistance imposed, pipe and viscosity change only the pressure drop.
_SHARED = {
    "fluid": {"density": 1040, "viscosity": 0.004},
    "borehole": {"probe": "single U", "pipe_inner_diameter": 0.026},
    "simulation": {"years": 10, "ground_model": "uniform wall"},
    "limits": {"applies_to": "heat pump inlet"},
}


def rows() -> Iterator[Row]:
    for name, test in published("ahmadfard-bernier-2019-tests").iterrows():
        least, most = test["least depth (m)"], test["most depth (m)"]
        quantities = {f"Test {str(name)[4:]}: depth": f"{least:g} to {most:g} m"}
        quantities |= {"Test 3: the limit binds": "in the first year"} if name == "test3" else {}
        path = gx.measurement(f"{name}.csv")
        if path is None:
            yield from (not_run(*each, f"{name}.csv is missing: {HOW_TO_GET}.") for each in quantities.items())
            continue
        changes: dict[str, object] = {"field.rows": test["rows"], "field.columns": test["columns"]}
        for heading, value in test.items():
            words, _, unit = str(heading).partition(" (")
            if words in _KEYS:
                changes[_KEYS[words]] = f"{value:g} {unit[:-1]}"
        result = gx.size(gx.Plant.from_data(_SHARED).replace(changes | {"loads": gx.read_loads(path, unit="kW")}))
        depth, date = float(result.depth), result.binding_date.item()
        found = [(f"{depth:.1f} m", least <= depth <= most), (date, date.startswith("year 1,"))]
        for (quantity, expected), (computed, holds) in zip(quantities.items(), found, strict=False):
            yield statement(quantity, expected, computed, bool(holds))
