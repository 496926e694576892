"""The pump selection app."""

from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.flow_curves import flows_around, over_flow, scalable
from ghxlab.apps.widgets.frame import Answer, App, all_figures
from ghxlab.apps.widgets.inputs import groups, network_groups
from ghxlab.apps.widgets.inputs.key_inputs import Group
from ghxlab.model.plant.pump import BYPASS, CONSTANT_PRESSURE, PROPORTIONAL_PRESSURE, SPEED, THROTTLE, Pump
from ghxlab.plots.pump import draw_pump

HEADLINES = {
    "pressure_drop": "Loop needs",
    "operating_flow": "Unthrottled flow",
    "pump_speed": "Speed",
    "pump_power": "Pump power",
    "pump_efficiency": "Efficiency",
    "pump_grade": "Grade",
}


class PumpSelection(App):
    title = "Pump selection"
    purpose = "Enter a few points of a pump's datasheet, and see whether it meets the duty, and at what power."
    figure_description = "Loop and pump curves with the duty; the pump's power over the flow under each control"
    first_example = "wehrli-pump"
    figure_size = (9.6, 5.8)

    def groups(self) -> list[Group]:
        plant = [groups.boreholes(), groups.fittings(), groups.components(), groups.machines(), groups.friction()]
        return [network_groups.pump(is_open=True), groups.operation(is_open=False), *plant, groups.project()]

    def answer(self, plant: gx.Plant, figure: Figure, units: str) -> Answer:
        result = gx.design(plant)
        flows, varied = flows_around(result, 0, 1.25), scalable(plant, result)
        axes = {"pump.control": _controls(plant.pump or Pump()), "operation.volume_flow": flows}
        controls, slowed = gx.sweep(gx.design, varied, axes, progress=False), None
        if plant.pump and "pump_speed" in result and 0.05 <= result["pump_speed"] < 0.99 * plant.pump.speed:
            slowed = over_flow(
                varied.replace({"pump.speed": result["pump_speed"].item(), "pump.control": THROTTLE}), flows
            )
        draw_pump(figure, result, controls, slowed, units)
        headlines = {label: result[name] for name, label in HEADLINES.items() if name in result}
        return Answer(result, gx.findings(result), headlines, all_figures(result, units))


def _controls(pump: Pump) -> list[str]:
    """Those for which the pump has what they need."""
    needs: dict[str, list[object]] = {
        SPEED: [],
        THROTTLE: [pump.curve],
        BYPASS: [pump.curve],
        CONSTANT_PRESSURE: [pump.set_pressure],
        PROPORTIONAL_PRESSURE: [pump.set_pressure, pump.set_flow],
    }
    return [control for control, values in needs.items() if all(values)]
