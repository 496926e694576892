"""The view that maps the ground's temperature after the years, and its change at the neighbours' boundary."""

from typing import ClassVar

import ghxlab as gx
from ghxlab.analysis.ground.ground_map import BOUNDARY_DISTANCE, MAP_DEPTH
from ghxlab.apps.widgets.answer import SUMMARY, Answer, Table, headline_values, summary_table
from ghxlab.apps.widgets.inputs import groups, simulation_groups
from ghxlab.apps.widgets.inputs.app_inputs import QuantityOption
from ghxlab.apps.widgets.inputs.arranging import picked
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.apps.widgets.inputs.slider_ranges import between
from ghxlab.apps.widgets.view import View
from ghxlab.model.plant.plant import has_loads
from ghxlab.plots.ground_map import FIGURE_SIZE, draw_ground_map

DISTANCE_LABEL = "Distance of the boundary from the field"
HEADLINES = {
    "boundary_cooling": "Largest cooling at the boundary",
    "boundary_warming": "Largest warming at the boundary",
    "map_undisturbed_temperature": "Undisturbed temperature at the map's depth",
}


class GroundMap(View):
    """Simulates the plant, and maps the ground around it."""

    title = "Ground map"
    purpose = "See how far the boreholes cool or warm the ground over the years, and how much reaches the neighbours."
    figure_description = "A map of the change of the ground's temperature, and the largest change at the boundary"
    first_example = "school"
    figure_size = FIGURE_SIZE
    tables_in_every_report: ClassVar[set[str]] = {SUMMARY}

    @classmethod
    def suits(cls, plant: gx.Plant) -> bool:
        return has_loads(plant)

    def groups(self) -> list[Group]:
        self._depth = QuantityOption(
            "Depth of the map", "", (MAP_DEPTH, between(1, 300, 60)), "An empty box means the middle of the boreholes."
        )
        self._distance = QuantityOption(
            DISTANCE_LABEL,
            "",
            (BOUNDARY_DISTANCE, between(1, 50, 5)),
            "An empty box means the boundary of your land, or 5 m if the project has no land.",
        )
        field = picked(groups.boreholes(), "borehole.depth", "field.rows", "field.columns", "field.spacing")
        return [
            Group("Map", [simulation_groups.years(), self._depth, self._distance], is_open=True),
            Group("Borefield", field, is_open=True),
            simulation_groups.loads(),
            groups.operation(is_open=False, is_steady=False),
            *simulation_groups.rest_of_the_plant(self),
            groups.project(),
            *simulation_groups.tables(self.draft),
        ]

    def answer(self, plant: gx.Plant, units: str) -> Answer:
        depth, distance = (each.value.strip() or None for each in (self._depth, self._distance))
        result = gx.ground_map(plant, depth=depth, distance=distance)
        years = gx.table(result, ["yearly_boundary_cooling", "yearly_boundary_warming"], units=units).reset_index()
        return Answer(
            result,
            gx.findings(result),
            lambda figure: draw_ground_map(figure, result, units),
            headline_values(result, HEADLINES),
            {SUMMARY: summary_table(result, units), "years": Table("The boundary in each year", years)},
        )
