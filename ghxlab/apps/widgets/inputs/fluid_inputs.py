"""The inputs that choose a fluid."""

from typing import Any

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.key_inputs import Box, Host, Input, Remark, choose
from ghxlab.errors import InputError
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.fluids.fluid_names import fluid_names, known_name, mixture_names

OWN, _NONE = "own values", "–"
USUAL_CONCENTRATION = "25 %"
_CONSTANTS = {
    "density": "Density",
    "kinematic_viscosity": "Kin. viscosity",
    "viscosity": "or dynamic",
    "heat_capacity": "Heat capacity",
    "conductivity": "Conductivity",
    "freezing_point": "Freezing point",
}


def fluid_inputs() -> list[Input]:
    def constant(key: str, label: str) -> Box:
        def applies(draft: Draft) -> bool:
            return _chosen(draft) == OWN or draft.value(f"fluid.{key}") is not None

        return Box(f"fluid.{key}", label, when=applies)

    help_text = 'By mass. Type "25 vol%" for a share by volume.'
    return [
        FluidList(),
        Box(
            "fluid.concentration",
            "Concentration",
            help_text,
            when=lambda draft: _chosen(draft) in mixture_names(),
        ),
        *(constant(key, label) for key, label in _CONSTANTS.items()),
        Remark(lambda draft: "The project's table of properties applies." if draft.value("fluid.table") else ""),
    ]


def _chosen(draft: Draft) -> str:
    if draft.plant.fluid is None:
        return _NONE
    name = known_name(draft.value("fluid.name") or "")
    is_only_a_label = name in mixture_names() and draft.value("fluid.concentration") is None
    return OWN if name is None or (is_only_a_label and draft.value("fluid.density") is not None) else name


class FluidList:
    """Own values and the concentration are remembered, so that a look at another fluid does not lose them."""

    key, label = "fluid", "Fluid"

    def build(self, host: Host) -> list[Any]:
        self._list = widgets.Dropdown(description=self.label)
        self._own: Fluid | None = None
        self._concentration: Any = USUAL_CONCENTRATION
        host.on_change(self._list, lambda: self._choose(host.draft))
        return [self._list]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        chosen = _chosen(draft)
        choose(self._list, [*[_NONE] * (chosen == _NONE), *fluid_names(), OWN], chosen)

    def _choose(self, draft: Draft) -> None:
        name, present = self._list.value, draft.plant.fluid
        if _chosen(draft) == OWN:
            self._own = present
        self._concentration = draft.value("fluid.concentration") or self._concentration
        if name == OWN:
            fluid = self._own or _as_constants(present, draft.plant.operation.temperature)
        else:
            fluid = Fluid.from_data(
                {"name": name, "concentration": USUAL_CONCENTRATION if name in mixture_names() else None}
            )
        draft.set_now("fluid", fluid)
        if name in mixture_names():
            draft.edit({"fluid.concentration": self._concentration})


def _as_constants(fluid: Fluid | None, temperature: float | None) -> Fluid:
    """The present fluid's values, as a start for one's own."""
    try:
        source, celsius = fluid or Fluid.from_data("water"), temperature or 0.0
        names = ("density", "kinematic_viscosity", "heat_capacity", "conductivity")
        values = {name: float(f"{getattr(source, name)(celsius):.4g}") for name in names}
        return Fluid.from_data(values | {"freezing_point": round(float(source.freezing_point), 1)})
    except InputError:
        return _as_constants(None, 10.0)
