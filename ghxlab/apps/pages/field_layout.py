"""The field layout view, which places boreholes on a plot of land and gives the drilling plan."""

from functools import partial
from typing import Any, ClassVar

import ghxlab as gx
from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.answer import BOREHOLES, SUMMARY, Answer, Table, headline_values, summary_table
from ghxlab.apps.widgets.inputs import groups, simulation_groups
from ghxlab.apps.widgets.inputs.app_inputs import proposal_button
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.apps.widgets.inputs.land_inputs import land_groups
from ghxlab.apps.widgets.view import View
from ghxlab.files.drilling_plan import DrillingPlan
from ghxlab.files.export import drilling_plan_file
from ghxlab.model.plant.plant import has_loads
from ghxlab.plots.layout import FIGURE_SIZE, draw_layout

HEADLINES = {
    "borehole_count": "Boreholes",
    "depth": "Depth",
    "total_length": "Total length",
    "critical_pressure_drop": "Pressure drop at the critical point",
    "pump_energy": "Pump electricity per year",
}
_NO_LAND = (
    "This project has no land yet. Under “Land”, type or paste the corners of the plot, or open a GeoJSON file. "
    "You can also choose “Draw boundary” below, and click the corners on the plan. "
    "Then give the minimum spacing and the range of depths."
)


class FieldLayout(View):
    """Runs `lay_out` on the project's land. Its plan edits the land, and not the boreholes."""

    title = "Field layout"
    purpose = "Find the number, positions and depth of the boreholes that need the least drilling on your plot."
    figure_description = "The plan of the boreholes and pipes, and the total length for each number of boreholes"
    first_example = "care-home"
    figure_size = FIGURE_SIZE
    edits_land = True
    tables_in_every_report: ClassVar[set[str]] = {SUMMARY, BOREHOLES}
    result_formats: ClassVar[dict[str, str]] = {".xlsx": "XLSX", ".nc": "netCDF"}

    @classmethod
    def suits(cls, plant: gx.Plant) -> bool:
        return has_loads(plant) and plant.land is not None

    def groups(self) -> list[Group]:
        use_layout = proposal_button(
            self, "Use this layout", "This replaces the boreholes, pipes and valve settings of your project."
        )
        return [
            *land_groups(self, use_layout),
            simulation_groups.limits(),
            simulation_groups.loads(simulation_groups.years()),
            groups.operation(is_open=False, is_steady=False),
            *simulation_groups.rest_of_the_plant(self),
            groups.project(),
        ]

    def answer(self, plant: gx.Plant, units: str) -> Answer:
        if plant.land is None or plant.land.boundary is None:
            raise gx.InputError(_NO_LAND)
        best = self.workbench.recent(gx.lay_out, plant)
        tables = {
            BOREHOLES: Table("Drilling plan", DrillingPlan.of(best).readable_table(units)),
            SUMMARY: summary_table(best.result, units),
        }
        draw = partial(draw_layout, layout=best, units=units)
        headlines = headline_values(best.result, HEADLINES)
        as_pinned = partial(draw, is_pinned=True)
        return Answer(best.result, gx.findings(best), draw, headlines, tables, best, best.plant, as_pinned)

    def explanation(self, error: str) -> str:
        return markup.notice(error) if error == _NO_LAND else super().explanation(error)

    def extra_downloads(self) -> list[Any]:
        def plan(suffix: str) -> bytes:
            return drilling_plan_file(self.shown_answer().subject, suffix, self.draft.units)

        return [
            self.download_button(f"Drilling plan as {name}", f"-drilling-plan{suffix}", partial(plan, suffix))
            for suffix, name in ((".csv", "CSV"), (".geojson", "GeoJSON"))
        ]
