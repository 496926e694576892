"""The views of each workbench, in the order of the work. A view's module is imported when it is first shown."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.section import Section

if TYPE_CHECKING:
    from ghxlab.apps.widgets.view import View


class Tab(NamedTuple):
    """One view in the bar of a workbench."""

    label: str
    module: str  # in `ghxlab.apps.pages`
    class_name: str

    def view_class(self) -> "type[View]":
        view_class: type[View] = getattr(import_module(f"ghxlab.apps.pages.{self.module}"), self.class_name)
        return view_class


# Each view's name is also its address, and the name of its notebook.
TABS: dict[type[Section], dict[str, Tab]] = {
    Plant: {
        "ground-and-loads": Tab("1 Ground and loads", "ground_and_loads", "GroundAndLoads"),
        "simulation": Tab("2 Sizing", "simulation", "Simulation"),
        "loop-design": Tab("3 Hydraulics", "loop_design", "LoopDesign"),
        "balancing": Tab("4 Balancing", "balancing", "Balancing"),
        "pump-selection": Tab("5 Pump", "pump_selection", "PumpSelection"),
        "antifreeze": Tab("6 Antifreeze", "antifreeze", "Antifreeze"),
        "optimization": Tab("7 Optimization", "optimization", "Optimization"),
        "report": Tab("8 Report", "report", "PlantReport"),
        "response-test": Tab("Response test", "response_test", "ResponseTestView"),
        "field-layout": Tab("Field layout", "field_layout", "FieldLayout"),
        "hybrid-plant": Tab("Hybrid plant", "hybrid_plant", "HybridPlant"),
        "ground-map": Tab("Ground map", "ground_map", "GroundMap"),
        "sweep-explorer": Tab("Sweep", "sweep_explorer", "SweepExplorer"),
        "cycling": Tab("Cycling", "cycling", "Cycling"),
        "building-loop": Tab("Building loop", "building_loop", "BuildingLoops"),
    },
    District: {
        "heat-network": Tab("1 Network", "heat_network", "HeatNetwork"),
        "network-report": Tab("2 Report", "report", "NetworkReport"),
        "pipe-lab": Tab("Pipe lab", "pipe_lab", "PipeLab"),
        "cold-network": Tab("Cold network", "cold_network", "ColdNetwork"),
        "pipe-sizing": Tab("Pipe sizing", "pipe_sizing", "PipeSizingView"),
    },
}
TITLES: dict[type[Section], str] = {Plant: "Plant workbench", District: "Heat network workbench"}


def model_of(view: str) -> type[Section]:
    """Return `Plant` or `District`, whichever has the view of this name."""
    models = {name: model for model, tabs in TABS.items() for name in tabs}
    if not isinstance(view, str) or view not in models:
        raise InputError(f"There is no view {quoted(view)}; {suggestion(str(view), models)}")
    return models[view]


def first_view(model: type[Section]) -> str:
    """Return the name of the view with which the work starts."""
    return next(iter(TABS[model]))
