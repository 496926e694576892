"""Ahmadfard and Bernier (2019): four tests for sizing tools."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.studies.rows import Row, bounded, not_run, published, statement

BASIS = """
The reference is the range of borehole depths that hourly sizing tools find for four of the authors' test cases. For
test 3, it is the range of all tools, and some of those do not check the first year.

Each test prescribes the effective borehole thermal resistance. The rows therefore check the thermal response of the
ground and the search for the depth, but not the resistance. The ground model is "uniform wall".
"""

# The key that each column of the published table sets, by its heading without the unit.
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
# The inputs of all tests. Since Rb is imposed, the pipe and the viscosity affect only the pressure drop.
_SHARED = {
    "fluid": {"density": 1040, "viscosity": 0.004},
    "borehole": {"probe": "single U", "pipe_inner_diameter": 0.026},
    "simulation": {"years": 10, "ground_model": "uniform wall"},
    "limits": {"applies_to": "heat pump inlet"},
}
_NOTE = "The test prescribes Rb, and the borehole wall temperature is uniform."


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    for name, test in published("ahmadfard-bernier-2019-tests").iterrows():
        quantity = f"Test {str(name).removeprefix('test')}: depth"
        by_tools = test["tools found (m)"]
        path = gx.measurement(f"{name}.csv")
        if path is None:
            yield not_run(quantity, by_tools, f"{name}.csv")
            continue
        changes: dict[str, object] = {"field.rows": test["rows"], "field.columns": test["columns"]}
        for heading, value in test.items():
            label, _, unit = str(heading).removesuffix(")").partition(" (")
            if label in _KEYS:
                changes[_KEYS[label]] = f"{value:g} {unit}"
        result = gx.size(gx.Plant.from_data(_SHARED).replace(changes | {"loads": gx.read_loads(path, unit="kW")}))
        low, high = test[["least depth (m)", "most depth (m)"]]
        yield bounded(quantity, "m", by_tools, result.depth, low=low, high=high, note=_NOTE)
        if name == "test3":
            date = result.binding_date.item()
            note = "This is when the fluid reaches the temperature limit that decides the depth."
            yield statement("Test 3: the limit binds", "in the first year", date, date.startswith("year 1,"), note)
