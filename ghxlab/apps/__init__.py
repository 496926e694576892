"""The dashboards, and the commands that serve them. They wire the public interface to widgets."""

from typing import TYPE_CHECKING

from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant

if TYPE_CHECKING:
    from ipywidgets import Widget

__all__ = [
    "antifreeze",
    "balancing",
    "building_loop",
    "cycling",
    "heat_network",
    "loop_design",
    "optimization",
    "pipe_lab",
    "pump_selection",
    "simulation",
    "sweep_explorer",
]


def loop_design(plant: Plant | None = None) -> "Widget":
    """The loop design app, on this plant or on the Wehrli example."""
    from ghxlab.apps.pages.loop_design import LoopDesign

    return LoopDesign(plant).widget


def sweep_explorer(plant: Plant | None = None) -> "Widget":
    """The sweep explorer, on this plant or on the Wehrli example."""
    from ghxlab.apps.pages.sweep_explorer import SweepExplorer

    return SweepExplorer(plant).widget


def balancing(plant: Plant | None = None) -> "Widget":
    """The balancing app, on this plant or on the Oslo example."""
    from ghxlab.apps.pages.balancing import Balancing

    return Balancing(plant).widget


def pump_selection(plant: Plant | None = None) -> "Widget":
    """The pump selection app, on this plant or on the Wehrli example with an assumed pump."""
    from ghxlab.apps.pages.pump_selection import PumpSelection

    return PumpSelection(plant).widget


def simulation(plant: Plant | None = None) -> "Widget":
    """The simulation and sizing app, on this plant or on the house example."""
    from ghxlab.apps.pages.simulation import Simulation

    return Simulation(plant).widget


def cycling(plant: Plant | None = None) -> "Widget":
    """The app on cycling and stored heat, on this plant or on the example "cycling"."""
    from ghxlab.apps.pages.cycling import Cycling

    return Cycling(plant).widget


def antifreeze(plant: Plant | None = None) -> "Widget":
    """The app on antifreeze, on this plant or on the 3-ton house."""
    from ghxlab.apps.pages.antifreeze import Antifreeze

    return Antifreeze(plant).widget


def building_loop(plant: Plant | None = None) -> "Widget":
    """The app on one pipe or two, on this plant or on the office."""
    from ghxlab.apps.pages.building_loop import BuildingLoops

    return BuildingLoops(plant).widget


def optimization(plant: Plant | None = None) -> "Widget":
    """The optimization app, on this plant or on Oslo over the years."""
    from ghxlab.apps.pages.optimization import Optimization

    return Optimization(plant).widget


def pipe_lab(district: District | None = None) -> "Widget":
    """The pipe lab, on this district or on a single pipe."""
    from ghxlab.apps.pages.pipe_lab import PipeLab

    return PipeLab(district).widget


def heat_network(district: District | None = None) -> "Widget":
    """The heat network app, on this district or on Reininghaus."""
    from ghxlab.apps.pages.heat_network import HeatNetwork

    return HeatNetwork(district).widget
