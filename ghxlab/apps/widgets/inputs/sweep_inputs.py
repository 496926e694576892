"""The inputs that say what the sweep explorer varies."""

from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
import numpy as np
import xarray as xr

from ghxlab.apps.widgets.draft import Draft, displayed, entered, labelled
from ghxlab.apps.widgets.inputs.fluid_inputs import USUAL_CONCENTRATION
from ghxlab.apps.widgets.inputs.key_inputs import Host, set_visible, with_help
from ghxlab.errors import InputError
from ghxlab.model.fluids.fluid_names import fluid_names, mixture_names
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Count, Quantity
from ghxlab.model.schema.units import Kind
from ghxlab.size_limits import MAX_VALUES_OF_AN_APPS_AXIS

NOTHING, FLUID, CONCENTRATION, FLOW = "nothing", "fluid", "concentration", "flow"


@dataclass(frozen=True)
class Range:
    key: str
    kind: Kind
    start: float
    stop: float


RANGES = {
    CONCENTRATION: Range("fluid.concentration", units.SHARE, 0.1, 0.4),
    "roughness": Range("hydraulics.roughness", units.DIAMETER, 0.0, 4e-4),
    "temperature": Range("operation.temperature", units.TEMPERATURE, -5.0, 20.0),
    FLOW: Range("operation.volume_flow", units.VOLUME_FLOW, 0.4, 1.6),  # as shares of the plant's flow
}


class SweepAxis:
    """One thing to vary. Ends that were typed are remembered for each thing."""

    def __init__(self, label: str, chosen: str, steps: int, is_optional: bool = False) -> None:
        self._label, self._steps = label, str(steps)
        options = [NOTHING] * is_optional + [FLUID, *RANGES]
        self._choice = widgets.Dropdown(description=label, options=options, value=chosen)
        self._typed: dict[tuple[str, str], str | None] = {}
        self.plant_flow = 1e-3

    @property
    def chosen(self) -> str:
        return str(self._choice.value)

    def build(self, host: Host) -> list[Any]:
        self._ends = {end: widgets.Text(continuous_update=False) for end in ("From", "To")}
        self._count = widgets.Text(self._steps, description="Values", continuous_update=False)
        ticked = ("water", "ethylene glycol", "propylene glycol", "ethanol")
        self._fluids = [widgets.Checkbox(name in ticked, description=name, indent=False) for name in fluid_names()]
        for widget in (self._choice, self._count, *self._fluids):
            host.on_change(widget, lambda: None)
        for end, box in self._ends.items():
            host.on_change(box, lambda end=end: self._remember(end, host.draft.units))  # type: ignore[misc]
        grid = widgets.GridBox(self._fluids, layout={"grid_template_columns": "1fr 1fr"})
        self._fluid_parts = with_help(grid, f"Mixtures take the plant's concentration, or else {USUAL_CONCENTRATION}.")
        return [self._choice, *self._ends.values(), self._count, *self._fluid_parts]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible(self._fluid_parts, self.chosen == FLUID)
        set_visible([*self._ends.values(), self._count], self.chosen in RANGES)
        if self.chosen in RANGES:
            kind = RANGES[self.chosen].kind
            for end, box in self._ends.items():
                box.description = labelled(end, kind, draft.units)
                box.value = displayed(self._end(end), kind, draft.units)

    def values(self, concentration: object | None) -> dict[str, Any]:
        """This axis as an argument of `sweep`; `concentration` is added to the names of mixtures."""
        if self.chosen == NOTHING:
            return {}
        if self.chosen == FLUID:
            names = [box.description for box in self._fluids if box.value]
            if not names:
                raise InputError(f"{self._label}: tick at least one fluid")
            return {"fluid": [f"{n} {concentration}" if concentration and n in mixture_names() else n for n in names]}
        span = RANGES[self.chosen]
        start, stop = (self._read(end, Quantity(span.kind), self._end(end)) for end in self._ends)
        if start == stop:
            raise InputError(f"{self._label}: From and To must differ")
        return {
            span.key: np.linspace(
                start, stop, self._read("Values", Count(2, MAX_VALUES_OF_AN_APPS_AXIS), self._count.value)
            )
        }

    def _end(self, end: str) -> str | float:
        span = RANGES[self.chosen]
        usual = span.start if end == "From" else span.stop
        return self._typed.get((self.chosen, end)) or (
            float(f"{usual * self.plant_flow:.2g}") if self.chosen == FLOW else usual
        )

    def _remember(self, end: str, system: str) -> None:
        self._typed[self.chosen, end] = entered(self._ends[end].value, RANGES[self.chosen].kind, system)

    def _read(self, label: str, reader: Quantity | Count, value: str | float) -> Any:
        return read_argument(reader, f"{self._label} {self.chosen}, {label}", value)
