"""The hydraulic schematic of a plant: its heat pumps at the top, its plant room below them, and then its borefield."""

from collections.abc import Callable

from ghxlab.analysis.hydraulics.loop_losses import CIRCUIT_PARTS
from ghxlab.model.plant.building_loop import ONE_PIPE, BuildingLoop
from ghxlab.model.results.terms import PART_NAMES
from ghxlab.model.schema.units import (
    LENGTH,
    MASS_FLOW,
    POWER,
    PRESSURE,
    TEMPERATURE_DIFFERENCE,
    VOLUME_FLOW,
)
from ghxlab.plots.drawings.building_pipes import LAYOUT_NAMES, draw_building_loop, draw_heat_pump, evaporator_name
from ghxlab.plots.drawings.field_pipes import RISER_GAP, FieldPipes
from ghxlab.plots.drawings.sheet import Point, Sheet
from ghxlab.plots.drawings.subject import PlantSubject, counted
from ghxlab.plots.drawings.symbols import BETWEEN, CLOSED, DOWN, LEFT, LEGEND_ROW, RETURN, SUPPLY, UP, Schematic, arrow
from ghxlab.plots.style import safe_label

_COLOUR_NAMES = {
    SUPPLY: "to the boreholes",
    RETURN: "from the boreholes",
    BETWEEN: "between parts in series",
    CLOSED: "no flow",
}
_MAX_COMPONENTS = 6
_ROW = 21  # the height of one part in the plant room
_LEGEND_HEIGHT = 100


def plant_schematic(subject: PlantSubject) -> Sheet:
    """Return the schematic. With a result, it also shows the flows, the pressure drops and the index circuit."""
    plant = subject.plant
    sheet = Schematic(_COLOUR_NAMES)
    field = FieldPipes(sheet, subject)
    components = [part.name for part in plant.components if part.name != evaporator_name(subject)]
    manifold = next((name for name in components if name.lower() in ("manifold", "manifolds")), None)
    if manifold and field.manifold_end:  # this component is drawn already, so it only needs its label
        components.remove(manifold)
        sheet.text((field.manifold_end[0] + 6, field.manifold_end[1]), _component_label(subject, manifold))
    field_end = sheet.right
    top, labels_end = _draw_plant_room(sheet, subject, components)
    if plant.heat_pumps:
        draw_building_loop(sheet, subject, top)
    else:
        labels_end = max(labels_end, draw_heat_pump(sheet, subject, top))
    legend_left = labels_end + 30
    legend_top = top - 4 if plant.heat_pumps else max(sheet.top, _LEGEND_HEIGHT)
    # Beside a narrow field, the legend may reach down to the foot of the sheet.
    legend_foot = sheet.bottom if field_end < legend_left else 0
    sheet.legend(legend_left, legend_top, max_rows=int((legend_top - legend_foot) / LEGEND_ROW))

    has_unequal_depths = len(set(subject.depths.round(6))) > 1 and subject.depths.max() > 0
    scale = "The depths are in proportion; nothing else is to scale." if has_unequal_depths else "Not to scale."
    notes = [_index_circuit(subject), " ".join([scale, *field.notes])]
    sheet.frame(safe_label(plant.name or "Hydraulic schematic", 100), _summary(subject), notes)
    return sheet


def _draw_plant_room(sheet: Schematic, subject: PlantSubject, names: list[str]) -> tuple[float, float]:
    """Draw the two pipes from y = 0 up, with the pump and these components. Return their top and the labels' end."""
    plant = subject.plant
    parts: list[tuple[Callable[[Point], None], str]] = [(lambda at: sheet.pump(at, UP), _pump_label(subject))]
    shown = names if len(names) <= _MAX_COMPONENTS else names[: _MAX_COMPONENTS - 1]
    parts += [(sheet.component, _component_label(subject, name)) for name in shown]
    if len(shown) < len(names):
        parts.append((sheet.component, f"{len(names) - len(shown)} more components"))

    loop = (plant.building_loop or BuildingLoop()) if plant.heat_pumps else None
    y, end = 22.0, 0.0
    if loop is not None and loop.distance_to_field:
        end = sheet.text((RISER_GAP + 16, 8), f"{subject.given(loop.distance_to_field, LENGTH)} to the borefield")
        y += 10
    for draw_symbol, label in parts:
        draw_symbol((RISER_GAP, y))
        end = max(end, sheet.text((RISER_GAP + 16, y), label))
        y += _ROW
    top = y if loop is None else max(y + _ROW / 2, _LEGEND_HEIGHT)
    if loop is not None and loop.layout != ONE_PIPE:
        y = top - 10
        sheet.pipe([(RISER_GAP, y), (0, y)], RETURN)
        sheet.junction((RISER_GAP, y), RETURN)
        sheet.junction((0, y), SUPPLY)
        arrow(sheet, (RISER_GAP / 2, y), LEFT, RETURN)
        sheet.text((-8, y), "bypass for the\nminimum flow", ha="right")
    sheet.pipe([(0, 0), (0, top)], SUPPLY)
    sheet.pipe([(RISER_GAP, 0), (RISER_GAP, top)], RETURN)
    arrow(sheet, (0, 3), DOWN, SUPPLY)
    arrow(sheet, (RISER_GAP, 3), UP, RETURN)
    return top, end


def _component_label(subject: PlantSubject, name: str) -> str:
    drops = subject.by_label("loss", "part")
    drop = drops.get(f"{name} (component)", drops.get(name))
    return safe_label(name, 24) + ("" if drop is None else f": {subject.computed(drop, PRESSURE)}")


def _pump_label(subject: PlantSubject) -> str:
    pump = subject.plant.pump
    label = "main pump" if subject.plant.heat_pumps else "pump"
    if pump is not None and pump.in_series * pump.in_parallel > 1:
        counts = {"in series": pump.in_series, "in parallel": pump.in_parallel}
        label = "pumps, " + " and ".join(f"{count} {how}" for how, count in counts.items() if count > 1)
    power = subject.single("pump_power")
    return label if power is None else f"{label}: {subject.computed(power, POWER)}"


def _summary(subject: PlantSubject) -> str:
    """Return the line below the title: what the plant consists of, its flow and its pressure drop."""
    plant = subject.plant
    operation = plant.operation
    facts = [counted(len(subject.field.names), "borehole")]
    if plant.heat_pumps:
        layout = LAYOUT_NAMES[(plant.building_loop or BuildingLoop()).layout]
        facts.append(f"{counted(len(plant.heat_pumps), 'heat pump')} (HP) on a {layout}")
    if plant.fluid is not None and plant.fluid.name:
        facts.append(safe_label(plant.fluid))
    if (flow := subject.single("total_volume_flow")) is not None:
        facts.append(f"total flow {subject.computed(flow, VOLUME_FLOW)}")
    elif (flow := subject.single("largest_mass_flow")) is not None:
        facts.append(f"maximum flow {subject.computed(flow, MASS_FLOW)}")
    elif not plant.heat_pumps:  # a building loop takes its flow from the heat pumps
        stated = (
            ("total flow", operation.volume_flow, VOLUME_FLOW),
            ("total flow", operation.mass_flow, MASS_FLOW),
            ("flow per borehole", operation.volume_flow_per_borehole, VOLUME_FLOW),
            ("ΔT", operation.delta_t, TEMPERATURE_DIFFERENCE),
        )
        facts += [f"{name} {subject.given(value, kind)}" for name, value, kind in stated if value is not None]
    if (drop := subject.single("pressure_drop")) is not None:
        facts.append(f"pressure drop {subject.computed(drop, PRESSURE)}")
    elif (drop := subject.single("critical_pressure_drop")) is not None:
        facts.append(f"maximum pressure drop {subject.computed(drop, PRESSURE)}")
    return "; ".join(facts)


def _index_circuit(subject: PlantSubject) -> str:
    """Return a sentence that names the index circuit and divides its pressure drop, if the result has one."""
    if subject.index_borehole is None:
        return ""
    drops = subject.by_label("loss", "part")
    parts = [
        f"{PART_NAMES[part]} {subject.computed(drops[part], PRESSURE)}" for part in CIRCUIT_PARTS if drops.get(part)
    ]
    name = safe_label(subject.field.names[subject.index_borehole])
    listed = ", ".join(parts) or "none"
    if subject.field.topology.circuit.max() == 0:
        return f"Pressure drops in the circuit: {listed}."
    return f"All open circuits have the same pressure drop. Its parts in the index circuit ({name}): {listed}."
