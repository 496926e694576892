"""Figures 7.13 and 7.14: the positions of the heat pumps, and the loads of the buildings."""

import numpy as np
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.model.plant.building_loop import ONE_PIPE, REVERSE
from ghxlab.plots.style import BLACK, BLUE, GREY, VERMILLION
from ghxlab.studies.gagne_boisvert.building_loop_cases import LAYOUTS, annual, case_plant, published_results
from ghxlab.studies.gagne_boisvert.building_loop_settings import COLOURS
from ghxlab.studies.gagne_boisvert.building_loops import FITTED_POSITIONS
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import compare, kwh

CASE_OF_BUILDING = {"long": 3, "square": 1}
_CASE_OF_LOADS = {"Mixed": 1, "Cooling-only": 2}
# The annual loads of section 7.7, in kWh.
_ANNUAL_LOADS = {("Mixed", "heating"): 101_800, ("Mixed", "cooling"): 110_100, ("Cooling-only", "cooling"): 214_300}


def positions(case: Case) -> Figure:
    """Draw the heat pumps of a building in plan, and the length of pipe that each layout needs there."""
    number = CASE_OF_BUILDING[case["building"]]
    heat_pumps = case_plant(number, ONE_PIPE).heat_pumps
    x = [case["stretch"] * each.x for each in heat_pumps]
    y = [each.y for each in heat_pumps]

    figure, (plan, bars) = panels(2, height=6.2, height_ratios=(3, 2))
    plan.plot([0, *x], [0, *y], color=GREY, linewidth=2.2, label="route of the pipes")
    plan.plot([x[-1], 0], [y[-1], 0], "--", color=GREY, linewidth=2.2, label="way back of one pipe and reverse return")
    plan.plot(x, y, "o", color=BLACK, markersize=8, label="heat pump")
    plan.plot([0], [0], "s", color=BLACK, markersize=10, label="plant room")
    for order, position in enumerate(zip(x, y, strict=True), 1):
        plan.annotate(str(order), position, xytext=(6, 7), textcoords="offset points", fontsize=11)
    plan.set(xlabel="x (m)", ylabel="y (m)")
    plan.margins(0.06, 0.15)
    plan.set_aspect("equal", adjustable="datalim")

    for layout in LAYOUTS:
        run = case.record(annual(case_plant(number, layout).replace({"heat_pumps.*.x": x})), layout.capitalize())
        by_thesis = published_results(number, layout)["interior pipes (m)"]
        bars.barh(layout, float(run.interior_pipe_length), height=0.55, color=COLOURS[layout])
        mark_published(bars, [by_thesis], [layout], label="published length")
        row = compare(f"Pipe length, {layout}", "m", by_thesis, run.interior_pipe_length, percent=5)
        case.compare(row.calibrated(FITTED_POSITIONS))
    bars.invert_yaxis()
    bars.set_xlabel("Length of the pipes in the building (m)")
    legend_below(figure)
    return figure


def load_profiles(case: Case) -> Figure:
    """Draw the hourly heating and cooling of all ten heat pumps, for the mixed and the cooling-only loads."""
    figure, axes = panels(1, 2, sharey=True)
    peaks = {}
    for ax, (name, number) in zip(axes, _CASE_OF_LOADS.items(), strict=True):
        run = case.record(gx.simulate(_in_other_conditions(case, case_plant(number, REVERSE))), f"{name} loads")
        loads = {"heating": run.heating_delivered + run.auxiliary_power, "cooling": run.cooling_delivered}
        days = run.time / 86_400
        ax.plot(days, loads["heating"] / 1e3, color=VERMILLION, linewidth=0.5, label="heating")
        ax.plot(days, -loads["cooling"] / 1e3, color=BLUE, linewidth=0.5, label="cooling (negative)")
        ax.set(title=f"{name} loads", xlabel="Day of the year", xlim=(0, 365))
        energies = {"heating": run.heating_energy + run.auxiliary_energy, "cooling": run.cooling_energy}
        for mode, energy in energies.items():
            if (name, mode) in _ANNUAL_LOADS:
                row = compare(f"{name} loads: {mode}", "kWh", _ANNUAL_LOADS[name, mode], kwh(energy), percent=1)
                case.compare(row.calibrated("the heat gains of the building zones are fitted to this value."))
                peaks[f"{name} loads: peak {mode}"] = float(np.max(loads[mode])) / 1e3
    for quantity, peak in peaks.items():
        case.state(quantity, "kW", peak)
    axes[0].set_ylabel("Load of the building (kW)")
    legend_below(figure)
    for handle in figure.legends[0].get_lines():
        handle.set_linewidth(2.5)
    return figure


def _in_other_conditions(case: Case, plant: gx.Plant) -> gx.Plant:
    """Return the plant in a warmer climate, and with other daytime gains in its shared zone."""
    weather = plant.weather.given() if plant.weather else {}
    changes = {f"weather.{key}": weather[key] + case["warming"] for key in ("mean", "lowest") if key in weather}
    gains = plant.building.daytime_gains if plant.building else 0.0
    return plant.replace(changes | {"building.daytime_gains": case["gains"] * gains})
