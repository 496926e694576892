"""The dashboards, and the commands that serve them. They wire the public interface to widgets."""

from typing import TYPE_CHECKING

from ghxlab.model.plant import Plant

if TYPE_CHECKING:
    from ipywidgets import Widget

__all__ = ["loop_design", "sweep_explorer"]


def loop_design(plant: Plant | None = None) -> "Widget":
    """The loop design app, on this plant or on the Wehrli example."""
    from ghxlab.apps.loop import LoopDesign

    return LoopDesign(plant).widget


def sweep_explorer(plant: Plant | None = None) -> "Widget":
    """The sweep explorer, on this plant or on the Wehrli example."""
    from ghxlab.apps.explorer import SweepExplorer

    return SweepExplorer(plant).widget
