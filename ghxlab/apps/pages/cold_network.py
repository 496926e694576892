"""The cold network view, which follows heat pumps on a network through the years and sizes its boreholes."""

from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import ghxlab as gx
from ghxlab.analysis.results.progress import portion
from ghxlab.analysis.review.cold_network_review import with_required_depths
from ghxlab.analysis.review.cold_network_years import energies, has_whole_years, limited_temperatures
from ghxlab.analysis.review.plant_review import mean_depth
from ghxlab.apps.widgets.answer import PIPES, SUMMARY, Answer, Table, headline_values, summary_table
from ghxlab.apps.widgets.inputs.app_inputs import ActionButton
from ghxlab.apps.widgets.inputs.arranging import last
from ghxlab.apps.widgets.inputs.cold_network_groups import borefield_group, heat_pump_group
from ghxlab.apps.widgets.inputs.district_groups import whole_network
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.apps.widgets.inputs.map_inputs import map_groups
from ghxlab.apps.widgets.latest_request import running_loop
from ghxlab.apps.widgets.simulating_view import SimulatingView, error_as_finding
from ghxlab.apps.widgets.view import Request
from ghxlab.model.district.cold_network import borefields_of, is_cold_network
from ghxlab.model.district.district import sources_of
from ghxlab.model.schema.units import LENGTH
from ghxlab.plots.cold_network import OVERVIEW_SIZE, draw_overview

HEADLINES = {
    "lowest_supply_temperature": "Minimum heat pump inlet temperature",
    "highest_supply_temperature": "Maximum heat pump inlet temperature",
    "pipe_heat_share": "Pipes' share of the heat",
    "circulator_pressure_drop": "Maximum pressure rise of a circulator",
}
_OF_WHOLE_YEARS = {"total_energy": "Electricity per year", "seasonal_performance": "Seasonal performance factor"}
_TABLES = {
    "sources": ("Results for each source", ["source_node", "source_heat"]),
    "consumers": (
        "Results for each consumer",
        ["consumer_heat", "consumer_electricity", "consumer_pump_electricity", "highest_circulator_pressure"],
    ),
    PIPES: ("Results for each pipe", ["highest_velocity", "highest_gradient", "pipe_heat_lost"]),
}


class ColdNetwork(SimulatingView):
    """Simulates a cold network after each edit. Sizing takes several simulations, so it waits for its button."""

    title = "Cold network"
    purpose = "Follow heat pumps on a network of bare pipes through the years, and size the boreholes that feed it."
    figure_description = (
        "The fluid temperature over all years against its limits, and the heat from boreholes and pipes and the "
        "electricity in each month of the last year"
    )
    first_example = "cold-network"
    figure_size = OVERVIEW_SIZE
    tables_in_every_report: ClassVar[set[str]] = {SUMMARY, *_TABLES}

    @classmethod
    def suits(cls, plant: Any) -> bool:
        return is_cold_network(plant)

    def groups(self) -> list[Group]:
        self._to_be_sized: gx.District | None = None  # the network for which the button was clicked
        size = ActionButton(
            "Size the boreholes",
            self._size,
            "This finds the depth at which the fluid just keeps the limits, with the heat from the pipes counted, and "
            "gives it to the boreholes. Unequal boreholes and several borefields keep their proportions.",
            when=lambda draft: any(each.borefield for each in sources_of(draft.plant)),
        )
        borefield = replace(borefield_group(size), is_open=True, when=lambda draft: True)
        rest = [last(replace(group, is_open=False)) for group in (*whole_network(), *map_groups(self))]
        return [borefield, replace(heat_pump_group(), when=lambda draft: True), *rest]

    def answer(self, plant: gx.District, units: str) -> Answer:
        if not is_cold_network(plant):
            raise gx.InputError(
                "This project is not a cold network, because no source has a borefield and no consumer has a heat pump."
            )
        is_to_be_sized = plant is self._to_be_sized
        with portion(0, 0.2 if is_to_be_sized else 1):
            result = self.workbench.recent(gx.simulate, plant)
        findings = gx.findings(result)
        sized = None
        if is_to_be_sized:
            with portion(0.2, 1), error_as_finding(findings, "The required depth could not be found"):
                sized = with_required_depths(plant, self.workbench.recent(gx.size, plant))
        tables = {SUMMARY: summary_table(result, units)}
        for key, (title, names) in _TABLES.items():
            frame = gx.table(result, [name for name in names if name in result], units=units).reset_index()
            tables |= {key: Table(title, frame)} if len(frame) else {}
        temperatures, months = limited_temperatures(result, plant), energies(result, plant, by_month=True)
        return Answer(
            result,
            findings,
            lambda figure: draw_overview(figure, result, temperatures, months, units),
            headline_values(result, HEADLINES | (_OF_WHOLE_YEARS if has_whole_years(result) else {})),
            tables,
            proposal=sized,
        )

    def _size(self) -> None:
        plant = self.draft.checked()
        if running_loop() is None:  # outside a kernel, nothing is computed in the background
            self._take(with_required_depths(plant, gx.size(plant)))
        else:
            self._to_be_sized = plant
            self._request = None  # so that the same project is answered again

    def _receive(self, request: Request, answer: Answer | None, error: str) -> None:
        if request is self._request:
            self._to_be_sized = None
            if answer is not None and answer.proposal is not None:
                self._waiting_action = partial(self._take, answer.proposal)
        super()._receive(request, answer, error)

    def _take(self, sized: gx.District) -> None:
        self.draft.open(sized)
        depths = [LENGTH.describe(mean_depth(plant), self.draft.units) for plant in borefields_of(sized) if plant]
        self.workbench.tell(
            f"The boreholes have the required depth: {' and '.join(depths)} on average. "
            "“Undo” brings the previous depth back."
        )
