"""Where a circulator runs on its curve: figure 4.1, and the open question of a viscous fluid."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.plots.style import BLACK, BLUE, FONT_SIZE, GREEN, GREY, ORANGE, PURPLE, VERMILLION, line_styles
from ghxlab.studies.gagne_boisvert import circulators
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, panels

_MAX_FLOW = 1.8e-3  # m³/s, the end of the assumed pump curve
_EFFICIENCIES = (20, 30, 40, 48)  # %, the lines of equal efficiency
_MODE_STYLES = {
    "throttle": ("1. fixed speed", VERMILLION, "s"),
    "constant pressure": ("2. constant pressure", ORANGE, "D"),
    "proportional pressure": ("3. proportional pressure", PURPLE, "^"),
    "speed": ("4. speed control", GREEN, "v"),
}
_DATASHEET_TEMPERATURE = 15.5  # °C; the catalogues' data are for water at 60 °F (section 4.3)


def _loop(case: Case) -> gx.Plant:
    """Return the pipes and the assumed circulator of the Wehrli plant. Without a flow, the pump runs at full speed."""
    plant: gx.Plant = gx.example("wehrli-pump")
    return plant.replace(
        {
            # The components were rated with water, of which 1 kg is 1 l.
            "components.*.volume_flow": [f"{component.mass_flow} l/s" for component in plant.components],
            "corrections.head_loss": True,
            "fluid": case["fluid"],
            "operation": {"temperature": case["temperature"]},
            "hydraulics": {"friction": "churchill", "roughness": case["roughness"]},
            "heat_pump": None,
            "ground": None,
        }
    )


def operating_points(case: Case) -> Figure:
    """Draw figure 4.1: pump curve, system curve and lines of equal efficiency, with the four control modes."""
    plant = _loop(case)
    figure, (ax,) = panels(height=5.8)
    _draw_equal_efficiencies(ax, plant)
    # The curves run beyond the flow that the pump can deliver, so only the marked points record their findings.
    curves = gx.sweep(gx.design, plant, {"operation.volume_flow": np.linspace(0, _MAX_FLOW, 91)})
    flows = 1e3 * curves.total_volume_flow
    ax.plot(flows, curves.available_pressure / 1e3, color=BLUE, linewidth=2.5, label="pump curve at full speed")
    ax.plot(flows, curves.pressure_drop / 1e3, color=BLACK, linewidth=2.5, label="system curve")
    full = case.record(gx.design(plant), "At full speed")
    full_flow = float(full.total_volume_flow)
    ax.plot(
        1e3 * full_flow, full.pressure_drop / 1e3, "o", color=BLACK, markersize=9, label="operating point", zorder=6
    )

    # Both pressure controls are set to the operating point at full speed.
    controlled = plant.replace({"pump.set_flow": full_flow, "pump.set_pressure": float(full.pressure_drop)})
    path = np.linspace(case["flow_share"], 0.9999, 15) * full_flow
    modes = gx.sweep(gx.design, controlled, {"pump.control": circulators.CONTROLS, "operation.volume_flow": path})
    reduced = case.record(modes.isel({"operation.volume_flow": 0}), "At the reduced flow")
    for control, pressure, power in zip(circulators.CONTROLS, modes.pump_pressure, reduced.pump_power, strict=True):
        name, colour, marker = _MODE_STYLES[control]
        label = f"{name}, {float(power):.0f} W"
        ax.plot(1e3 * path, pressure / 1e3, f"--{marker}", color=colour, markersize=9, markevery=[0], label=label)
    ax.set(xlabel="Flow (l/s)", ylabel="Pressure rise or pressure drop (kPa)", xlim=(0, 1e3 * _MAX_FLOW), ylim=(0, 105))
    legend_below(figure)

    case.state("Flow at full speed", "l/s", 1e3 * full_flow)
    case.state("Pressure rise", "kPa", full.pressure_drop / 1e3)
    case.state("Efficiency", "%", 100 * full.pump_efficiency)
    case.state("Saving of mode 4 over mode 1", "%", 100 * (1 - reduced.pump_power[-1] / reduced.pump_power[0]))
    case.compare(circulators.control_row(reduced.pump_power.values.tolist()))
    return figure


def _draw_equal_efficiencies(ax: Axes, plant: gx.Plant) -> None:
    """Draw lines of equal efficiency, from a test bench on which the pump runs at many speeds and flows."""
    bench = plant.replace({"components": [], "field.columns": 1, "borehole": circulators.bare_loop(1, 1).borehole})

    def at_speed(speed: float) -> xr.Dataset:
        flows = speed * np.linspace(0.01, 1, 60) * _MAX_FLOW
        throttled = bench.replace({"pump.control": "throttle", "pump.speed": speed})
        return gx.sweep(gx.design, throttled, {"operation.volume_flow": flows})

    runs = [at_speed(speed) for speed in np.linspace(0.25, 1, 7)]
    flow, pressure, efficiency = (
        np.array([run[name] for run in runs]) for name in ("total_volume_flow", "pump_pressure", "pump_efficiency")
    )
    lines = ax.contour(1e3 * flow, pressure / 1e3, 100 * efficiency, _EFFICIENCIES, colors=GREY, linewidths=0.9)
    for level, segments in zip(_EFFICIENCIES, lines.allsegs, strict=True):
        for segment in filter(len, segments):
            top = segment[segment[:, 1].argmax()]
            ax.annotate(f"{level} %", top, (2, 8), textcoords="offset points", color=GREY, fontsize=FONT_SIZE - 2)
    ax.plot([], [], color=GREY, linewidth=0.9, label="equal efficiency")


def viscous_fluid(case: Case) -> Figure:
    """Draw what a cold, viscous fluid does to the flow and to the pump's power, as far as the loop causes it."""
    plant = _loop(case)
    by_class = {"operation.volume_flow": case["flow"], "pump": {"efficiency_class": case["efficiency_class"]}}
    figure, (left, right) = panels(1, 2, height=5.0)
    names = list(dict.fromkeys(["water", "methanol 30 %", "ethanol 30 %", "propylene glycol 30 %", case["fluid"]]))
    for name, style in zip(names, line_styles("fluid", names), strict=True):
        temperatures = np.linspace(max(-10, gx.fluid(name).temperature_range[0] + 0.1), 30, 41)
        filled = plant.replace({"fluid": name})
        at_full_speed = gx.sweep(gx.design, filled, {"operation.temperature": temperatures})
        at_the_flow = gx.sweep(gx.design, filled.replace(by_class), {"operation.temperature": temperatures})
        case.record(at_the_flow, f"With {name}")
        left.plot(temperatures, 1e3 * at_full_speed.total_volume_flow, label=name, **style)
        right.plot(temperatures, at_the_flow.pump_power, **style)

    datasheet = plant.replace({"fluid": "water", "operation.temperature": _DATASHEET_TEMPERATURE})
    flows = []
    powers = []
    for each, temperature, marker, label in (
        (datasheet, _DATASHEET_TEMPERATURE, "+", "water as in a datasheet"),
        (plant, case["temperature"], "x", "key number, computed"),
    ):
        flows.append(1e3 * float(case.record(gx.design(each), "At full speed").total_volume_flow))
        powers.append(float(gx.design(each.replace(by_class)).pump_power))
        for ax, value in ((left, flows[-1]), (right, powers[-1])):
            ax.plot(temperature, value, marker, color=BLACK, markersize=10, mew=2, label=label)
    left.set(xlabel="Fluid temperature (°C)", ylabel="Flow at full speed (l/s)")
    right.set(xlabel="Fluid temperature (°C)", ylabel=f"Electric power for {1e3 * case['flow']:.2f} l/s (W)")
    legend_below(figure)

    viscosity = gx.fluid(case["fluid"]).kinematic_viscosity(case["temperature"])
    ratio = viscosity / gx.fluid("water").kinematic_viscosity(_DATASHEET_TEMPERATURE)
    case.state("Viscosity over the datasheet's", "", ratio)
    case.state("Change of the flow", "%", 100 * (flows[1] / flows[0] - 1))
    case.state("Change of the electric power", "%", 100 * (powers[1] / powers[0] - 1))
    case.warn(
        "viscous_pump",
        "The circulator's own head and efficiency are not corrected for viscosity. With a viscous fluid, expect "
        "less flow and more electric power than is shown here.",
    )
    return figure
