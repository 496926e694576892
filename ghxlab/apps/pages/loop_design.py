"""The loop design app."""

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.analysis.steady.design import PUMP_SHARE_AIM
from ghxlab.apps.widgets.flow_curves import flows_around, over_flow, scalable
from ghxlab.apps.widgets.frame import Answer, App, all_figures
from ghxlab.apps.widgets.inputs import groups
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.files.text_summary import BOREHOLE_COLUMNS
from ghxlab.plots.loop import draw_loop

HEADLINES = {
    "pressure_drop": "Pressure drop",
    "hydraulic_power": "Hydraulic power",
    "pump_power": "Pump power",
    "pump_share": "Pump share",
    "frost_margin": "Frost margin",
}


class LoopDesign(App):
    title = "Loop design"
    purpose = "Enter a ground loop, and read its pressure drop, pump power, pump share and frost margin."
    figure_description = "The losses part by part; pressure drop, pump share and frost margin over the flow"

    def groups(self) -> list[Group]:
        return [
            groups.operation(),
            groups.boreholes(),
            groups.fittings(),
            groups.components(),
            groups.machines(),
            groups.ground(),
            groups.friction(),
            groups.project(),
        ]

    def answer(self, plant: gx.Plant, figure: Figure, units: str) -> Answer:
        result = gx.design(plant)
        limits = {"pump_share": PUMP_SHARE_AIM, "frost_margin": 0.0}
        draw_loop(figure, result, over_flow(scalable(plant, result), flows_around(result, 0.4, 1.6)), limits, units)
        headlines = {label: result[name] for name, label in HEADLINES.items() if name in result}
        return Answer(result, gx.findings(result), headlines, design_tables(result, units))


def design_tables(result: xr.Dataset, units: str) -> dict[str, pd.DataFrame]:
    columns = [name for name in (*BOREHOLE_COLUMNS, "velocity", "probe_loss", "borehole_resistance") if name in result]
    return {
        **all_figures(result, units),
        "Boreholes": gx.table(result, columns, units=units).reset_index(),
    }
