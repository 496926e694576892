"""The simulation app."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import ClassVar

import ipywidgets as widgets
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps import groups, network_groups
from ghxlab.apps.draft import Draft
from ghxlab.apps.entries import Entries
from ghxlab.apps.frame import Answer, App
from ghxlab.apps.inputs import Box, Group, Input, Remark, Select
from ghxlab.apps.load_inputs import LoadTable
from ghxlab.apps.own_inputs import Own, option
from ghxlab.errors import prefixed
from ghxlab.files.export import exported
from ghxlab.files.tabulate import last_year
from ghxlab.model.findings import DANGER, WARNING
from ghxlab.plots.years import draw_years

HEADLINES = {
    "lowest_temperature": "Lowest mean fluid",
    "highest_temperature": "Highest",
    "critical_pressure_drop": "Critical pressure drop",
    "pump_energy": "Pump energy a year",
    "pump_share": "Pump share",
}


class Simulation(App):
    title = "Simulation and sizing"
    purpose = "Open your loads, and see temperatures, flow regime, pressure drop and pump energy over the years."
    figure_description = "Fluid temperature over the years; load, regime, pressure drop and pump energy in the last"
    first_example = "house"
    figure_size = (9.6, 7.6)
    result_formats: ClassVar[dict[str, str]] = {"XLSX, last year": ".xlsx", "CSV": ".csv", "netCDF": ".nc"}

    def groups(self) -> list[Group]:
        self._spread = Own(widgets.Text("4 K", description="Compare with ΔT", continuous_update=False))
        self._least = Own(
            widgets.Text("30 %", description="and least flow", continuous_update=False),
            "A constant flow is set against this variable one; a variable flow against its largest, held constant.",
        )
        self._sizes = option("Required depth", {"find it": True, "skip it": False}, "A large field is quicker without.")
        loads: list[Input] = [
            LoadTable(),
            Select("loads.side", "Loads are those of the", "The building's pass through the heat pump."),
            Box("simulation.years", "Years"),
        ]
        limits: list[Input] = [
            Box("limits.minimum", "Minimum"),
            Box("limits.maximum", "Maximum", "Leave one empty to size for heating or cooling alone."),
            Select("limits.applies_to", "Limits hold for the"),
            self._sizes,
        ]
        flow = groups.operation(is_open=False, over_time=[Remark(_series), self._spread, self._least])
        return [
            Group("Loads", loads, is_open=True),
            Group("Limits", limits, is_open=True),
            flow,
            groups.boreholes(),
            _probe(),
            groups.ground(with_frost_check=False),
            _heat_pump(),
            network_groups.pump(),
            groups.fittings(),
            groups.components(),
            groups.friction(),
            groups.project(),
        ]

    def answer(self, plant: gx.Plant, figure: Figure, units: str) -> Answer:
        self.report_progress(0.05, "Simulating the plant")
        result = gx.simulate(plant)
        is_variable = plant.operation.delta_t is not None or bool(_has_series(plant))
        own, other = ("variable flow", "constant flow")[:: 1 if is_variable else -1]
        runs, remarks = {f"{own} (this plant)": result}, list[gx.Finding]()
        headlines = {label: result[name] for name, label in HEADLINES.items() if name in result}
        tables = {"All figures": _figures(result, units)}

        self.report_progress(0.25, f"Simulating {other}")
        runs[other] = gx.simulate(self._counterpart(plant, result, is_variable))
        if "pump_energy" in result:
            headlines[f"With {other}"] = runs[other]["pump_energy"]
        known = {each.code for each in gx.findings(result)}
        for each in gx.findings(runs[other]):
            if each.code not in known and (each.severity == DANGER or each.code == "limit_exceeded"):
                remarks.append(gx.Finding(each.code, WARNING, f"With {other}: {each.message}"))

        limits = [limit for limit in (plant.limits.minimum, plant.limits.maximum) if limit is not None]
        if limits and self._sizes.value:
            self.report_progress(0.45, "Finding the depth")
            with _as_finding(remarks):
                sized = gx.size(plant)
                headlines["Required depth"], tables["At the required depth"] = sized["depth"], _figures(sized, units)
                remarks += [
                    gx.Finding(each.code, each.severity, f"At the required depth: {each.message}")
                    for each in gx.findings(sized)
                    if each.code not in known
                ]
        self.report_progress(0.9, "Drawing")
        draw_years(figure, runs, limits, units)
        return Answer(result, [*gx.findings(result), *remarks], headlines, tables)

    def result_file(self, suffix: str) -> bytes:
        result = self.shown_result()
        return exported(last_year(result) if suffix == ".xlsx" else result, suffix, self.draft.units)

    def _counterpart(self, plant: gx.Plant, result: xr.Dataset, is_variable: bool) -> gx.Plant:
        if is_variable:
            return plant.replace({"operation.mass_flow": result["largest_mass_flow"], "operation.minimum_flow": None})
        try:
            return plant.replace({"operation.delta_t": self._spread.value, "operation.minimum_flow": self._least.value})
        except gx.InputError as error:
            raise prefixed(error, "The flow to compare with: ") from None


@contextmanager
def _as_finding(findings: list[gx.Finding]) -> Iterator[None]:
    try:
        yield
    except gx.InputError as error:
        findings.append(gx.Finding("impossible", WARNING, f"There is no required depth: {error}."))


def _figures(result: xr.Dataset, units: str) -> pd.DataFrame:
    return gx.table(result, units=units)[["meaning", "value", "unit"]]


def _has_series(plant: gx.Plant) -> bool:
    return bool(plant.operation.mass_flow_series or plant.operation.volume_flow_series)


def _series(draft: Draft) -> str:
    return "This plant's flow is an hourly series; a flow entered here takes its place." * _has_series(draft.plant)


def _probe() -> Group:
    inputs: list[Input] = [
        Box("borehole.buried_depth", "Buried depth", "From the surface to the top of the active length."),
        Box("borehole.pipe_offset", "Pipe offset", "From the borehole's axis to a pipe's centre."),
        Box("borehole.pipe_conductivity", "Pipe λ"),
        Box("borehole.grout_conductivity", "Grout λ"),
        Box(
            "borehole.effective_resistance",
            "or imposed Rb*",
            "As from a response test; the flow then does not change it.",
        ),
    ]
    return Group("Borehole resistance", inputs)


def _heat_pump() -> Group:
    columns = {"inlet_temperature": "Inlet", "cop": "COP", "cooling_cop": "Cooling COP"}
    inputs: list[Input] = [
        Box("heat_pump.cop", "COP"),
        Box("heat_pump.cooling_cop", "Cooling COP", "Watts of cooling for each watt of electricity."),
        Entries("heat_pump.table", "row", columns, help="Or the maker's table, over the temperature from the ground."),
    ]
    return Group("Heat pump", inputs)
