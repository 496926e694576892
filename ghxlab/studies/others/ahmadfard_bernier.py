"""Ahmadfard and Bernier (2019): four tests for sizing tools."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.files.measurements import HOW_TO_GET
from ghxlab.studies.rows import Row, bounded, not_run, published, statement

BASIS = """
The reference is the range of depths that hourly sizing tools find for four of the authors' tests. For test 3 it is
the range of all tools, some of which overlook the first year. Each test prescribes the effective borehole resistance,
so the rows check the ground's response and the search for the depth, but not the resistance. The ground model is
"uniform wall".
"""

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


_NOTE = "The test prescribes the borehole resistance, and the wall temperature is uniform."


def rows() -> Iterator[Row]:
    for name, test in published("ahmadfard-bernier-2019-tests").iterrows():
        quantity, by_tools = f"Test {str(name)[4:]}: depth", test["tools found (m)"]
        path = gx.measurement(f"{name}.csv")
        if path is None:
            yield not_run(quantity, by_tools, f"{name}.csv is missing: {HOW_TO_GET}.")
            continue
        changes: dict[str, object] = {"field.rows": test["rows"], "field.columns": test["columns"]}
        for heading, value in test.items():
            words, _, unit = str(heading).partition(" (")
            if words in _KEYS:
                changes[_KEYS[words]] = f"{value:g} {unit[:-1]}"
        result = gx.size(gx.Plant.from_data(_SHARED).replace(changes | {"loads": gx.read_loads(path, unit="kW")}))
        least, most = test["least depth (m)"], test["most depth (m)"]
        yield bounded(quantity, "m", by_tools, result.depth, low=least, high=most, note=_NOTE)
        if name == "test3":
            date = result.binding_date.item()
            yield statement("Test 3: the limit binds", "in the first year", date, date.startswith("year 1,"))
