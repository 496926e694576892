"""What antifreeze does to one pipe and to the heat pump's ratings: figures 6.3 and 6.4, and table 6.2."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.polynomial import Polynomial

import ghxlab as gx
from ghxlab.arrays import FloatArray
from ghxlab.model.schema import units
from ghxlab.plots.style import BLACK, BLUE, FONT_SIZE, GREEN, GREY, ORANGE, PURPLE, line_styles
from ghxlab.studies.gagne_boisvert import antifreeze
from ghxlab.studies.gagne_boisvert.circulators import bare_loop
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import bounded, compare, published, root_mean_square, statement

_FLOWS = ("4.5 gpm", "9 gpm")
_CHART_FLOWS = [f"{gpm} gpm" for gpm in range(2, 13)]
_CHART_DIAMETERS = ["0.75 in", "1 in", "1.25 in", "1.5 in"]
_CHART_FLUIDS = ("water", "methanol 30 %", "ethanol 30 %", "propylene glycol 30 %")  # by rising viscosity at 0 °C
_GRADIENT_LIMIT = 290  # Pa/m, the usual limit of 3 ft per 100 ft
_ANY_GROUT_RESISTANCE = 0.1  # m K/W


def _conditions(case: Case) -> dict[str, float]:
    return {"operation.temperature": case["temperature"], "hydraulics.roughness": case["roughness"]}


def resistance_and_friction(case: Case) -> Figure:
    """Draw figure 6.3: borehole resistance and hydraulic power over the flow, and friction over the temperature."""
    plant = antifreeze.house(case["fluid"], "9 gpm").replace(_conditions(case))
    case.compare(antifreeze.transition_row(plant, "Laminar below"), *antifreeze.resistance_rows(plant, "Rb"))
    figure, (left, middle, right) = panels(1, 3, height=5.2)
    flows = {"operation.volume_flow": np.linspace(1e-4, 8e-4, 281)}
    litres = 1e3 * flows["operation.volume_flow"]

    # At 10 m depth, no heat passes between the two pipes. What exceeds a given grout resistance is the convection.
    short = plant.replace({"borehole.depth": 10})
    resistance = gx.sweep(gx.design, short, flows).borehole_resistance[:, 0]
    with_given_grout = gx.sweep(gx.design, short.replace({"borehole.grout_resistance": _ANY_GROUT_RESISTANCE}), flows)
    convective = with_given_grout.borehole_resistance[:, 0] - _ANY_GROUT_RESISTANCE
    left.plot(litres, resistance, color=BLACK, linewidth=2, label="borehole resistance Rb")
    left.plot(litres, convective, color=GREEN, linewidth=2, label="convective part of Rb")
    published_flows = [1e3 * units.VOLUME_FLOW.parse(flow) for flow in antifreeze.RESISTANCES]
    mark_published(left, published_flows, list(antifreeze.RESISTANCES.values()), label="published Rb")
    mark_published(left, antifreeze.TRANSITION_FLOW, 0.16, label="published start of laminar flow", marker="d")
    left.set(xlabel="Flow (l/s)", ylabel="Thermal resistance (m K/W)", ylim=(0, None))

    u_tube = plant.replace({"components": [], "heat_pump": None, "pump": None, "borehole.lead_length": 0})
    powers = case.record(gx.sweep(gx.design, u_tube, flows), "Over the flow").hydraulic_power
    middle.plot(litres, powers, color=PURPLE, linewidth=2, label="hydraulic power")
    middle.set(xlabel="Flow (l/s)", ylabel="Hydraulic power for the U-tube (W)", ylim=(0, None))

    ratios = _draw_friction(right, case)
    case.compare(bounded("Friction at 9 over 4.5 gpm", "", "about 3 to 4", np.median(ratios), low=3, high=4))
    case.state("The same ratio, over all temperatures", "", f"{ratios.min():.1f} to {ratios.max():.1f}")
    for ax, title in ((left, "a) Resistance"), (middle, "a) Power"), (right, "b) Friction")):
        ax.set_title(title, fontsize=FONT_SIZE)
    legend_below(figure)
    return figure


def _draw_friction(ax: Axes, case: Case) -> FloatArray:
    """Draw figure 6.3b, and return the pressure drop at 9 gpm over that at 4.5 gpm in 1.25 in, by temperature."""
    pipe = antifreeze.straight_pipe(case["fluid"]).replace(_conditions(case))
    temperatures = np.linspace(antifreeze.within_range(pipe, -10), 40, 101)
    diameters = {"1 in": "--", "1.25 in": "-"}
    axes = {"borehole.pipe_inner_diameter": list(diameters), "operation.volume_flow": _FLOWS}
    swept = case.record(gx.sweep(gx.design, pipe, axes | {"operation.temperature": temperatures}), "Over temperature")
    drops = swept.pressure_drop.values / 1e3  # [diameter, flow, temperature]
    for (diameter, dashes), by_flow in zip(diameters.items(), drops, strict=True):
        for flow, colour, curve in zip(_FLOWS, (BLUE, ORANGE), by_flow, strict=True):
            ax.plot(temperatures, curve, dashes, color=colour, linewidth=2, label=f"{flow} in {diameter}")
    ax.set(xlabel="Fluid temperature (°C)", ylabel="Pressure drop (kPa per 100 m)", ylim=(0, None))
    return np.asarray(drops[1, 1] / drops[1, 0])


def _chart_points(case: Case, fluid: str) -> tuple[FloatArray, FloatArray]:
    """Return the power parameters in gpm³/in⁵ and the hydraulic powers in W/m of the points that the chart shows."""
    pipe = antifreeze.straight_pipe(fluid).replace(_conditions(case))
    axes = {"operation.volume_flow": _CHART_FLOWS, "borehole.pipe_inner_diameter": _CHART_DIAMETERS}
    swept = gx.sweep(gx.design, pipe, axes)
    flows, diameters = (swept[key].values for key in axes)
    parameters = gx.power_parameter(flows[:, None], diameters)
    is_shown = parameters <= case["maximum_parameter"]
    positions = {key: xr.DataArray(each, dims="point") for key, each in zip(axes, is_shown.nonzero(), strict=True)}
    shown = case.record(swept.isel(positions), f"With {fluid}")
    return parameters[is_shown], shown.hydraulic_power.values / 100


def power_parameter_chart(case: Case) -> Figure:
    """Draw figure 6.4: the hydraulic power per metre of pipe over the power parameter, with straight lines fitted."""
    chosen = case["fluid"]
    names = list(dict.fromkeys([*_CHART_FLUIDS, chosen]))
    points = {name: _chart_points(case, name) for name in names}
    lines = {name: Polynomial.fit(*points[name], deg=1).convert() for name in names}
    ends = np.array([0, case["maximum_parameter"]])
    figure, (left, right) = panels(1, 2, height=5.4, sharey=True)
    for name, style in zip(names, line_styles("fluid", names), strict=True):
        right.plot(ends, lines[name](ends), label=name, **style)
        if name == chosen:
            left.plot(ends, lines[name](ends), **style)
            left.plot(*points[name], ".", color=BLACK, markersize=7, label="one flow and diameter, computed")
    for flow, dashes in zip(_FLOWS, (":", "--"), strict=True):
        limit = float(gx.design(bare_loop(flow, _GRADIENT_LIMIT)).hydraulic_power)
        right.axhline(limit, color=GREY, linestyle=dashes, label=f"29 kPa per 100 m at {flow}")
    mark_published(right, 239, 0.18, label="published line, ethanol 30 %")
    for ax, title in ((left, f"a) {chosen.capitalize()}"), (right, "b) The line of each fluid")):
        ax.set_title(title, fontsize=FONT_SIZE)
        ax.set(xlabel="Power parameter (gpm³/in⁵)", xlim=(0, None))
    left.set(ylabel="Hydraulic power per metre of pipe (W/m)", ylim=(0, None))
    legend_below(figure)

    example = float(gx.power_parameter("9 gpm", "1.25 in"))
    reading = {name: float(line(example)) for name, line in lines.items()}
    more = 100 * (reading[chosen] / reading["water"] - 1)
    error = max(root_mean_square(lines[name](points[name][0]) - points[name][1]) for name in names)
    by_rising_power = sorted(_CHART_FLUIDS, key=reading.__getitem__)
    case.compare(
        compare("More power than water", "%", 45, more, within=5),
        compare("Line of ethanol at 239", "W/m", 0.18, reading["ethanol 30 %"], within=0.005),
        bounded("Largest RMSE of a line", "W/m", "under 0.015", error, high=0.015),
        *antifreeze.example_rows(antifreeze.straight_pipe("ethanol 30 %").replace(_conditions(case))),
        statement(
            "Fluids by rising power",
            "in the order of their viscosity",
            ", ".join(by_rising_power),
            by_rising_power == sorted(_CHART_FLUIDS, key=lambda name: gx.fluid(name).viscosity(case["temperature"])),
        ),
    )
    return figure


def correction_factors(case: Case) -> pd.DataFrame:
    """Compute table 6.2: the three factors on a heat pump's ratings, beside those of a manufacturer."""
    by_thesis = published("gagne-boisvert-2017-table-6-2")
    found = {
        percent: gx.antifreeze_factors(f"{case['antifreeze']} {percent} %", case["temperature"])
        for percent in by_thesis.index
    }
    for percent in reversed(by_thesis.index):
        case.compare(*antifreeze.factor_rows(percent, found[percent]))
    for percent, value in by_thesis["manufacturer head_loss_factor"].items():
        quantity = f"{percent} %: head loss factor against the manufacturer's"
        case.compare(compare(quantity, "", value, found[percent].head_loss_factor, percent=2))
    table = pd.DataFrame(
        {
            "factor on": label,
            "concentration (%)": percent,
            "computed": float(found[percent][name]),
            "published, by the equations": by_thesis[name][percent],
            "published, by the manufacturer": by_thesis[f"manufacturer {name}"][percent],
        }
        for name, label in zip(antifreeze.FACTORS, ("pressure drop", "heating capacity", "electric power"), strict=True)
        for percent in by_thesis.index
    )
    return table.set_index(["factor on", "concentration (%)"])
