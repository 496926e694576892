"""Figures 7.3, 7.6 and 7.8: how a building loop works when the temperature of its supply is given."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.model.plant.building_loop import DIRECT, ONE_PIPE, REVERSE
from ghxlab.plots.style import BLACK, BLUE, GREY, PURPLE
from ghxlab.studies.gagne_boisvert.building_loop_cases import IDEAL_SOURCE, LAYOUTS, STEPS_PER_HOUR, office, with_loads
from ghxlab.studies.gagne_boisvert.building_loop_settings import COLOURS, adjusted, layout_style
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import Row, compare, statement

_FINDINGS_OF_THE_BUILDING = ("frost", "heat_pump_range", "unmet_load")
_DRAWN = (
    "inlet_temperature",
    "outlet_temperature",
    "total_volume_flow",
    "heat_pump_power",
    "pressure_drop",
    "circulator_pressure_drop",
)
_SUPPLY = "ground.surface_temperature"
# Figure 7.6: the heat pumps that run in each hour. The text gives their order, and that one runs from 4 to 5 h.
_RUNNING = np.array([4, 4, 3, 2, 1, 2, 3, 4, 4, 4])


@lru_cache(maxsize=64)
def _first_hours(plant: gx.Plant, hours: int) -> xr.Dataset:
    """Simulate the plant on an ideal source, and leave out the findings about that source's imaginary boreholes."""
    run = gx.simulate(plant.replace(IDEAL_SOURCE)).isel(time=slice(hours)).copy(deep=True)
    lines = [line for line in run["findings"].item().splitlines() if line.startswith(_FINDINGS_OF_THE_BUILDING)]
    return run.drop_dims("finding", errors="ignore").assign(findings="\n".join(lines))


def _at_supply(case: Case, plant: gx.Plant, layout: str, temperatures: Sequence[float], hours: int) -> xr.Dataset:
    """Return the first hours of a layout over the dimension `supply`, the temperature that reaches the building."""
    runs = []
    for temperature in temperatures:
        run = _first_hours(plant.replace({"building_loop.layout": layout, _SUPPLY: temperature}), hours)
        runs.append(case.record(run, f"{layout.capitalize()} with a supply at {temperature:g} °C"))
    numbers = [run[[name for name in _DRAWN if name in run]] for run in runs]
    return xr.concat(numbers, "supply").assign_coords(supply=list(temperatures))


def flow_control(case: Case) -> Figure:
    """Draw the main flow of two pipes over the running heat pumps, and that of one pipe over the temperature."""
    counts = np.arange(1, 11)
    loads = np.where(counts[:, None] <= counts, 3e3, 0.0)  # W; one more heat pump runs in each hour
    plant = adjusted(with_loads(office(), loads), case, "minimum_flow", "control_band")
    flows = _at_supply(case, plant, REVERSE, [15], len(counts)).total_volume_flow.values[0]
    design_flow = flows[-1]
    by_count = 100 * flows / design_flow

    band = case["control_band"]
    temperatures = [-2, 0, band / 2, band, 35 - band, 35 - band / 2, 35, 37]
    lightly_loaded = adjusted(with_loads(office(), np.full((10, 1), 10.0)), case, "minimum_flow", "control_band")
    one_pipe = _at_supply(case, lightly_loaded, ONE_PIPE, temperatures, 1)
    by_temperature = 100 * one_pipe.total_volume_flow.values[:, 0] / design_flow

    figure, (left, right) = panels(1, 2, sharey=True)
    left.plot(counts, by_count, ".-", color=COLOURS[REVERSE], linewidth=2.2, markersize=9, label="two pipes")
    mark_published(left, [3, 10], [30, 100])
    left.set(xlabel="Heat pumps that run, of ten", ylabel="Main flow (% of the design flow)", xticks=counts)
    right.plot(temperatures, by_temperature, **layout_style(ONE_PIPE))
    mark_published(right, [0, 6, 29, 35], [100, 30, 30, 100], label="published")
    right.set(xlabel="Temperature from the borefield (°C)", ylim=(0, 108))
    legend_below(figure)

    case.compare(
        compare("Two pipes, 1 of 10 running", "%", 30, by_count[0], within=0.5),
        compare("Two pipes, 5 of 10 running", "%", 50, by_count[4], within=0.5),
    )
    for temperature, share in ((6, 30), (0, 100), (29, 30), (35, 100)):
        computed = np.interp(temperature, temperatures, by_temperature)
        case.compare(compare(f"One pipe at {temperature} °C", "%", share, computed, within=0.5))
    return figure


def ten_hours(case: Case) -> Figure:
    """Draw temperatures, flows, powers and pressure drops while the supply cools and heat pumps stop and start."""
    loads = case["load"] * (np.arange(1, 5)[:, None] <= _RUNNING)
    plant = adjusted(with_loads(office(), loads), case, "flow", "pressure_gradient", "control_band", "minimum_flow")
    hours = (np.arange(len(_RUNNING) * STEPS_PER_HOUR) + 0.5) / STEPS_PER_HOUR
    supply = np.interp(hours, [0, len(_RUNNING)], [10, 0])
    hour_of_step = xr.DataArray(hours.astype(int), dims="step")
    runs = {}
    for layout in LAYOUTS:
        # Only the flow of one pipe follows the temperature, so only that layout needs a run for every kelvin.
        temperatures = range(0, 11, 1 if layout == ONE_PIPE else 5)
        by_supply = _at_supply(case, plant, layout, temperatures, len(_RUNNING))
        runs[layout] = by_supply.interp(supply=xr.DataArray(supply, dims="step")).isel(time=hour_of_step)

    figure, (temperature, flow, power, pressure) = panels(4, height=9, sharex=True)
    temperature.plot(hours, supply, color=GREY, linewidth=2.2, label="supply to the building")
    for layout, run in runs.items():
        style = layout_style(layout)
        temperature.plot(hours, run.inlet_temperature, **style)
        flow.plot(hours, run.total_volume_flow * 1e3, **style)
        power.plot(hours, run.heat_pump_power / 1e3, **style)
        pressure.plot(hours, run.pressure_drop / 1e3, **style)
    circulator = runs[ONE_PIPE].circulator_pressure_drop / 1e3
    pressure.plot(hours, circulator, "-.", color=PURPLE, linewidth=2.2, label="circulator of one pipe")
    temperature.set_ylabel("Supply and return\ntemperature (°C)")
    flow.set(ylabel="Main flow\n(l/s)", ylim=(0, None))
    power.set(ylabel="Power of the\nheat pumps (kW)", ylim=(0, None))
    pressure.set(ylabel="Pressure drop\n(kPa)", xlabel="Time (h)", xlim=(0, len(_RUNNING)), ylim=(0, None))
    top = temperature.secondary_xaxis("top")
    top.set_xticks(np.arange(len(_RUNNING)) + 0.5, [str(count) for count in _RUNNING])
    top.set_xlabel("Heat pumps that run", fontsize=temperature.yaxis.label.get_fontsize())
    legend_below(figure)
    case.compare(*_ten_hour_rows(runs))
    return figure


def _ten_hour_rows(runs: dict[str, xr.Dataset]) -> Iterator[Row]:
    """Yield the statements of section 7.5.2.7."""
    running = np.repeat(_RUNNING, STEPS_PER_HOUR)
    one_pipe, reverse, direct = (runs[layout] for layout in (ONE_PIPE, REVERSE, DIRECT))
    extra = 100 * (one_pipe.heat_pump_power.values / reverse.heat_pump_power.values - 1)
    is_higher = bool((extra[running > 1] > 0).all())
    yield statement("Heat pump power, one pipe against two", "slightly more", f"{extra.mean():+.1f} %", is_higher)
    margin = float((reverse.pressure_drop - one_pipe.pressure_drop).min()) / 1e3
    yield statement("Main pump, two pipes against one", "higher", f"at least {margin:+.0f} kPa", margin > 0)
    at_the_end = float(direct.pressure_drop[-1] - reverse.pressure_drop[-1]) / 1e3
    yield statement("Direct against reverse return, full flow", "higher", f"{at_the_end:+.0f} kPa", at_the_end > 0)
    yield compare("Extra power of one pipe with one heat pump", "%", 0, extra[running == 1].mean(), within=0.1)
    first, last = (one_pipe.outlet_temperature - one_pipe.inlet_temperature).values[[0, -1]]
    yield statement("ΔT of one pipe, first and last", "higher at first", f"{first:.1f}, {last:.1f} K", first > last)


def part_load_factor(case: Case) -> Figure:
    """Draw the part-load factor, and the COP that follows from it, over the part-load ratio."""
    mode = case["mode"]
    loads = np.geomspace(100, 13e3, 60)  # W, one for each hour; the last ones exceed the capacity
    plant = with_loads(office(), loads[None], mode).replace({_SUPPLY: case["temperature"]})
    cycling = _first_hours(plant, len(loads))
    steady = _first_hours(plant.replace({"building_loop.part_load_losses": False}), len(loads))
    part_load_ratio = cycling.running_share.values[:, 0]
    factor = (steady.heat_pump_power / cycling.heat_pump_power).values
    delivered = cycling[f"{mode}_delivered"]

    figure, (left, right) = panels(1, 2, sharex=True)
    left.plot(part_load_ratio, factor, color=BLUE, linewidth=2.2, label="with cycling losses (equation 7.19)")
    left.axhline(1, color=BLACK, linestyle="--", linewidth=1.2, label="without cycling losses")
    cop = (delivered / cycling.heat_pump_power).values
    right.plot(part_load_ratio, cop, color=BLUE, linewidth=2.2)
    right.plot(part_load_ratio, delivered / steady.heat_pump_power, "--", color=BLACK, linewidth=1.2)
    left.set(xlabel="Part-load ratio PLR", ylabel="Part-load factor PLF", xlim=(0, 1), ylim=(0, 1.08))
    right.set(xlabel="Part-load ratio PLR", ylabel=f"COP in {mode}", ylim=(0, 1.08 * cop.max()))
    legend_below(figure)
    for ratio in (0.1, 0.5):
        case.state(f"COP at a PLR of {ratio}", "", np.interp(ratio, part_load_ratio, cop))
        case.state(f"PLF at a PLR of {ratio}", "", np.interp(ratio, part_load_ratio, factor))
    return figure
