"""Figures 7.12, 7.15 and 7.16, and section 7.7.1: the annual electricity as one choice of the design varies."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.plant.building_loop import DIRECT, ONE_PIPE, REVERSE
from ghxlab.plots.style import BLACK, FONT_SIZE
from ghxlab.studies.gagne_boisvert import building_loops as study
from ghxlab.studies.gagne_boisvert.building_loop_cases import (
    LAYOUTS,
    annual,
    annual_sweep,
    case_plant,
    published_results,
    sized,
)
from ghxlab.studies.gagne_boisvert.building_loop_settings import COLOURS, SIZED_DEPTH, adjusted, layout_style
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import compare, kwh


def _mwh(energies: xr.DataArray) -> FloatArray:
    return floats([kwh(each) / 1e3 for each in energies])


def _at_chosen_depth(case: Case, plant: gx.Plant) -> gx.Plant:
    """Return the plant at its published depth, or sized once, before the sweep varies it."""
    return plant.replace({"borehole.depth": float(sized(plant).depth)}) if case["depth"] == SIZED_DEPTH else plant


def control_band(case: Case) -> Figure:
    """Draw the electricity of a one-pipe loop over its control band."""
    number = int(case["case"])
    plant = adjusted(case_plant(number, ONE_PIPE), case, "flow", "pressure_gradient", "minimum_flow")
    by_band = case.record(annual_sweep(_at_chosen_depth(case, plant), "control_band", study.BANDS))
    by_thesis = published_results(number, ONE_PIPE)
    totals = _mwh(by_band.total_energy)
    at_6 = study.BANDS.index(6)

    figure, axes = panels(3, height=7, sharex=True)
    curves = (
        ("Main pump", "pump_energy", "main pump (kWh)"),
        ("Heat pumps", "heat_pump_energy", "heat pumps (kWh)"),
        ("All electricity", "total_energy", "total (kWh)"),
    )
    for ax, (name, variable, heading) in zip(axes, curves, strict=True):
        ax.axvspan(5.5, 6.5, color="#dddddd", label="published range of the optimum")
        ax.plot(study.BANDS, _mwh(by_band[variable]), color=COLOURS[ONE_PIPE], linewidth=2.2, label="computed")
        mark_published(ax, [6], [by_thesis[heading] / 1e3], label=f"published in table 7.{number + 2}")
        ax.set_ylabel(f"{name}\n(MWh a year)")
        ax.ticklabel_format(useOffset=False)
        ax.margins(y=0.15)
    axes[-1].plot(study.BANDS[totals.argmin()], totals.min(), "v", color=BLACK, label="lowest computed value")
    axes[-1].set_xlabel("Control band (K)")
    legend_below(figure, columns=2)

    best, trend = study.band_rows(by_band)
    case.compare(best)
    if best.computed in (study.BANDS[0], study.BANDS[-1]):
        case.warn("optimum_at_end", "The lowest value lies at the end of the range, so the optimum may lie beyond it.")
    case.state("Extra electricity at 6 K", "%", 100 * (totals[at_6] / totals.min() - 1))
    case.compare(compare("All electricity at 6 K", "kWh", by_thesis["total (kWh)"], 1e3 * totals[at_6], percent=15))
    case.compare(trend)
    return figure


def _layout_sweeps(case: Case, key: str, values: Sequence[object], *parameters: str) -> dict[str, xr.Dataset]:
    """Return a sweep of case 1 for each layout."""
    sweeps = {}
    for layout in LAYOUTS:
        plant = _at_chosen_depth(case, adjusted(case_plant(1, layout), case, *parameters))
        sweeps[layout] = case.record(annual_sweep(plant, key, values), layout.capitalize())
    return sweeps


def _draw_totals(
    case: Case, sweeps: Mapping[str, xr.Dataset], x: Sequence[float], usual: float, unit: str
) -> tuple[Figure, Axes]:
    """Draw all electricity of each layout over `x`, and compare it with table 7.3 at the `usual` value of `x`."""
    figure, (ax,) = panels(height=5.2)
    for layout, sweep in sweeps.items():
        totals = _mwh(sweep.total_energy)
        by_thesis = published_results(1, layout)["total (kWh)"]
        ax.plot(x, totals, marker=".", markersize=9, **layout_style(layout))
        mark_published(ax, [usual], [by_thesis / 1e3], COLOURS[layout])
        computed = 1e3 * totals[x.index(usual)]
        case.compare(compare(f"All electricity of table 7.3, {layout}", "kWh", by_thesis, computed, percent=15))
    mark_published(ax, [], [], label="published in table 7.3")
    reference = _mwh(sweeps[ONE_PIPE].total_energy)[x.index(usual)]
    relative = ax.secondary_yaxis(
        "right", (lambda total: 100 * np.asarray(total) / reference, lambda share: np.asarray(share) * reference / 100)
    )
    relative.set_ylabel(f"Relative to one pipe at {usual:g} {unit} (%)", fontsize=FONT_SIZE - 1)
    ax.set_ylabel("All electricity (MWh a year)")
    legend_below(figure, columns=4)
    return figure, ax


def pressure_gradient(case: Case) -> Figure:
    """Draw the electricity of the three layouts over the pressure gradient for which their pipes are sized."""
    sweeps = _layout_sweeps(case, "pressure_gradient", study.GRADIENTS, "fluid", "temperature", "flow", "control_band")
    case.compare(*study.gradient_rows(sweeps))
    figure, ax = _draw_totals(case, sweeps, study.GRADIENTS, 196, "Pa/m")
    labels = [f"{si}\n({us} ft/100 ft)" for si, us in zip(study.GRADIENTS, study.HEAD_LOSSES, strict=True)]
    ax.set_xticks(study.GRADIENTS, labels)
    ax.set_xlabel("Design pressure gradient (Pa/m)")
    return figure


def heat_pump_flow(case: Case) -> Figure:
    """Draw the electricity of the three layouts over the flow through each heat pump."""
    parameters = ("fluid", "temperature", "pressure_gradient", "control_band")
    sweeps = _layout_sweeps(case, "unit_flow", study.UNIT_FLOWS, *parameters)
    case.compare(*study.flow_rows(sweeps))
    figure, ax = _draw_totals(case, sweeps, study.FLOWS_PER_TON, 3, "gpm/ton")
    flows = 1e3 * sweeps[ONE_PIPE]["building_loop.unit_flow"].values
    labels = [f"{si:.2f}\n({us} gpm/ton)" for si, us in zip(flows, study.FLOWS_PER_TON, strict=True)]
    ax.set_xticks(study.FLOWS_PER_TON, labels)
    ax.set_xlabel("Flow through each heat pump (l/s)")
    return figure


def control_valve(case: Case) -> pd.DataFrame:
    """Return what a smaller control valve costs in the two layouts that have one."""
    lines = {}
    for layout in (REVERSE, DIRECT):
        plant = adjusted(case_plant(int(case["case"]), layout), case, "flow", "pressure_gradient")
        usual = case.record(annual(plant), layout.capitalize())
        throttled = annual(plant.replace({"building_loop.control_valve_cv": case["valve_cv"]}))
        case.record(throttled, f"{layout.capitalize()} with the chosen valve")
        pumping = study.increase(usual.pump_energy, throttled.pump_energy)
        total = study.increase(usual.total_energy, throttled.total_energy)
        if layout == REVERSE:
            case.compare(*study.valve_rows(usual, throttled))
        else:
            case.state("Rise of the pump's electricity, direct return", "%", pumping)
            case.state("Rise of all electricity, direct return", "%", total)
        head = study.increase(usual.critical_pressure_drop, throttled.critical_pressure_drop)
        heads = [float(run.critical_pressure_drop) / 1e3 for run in (usual, throttled)]
        pump_energies = [kwh(run.pump_energy) for run in (usual, throttled)]
        total_energies = [kwh(run.total_energy) for run in (usual, throttled)]
        lines[layout, "main pump head (kPa)"] = (*heads, head, "")
        lines[layout, "electricity of the main pump (kWh)"] = (*pump_energies, pumping, "20")
        lines[layout, "all electricity (kWh)"] = (*total_energies, total, "under 1")
    columns = ["with a Cv of 25", "with the chosen Cv", "computed rise (%)", "published rise (%)"]
    index = pd.MultiIndex.from_tuples(list(lines), names=["layout", "quantity"])
    return pd.DataFrame(list(lines.values()), index=index, columns=columns)
