"""The balancing app."""

from typing import Any

import ipywidgets as widgets
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.flow_curves import flows_around, over_flow
from ghxlab.apps.widgets.frame import Answer, App
from ghxlab.apps.widgets.inputs import groups, network_groups
from ghxlab.apps.widgets.inputs.app_inputs import Action, Own, option, text_box
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.files.export import xlsx_file
from ghxlab.files.result_tables import commissioning_sheet, sheets
from ghxlab.plots.balancing import draw_balancing


class Balancing(App):
    title = "Balancing"
    purpose = "See how the flow divides among unequal boreholes, and where to set each valve."
    figure_description = "The network; flows and stacked losses before and after balancing; loop and pump curves"
    first_example = "oslo-pump"
    figure_size = (9.6, 7.6)

    def groups(self) -> list[Group]:
        self._optimizes = option("Aim for", {"the wanted flows": False, "the least pump head": True})

        def slider(label: str, value: int, highest: int) -> Own:
            bar = widgets.IntSlider(value, min=0, max=highest, description=label, continuous_update=False)
            return Own(bar, when=lambda: self._optimizes.value)

        self._less, self._more = slider("Less flow by (%)", 5, 100), slider("More flow by (%)", 15, 100)
        help_text = "Each flow may leave its wanted value by the sliders' shares."
        self._reynolds = text_box("Least Reynolds no.", "", help_text, lambda: self._optimizes.value)
        help_text = "Writes the settings into the project."
        keep = Action("Keep these settings", self._keep_settings, help_text, lambda draft: self.current is not None)
        return [
            Group("Balancing", [self._optimizes, self._less, self._more, self._reynolds, keep], is_open=True),
            groups.operation(),
            groups.boreholes(),
            network_groups.valves(),
            groups.fittings(),
            groups.components(),
            network_groups.pump(),
            groups.friction(),
            groups.project(),
            network_groups.borehole_table(self.draft),
            network_groups.pipe_table(),
        ]

    def answer(self, plant: gx.Plant, figure: Figure, units: str) -> Answer:
        after = self._balanced(plant)
        flows = flows_around(after, 0, 1.3)
        as_set = plant.replace({"operation.volume_flow": after["total_volume_flow"].item(), "pump": None})
        before = gx.design(as_set)
        curves = {"loop before": over_flow(as_set, flows, ["pressure_drop"])}
        drawn = [name for name in ("pressure_drop", "available_pressure") if name in after]
        curves["loop after"] = over_flow(_with_settings(plant, after), flows, drawn)
        draw_balancing(figure, before, after, curves, units)
        headlines = {"Pressure drop before": before["pressure_drop"], "Pressure drop after": after["pressure_drop"]}
        headlines |= {"The field's part": after["field_pressure_drop"], "Index borehole": after["index_borehole"]}
        if "pump_power" in after:
            headlines["Pump power"] = after["pump_power"]
        return Answer(
            after, gx.findings(after), headlines, {"Valve settings": commissioning_sheet(after, units).iloc[:, :7]}
        )

    def own_downloads(self) -> list[Any]:
        def sheet() -> bytes:
            tables = sheets(self.shown_result(), self.draft.units)
            return xlsx_file({title: tables[title] for title in ("commissioning", "about")})

        return [self.download_button("Commissioning sheet", "-valves.xlsx", sheet)]

    def _balanced(self, plant: gx.Plant) -> xr.Dataset:
        balanced = gx.balance(plant)
        if not self._optimizes.value:
            return balanced
        wanted = balanced["wanted_flow"].values
        lower, upper = wanted * (1 - self._less.value / 100), wanted * (1 + self._more.value / 100)
        return gx.optimize_flows(plant, lower=lower, upper=upper, minimum_reynolds=self._reynolds.value.strip() or 0)

    def _keep_settings(self) -> None:
        self.draft.open(_with_settings(self.draft.checked(), self.shown_result()))


def _with_settings(plant: gx.Plant, result: xr.Dataset) -> gx.Plant:
    return plant.replace({"boreholes.*.setting": result["setting"]}) if result["setting"].notnull().any() else plant
