"""The pump's power through the year, and the parts of its peak pressure drop: figures 6.5 and 6.6."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.arrays import FloatArray
from ghxlab.model.schema import units
from ghxlab.plots.style import FONT_SIZE, GREY, line_styles
from ghxlab.studies.gagne_boisvert import antifreeze
from ghxlab.studies.gagne_boisvert.antifreeze_years import Year, year_of
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import bounded, compare, published

# The label and the published case of each panel, with its share of the flow and its number of boreholes.
_PANELS = (
    ("Low flow", "PG 30 % at 4.5 gpm", 0.5, 1),
    ("High flow", "PG 30 % at 9 gpm", 1.0, 1),
    ("Parallel", "PG 30 % at 9 gpm in parallel", 1.0, 2),
)
_PIPE_PARTS = {"probe": "U-tube", "lead": "connecting pipes"}
_COMPONENT_PARTS = {"heat pump unit": "heat pump", "hoses": "hoses", "control valve": "control valve"}
# Section 6.5: the pressure drop in kPa with water, at 4.5 and at 9 gpm.
_WATER_DROPS = {"hoses": (2.2, 8.7), "control valve": (0.2, 0.9)}


def _years(case: Case, count: int, efficiency_class: str = "") -> list[Year]:
    return [
        year_of(case, label, case["fluid"], share * case["flow"], boreholes, efficiency_class=efficiency_class)
        for label, _, share, boreholes in _PANELS[:count]
    ]


def _title(ax: Axes, letter: str, year: Year) -> None:
    flow = units.VOLUME_FLOW.convert(year.plant.operation.volume_flow or 0.0, "gpm")
    ax.set_title(f"{letter}) {flow:.3g} gpm" + (", in parallel" if year.plant.field else ""), fontsize=FONT_SIZE)


def through_the_year(case: Case) -> Figure:
    """Draw figure 6.5: the pump's power and the heat pump's inlet temperature, at the low and the high flow."""
    years = _years(case, 2)
    figure, axes = panels(2, 2, height=6.4, sharex=True)
    colour = line_styles("fluid", [case["fluid"]])[0]["color"]
    for letter, (_, name, _, _), year, top, bottom in zip("ab", _PANELS, years, axes[:2], axes[2:], strict=False):
        by_thesis = published(antifreeze.YEARS).loc[name]
        _title(top, letter, year)
        _draw_daily_range(top, year.daily_power, colour)
        _draw_daily_range(bottom, year.daily_inlet, colour)
        label = "published extreme, placed on the day of the computed one"
        mark_published(top, 1 + np.nanargmax(year.daily_power[1]), by_thesis["peak pump power (W)"], label=label)
        mark_published(bottom, 1 + np.nanargmin(year.daily_inlet[0]), by_thesis["lowest inlet (degC)"], label=label)
        top.set(ylabel="Pump power (W)")
        top.set_ylim(0, 1.08 * top.get_ylim()[1])
        bottom.set(xlabel="Day of the year", ylabel="Heat pump inlet (°C)", xlim=(-6, 372))
    axes[3].sharey(axes[2])
    axes[2].autoscale(axis="y")
    legend_below(figure, columns=2)

    for heading in ("peak pump power (W)", "lowest inlet (degC)"):
        for (label, name, _, _), year in zip(_PANELS, years, strict=False):
            case.compare(*antifreeze.annual_rows(name, year.values, [heading], label))
    low, high = (
        bounded(f"{label}: less pump power in summer", "%", "about 10 to 15", -100 * year.power_change, low=10, high=15)
        for (label, *_), year in zip(_PANELS, years, strict=False)
    )
    remark = "In ghxlab this flow is laminar in winter and turbulent in summer, which raises the friction."
    case.compare(high, low.differs(recorded=-1.8, drift=1, remark=remark))
    return figure


def _draw_daily_range(ax: Axes, extremes: FloatArray, colour: str) -> None:
    days = 1 + np.arange(extremes.shape[1])
    ax.fill_between(days, *extremes, color=colour, alpha=0.35, linewidth=0, label="daily range while the pump runs")
    ax.plot(days, extremes.T, color=colour, linewidth=1.2)


def peak_parts(year: Year) -> dict[str, float]:
    """Return the pressure drop in kPa of each part of the loop, in the step with the year's maximum."""
    parts: dict[str, float] = {}
    # As in the simulation, the pipes have the mean fluid temperature, and the components that of the heat pump's inlet.
    for labels, temperature in (
        (_PIPE_PARTS, year.peak_mean_temperature),
        (_COMPONENT_PARTS, year.peak_inlet_temperature),
    ):
        at_peak = year.plant.replace({"operation.temperature": antifreeze.within_range(year.plant, temperature)})
        losses = gx.design(at_peak).loss
        parts |= {label: float(losses.sel(part=part)) / 1e3 for part, label in labels.items()}
    return parts


def peak_pressure_drops(case: Case) -> Figure:
    """Draw figure 6.6: the parts of the peak pressure drop at both flows, and with two boreholes in parallel."""
    years = _years(case, 3, efficiency_class="high")  # the class does not act on the pressure drop
    figure, axes = panels(1, 3, height=4.4, sharex=True, sharey=True)
    colour = line_styles("fluid", [case["fluid"]])[0]["color"]
    largest = 0.0
    for letter, (label, name, _, _), year, ax in zip("abc", _PANELS, years, axes, strict=True):
        parts = peak_parts(year)
        total = year.values["peak head (kPa)"]
        by_thesis = published(antifreeze.YEARS)["peak head (kPa)"][name]
        bars = ax.barh(list(parts), list(parts.values()), color=colour, label="one part")
        ax.bar_label(bars, fmt="%.1f", padding=3, fontsize=FONT_SIZE - 1)
        ax.barh("whole loop", total, color=GREY, alpha=0.6, label="sum of the parts")
        mark_published(ax, by_thesis, len(parts), label="published sum")
        place = (max(total, by_thesis), len(parts))
        ax.annotate(f"{total:.1f}", place, (8, 0), textcoords="offset points", va="center", fontsize=FONT_SIZE - 1)
        ax.set(xlabel="Pressure drop (kPa)")
        _title(ax, letter, year)
        largest = max(largest, total, by_thesis)
        case.compare(*antifreeze.annual_rows(name, year.values, ["peak head (kPa)"], label))
    axes[0].set(xlim=(0, 1.35 * largest))
    axes[0].invert_yaxis()
    legend_below(figure)

    low, high, _ = (year.values["peak head (kPa)"] for year in years)
    case.compare(compare("High flow over low flow", "", 4, high / low, within=0.5))
    for number, flow in enumerate(("4.5 gpm", "9 gpm")):
        losses = gx.design(antifreeze.house("water", flow)).loss
        for part, drops in _WATER_DROPS.items():
            quantity = f"{part.capitalize()} with water at {flow}"
            case.compare(compare(quantity, "kPa", drops[number], losses.sel(part=part) / 1e3, within=0.05))
    return figure
