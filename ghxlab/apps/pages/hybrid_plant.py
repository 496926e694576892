"""The hybrid plant view, which shares the loads between a borefield that is too small and a backup."""

from functools import partial

import pandas as pd
import xarray as xr

import ghxlab as gx
from ghxlab.analysis.heat_pumps.backup import LOADS, without_power_limits
from ghxlab.analysis.heat_pumps.zones import has_building_zone
from ghxlab.analysis.results.progress import portion
from ghxlab.analysis.review.hybrid import backup_curve, load_durations
from ghxlab.apps.widgets.answer import SUMMARY, Answer, Table, summary_table
from ghxlab.apps.widgets.inputs import added_load_groups, first_day_inputs, groups, simulation_groups
from ghxlab.apps.widgets.inputs.app_inputs import dropdown, proposal_button
from ghxlab.apps.widgets.inputs.arranging import picked
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.apps.widgets.simulating_view import error_as_finding
from ghxlab.apps.widgets.view import View
from ghxlab.model.results.finding_codes import NOTE
from ghxlab.model.results.findings import MODEL
from ghxlab.plots.hybrid import draw_hybrid, temperatures_of

_USE_THE_LIMITS = "Use these power limits"
_HEADLINES = {
    "{}_limit": "Power limit for {}",
    "{}_coverage": "Borefield's share of the {}",
    "backup_{}_peak": "Backup power for {}",
    "backup_{}_energy": "Backup {} per year",
}


class HybridPlant(View):
    """Finds the power limits of the present borefield, and the backup that other depths would leave."""

    title = "Hybrid plant"
    purpose = "See how much of the loads your borefield can serve, and how large the backup for the rest must be."
    figure_description = (
        "The load duration curves with the backup's part, the fluid temperature against its limits, and the backup "
        "and the coverage against the borehole length"
    )
    first_example = "hotel"
    figure_size = (9.6, 7.4)

    @classmethod
    def suits(cls, plant: gx.Plant) -> bool:
        return plant.loads is not None and not plant.heat_pumps and not has_building_zone(plant)

    def groups(self) -> list[Group]:
        self._draws_curve = dropdown(
            "Compare with other depths", {"yes": True, "no": False}, "A large field is quicker without it."
        )
        use_limits = proposal_button(
            self, _USE_THE_LIMITS, "The other views then show the hybrid plant. Your loads stay as they are."
        )
        field = picked(groups.boreholes(), "borehole.depth", "field.rows", "field.columns", "field.spacing")
        return [
            Group("Borefield", [*field, self._draws_curve], is_open=True),
            simulation_groups.power_limits(use_limits, is_open=True),
            simulation_groups.limits(is_open=True),
            Group("Loads", [*first_day_inputs.load_inputs(self.draft), simulation_groups.years()]),
            groups.operation(is_open=False, is_steady=False),
            *simulation_groups.rest_of_the_plant(self),
            groups.project(),
            *simulation_groups.tables(self.draft),
        ]

    def answer(self, plant: gx.Plant, units: str) -> Answer:
        recent = self.workbench.recent
        with portion(0, 0.3):
            result = recent(gx.size_hybrid, without_power_limits(plant))
        hybrid = result.encoding[MODEL]
        with portion(0.3, 0.35):
            simulation = recent(gx.simulate, hybrid) if "lowest_temperature" in result else None
        findings = gx.findings(result)
        if hybrid != plant:
            message = f"The other views use these power limits only after you press “{_USE_THE_LIMITS}”."
            findings.insert(
                sum(each.severity != NOTE for each in findings), gx.Finding("other_power_limits", NOTE, message)
            )
        tables = {SUMMARY: summary_table(result, units)}
        curve = None
        if self._draws_curve.value:
            with portion(0.35, 1), error_as_finding(findings, "The other depths have no result"):
                curve = backup_curve(plant, recent)
                tables = {"curve": Table("Results at other depths", _curve_table(curve, units))} | tables
                if reasons := [each for each in curve["error"].values.flat if each]:
                    message = f"{len(reasons)} of the points at other depths have no result. {reasons[0]}"
                    findings.append(gx.Finding("impossible", NOTE, message))
        durations = load_durations(hybrid, simulation)
        headlines = {
            label.format(name): result[variable.format(name)]
            for name in durations
            for variable, label in _HEADLINES.items()
        } | added_load_groups.headlines(result)
        draw = partial(
            draw_hybrid,
            plant=hybrid,
            durations=durations,
            temperatures=temperatures_of(hybrid, simulation),
            units=units,
            curve=curve,
            present=result,
        )
        return Answer(result, findings, draw, headlines, tables, proposal=None if hybrid == plant else hybrid)


def _curve_table(curve: xr.Dataset, units: str) -> pd.DataFrame:
    loads = [name for name in LOADS if (curve[f"{name}_limit"] + curve[f"backup_{name}_peak"]).max() > 0]
    names = [variable.format(name) for name in loads for variable in ("{}_limit", "backup_{}_peak", "{}_coverage")]
    return gx.table(curve, ["total_length", *names], units=units).reset_index()
