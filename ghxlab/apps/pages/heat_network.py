"""The heat network view, which simulates a district and draws its map and a route at one time step."""

from collections.abc import Callable
from functools import partial
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.answer import (
    PIPES,
    SUMMARY,
    Answer,
    Table,
    headline_values,
    summary_table,
)
from ghxlab.apps.widgets.answer_panel import AnswerPanel
from ghxlab.apps.widgets.inputs.district_groups import whole_network
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.apps.widgets.inputs.map_inputs import map_groups
from ghxlab.apps.widgets.inputs.network_selection import NetworkSelection
from ghxlab.apps.widgets.view import View
from ghxlab.arrays import FloatArray
from ghxlab.files.export import exported
from ghxlab.model.results.key_figures import kind_of_result
from ghxlab.plots.district import OVERVIEW_SIZE, Selection, draw_overview, draw_without_pipes
from ghxlab.plots.network.shown_result import has_pipes
from ghxlab.resources import shipped

HEADLINES = {
    "heat_lost": "Heat loss",
    "loss_share": "Heat loss as a share of the heat supplied",
    "highest_pressure_drop": "Maximum pressure difference of the main pump",
    "worst_consumer": "Consumer of the index circuit",
    "lowest_supply_temperature": "Minimum supply temperature at a consumer",
}
_COOLING_HEADLINES = {
    "heat_lost": "Heat loss (negative for a gain)",
    "loss_share": "Heat gain as a share of the cooling supplied",
    "highest_pressure_drop": HEADLINES["highest_pressure_drop"],
    "worst_consumer": HEADLINES["worst_consumer"],
    "highest_supply_temperature": "Maximum supply temperature at a consumer",
}
_COLD_HEADLINES = {
    "lowest_supply_temperature": "Minimum temperature at a heat pump's inlet",
    "highest_supply_temperature": "Maximum temperature at a heat pump's inlet",
    "pipe_heat_share": "Share of the heat that the pipes collect",
    "seasonal_performance": "Seasonal performance factor",
    "circulator_pressure_drop": "Maximum pressure drop for a circulator",
}
# The title and the variables of each table. The time that is shown goes into the braces.
_TABLES = {
    "flows": (
        "Flow in each pipe at {}, positive from “from” to “to”, and its heat loss over the whole time",
        ("pipe_mass_flow", "pipe_velocity", "pipe_reynolds", "pipe_gradient", "pipe_heat_lost"),
    ),
    PIPES: ("Results for each pipe", ("loss_coefficient", "highest_gradient", "highest_velocity")),
    "sources": (
        "Each source at {}, and its heat over the whole time",
        ("source_flow", "source_power", "source_outlet_temperature", "source_pressure_difference", "source_heat"),
    ),
}


class HeatNetwork(View):
    """Simulates a district once after each edit. Choosing another colour, time or route only redraws the plot."""

    title = "Heat network"
    purpose = "Enter pipes and consumers, and follow the temperature and the pressure through the network over time."
    figure_description = (
        "The map of the network, the pressures and temperatures along one route, and the temperatures over time"
    )
    first_example = "reininghaus"
    figure_size = OVERVIEW_SIZE

    def groups(self) -> list[Group]:
        self._choices = NetworkSelection()
        return [Group("What is drawn", [self._choices], is_open=True), *map_groups(self), *whole_network()]

    def blank(self) -> gx.District:
        district: gx.District = gx.load(shipped("data") / "new-network.toml")
        return district

    def answer_panel(self) -> AnswerPanel:
        panel = AnswerPanel(self)
        panel.plot.on_click(self._click_action)
        return panel

    def extra_downloads(self) -> list[Any]:
        return [
            self.download_button("Results as GeoJSON", ".geojson", lambda: self.result_file(".geojson")),
            self.download_button("This time as GeoJSON", ".geojson", self._map_at_the_time),
        ]

    def answer(self, plant: gx.District, units: str) -> Answer:
        result = self.workbench.recent(gx.simulate, plant)
        headlines, tables = headline_values(result, _headlines(result)), {SUMMARY: summary_table(result, units)}
        if not has_pipes(result):
            draw = partial(draw_without_pipes, result=result, units=units)
            return Answer(result, gx.findings(result), draw, headlines, tables)
        network = self._choices.network(result)
        selection = self._choices.selection(network)
        when = network.time_in_words(selection.step)
        for key, (title, variables) in _TABLES.items():
            if names := [name for name in variables if name in result]:
                instant = result[names].isel(time=selection.step, missing_dims="ignore")
                tables[key] = Table(title.format(when), gx.table(instant, names, units=units).reset_index())
        draw = partial(draw_overview, network=network, selection=selection, units=units)
        return Answer(result, gx.findings(result), draw, headlines, tables)

    def pinned_drawing(self, pinned: Answer, present: Answer) -> Callable[[Figure], None]:
        """Return a drawing of the pinned network at the time and along the route that the present one is drawn."""
        if not (has_pipes(pinned.result) and has_pipes(present.result)):
            return pinned.draw
        network, other = self._choices.network(pinned.result), self._choices.network(present.result)
        _, step, route = self._choices.selection(other)

        def draw(figure: Figure) -> None:
            same_route = network.graph.same_route(other.graph, route)
            same_step = int(abs(network.times - other.times[step]).argmin())
            draw_overview(figure, network, Selection(None, same_step, same_route), self.draft.units)

        return draw

    def _map_at_the_time(self) -> bytes:
        result = self.shown_answer().result
        if not has_pipes(result):
            raise gx.InputError("This network has no pipes, so it has no map on which to choose a time.")
        step = self._choices.selection(self._choices.network(result)).step
        return exported(result.isel(time=step), ".geojson", self.draft.units)

    def _click_action(self, ax: Axes, pixel: FloatArray, has_shift: bool) -> Callable[[], None] | None:
        if self.current is None or not has_pipes(self.current.result):
            return None
        return self._choices.click_action(self.current.result, ax, pixel, has_shift)


def _headlines(result: xr.Dataset) -> dict[str, str]:
    """Return the labels of the headline values that suit this kind of network."""
    return {"cooling network": _COOLING_HEADLINES, "cold network": _COLD_HEADLINES}.get(
        kind_of_result(result) or "", HEADLINES
    )
