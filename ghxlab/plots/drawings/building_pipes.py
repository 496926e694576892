"""The top of a plant's schematic: one heat pump, or several on a one-pipe or two-pipe building loop."""

from itertools import pairwise

from ghxlab.analysis.heat_pumps.zones import has_building_zone
from ghxlab.model.plant.building_loop import DIRECT, ONE_PIPE, REVERSE, BuildingLoop
from ghxlab.model.plant.loads import GROUND
from ghxlab.model.schema.units import CONDUCTANCE, HEAT_FLOW, NUMBER, PRESSURE, TEMPERATURE
from ghxlab.plots.drawings.field_pipes import RISER_GAP
from ghxlab.plots.drawings.sheet import FILL, text_width
from ghxlab.plots.drawings.subject import PlantSubject
from ghxlab.plots.drawings.symbols import BETWEEN, DOWN, LEFT, RETURN, RIGHT, SUPPLY, UP, Schematic, arrow
from ghxlab.plots.style import BLACK, GREY, safe_label

LAYOUT_NAMES = {
    ONE_PIPE: "one-pipe loop",
    DIRECT: "two-pipe loop with direct return",
    REVERSE: "two-pipe loop with reverse return",
}
_MAX_HEAT_PUMPS = 10
_HEAT_PUMPS_OF_A_LARGE_LOOP = 6
_CASING_COLOUR = "#F2F2F2"
_GAP = 11  # between the main pipes
_LEG = 9  # from a heat pump's axis to its two connections


def evaporator_name(subject: PlantSubject) -> str | None:
    """Return the name of the component that is the evaporator of the plant's only heat pump, if there is one."""
    names = [part.name for part in subject.plant.components if part.name.lower() == "evaporator"]
    return names[0] if names and not subject.plant.heat_pumps else None


def draw_heat_pump(sheet: Schematic, subject: PlantSubject, y: float) -> float:
    """Draw the only heat pump and its building on the two pipes that end at the height y. Return the labels' end."""
    plant = subject.plant
    axis = RISER_GAP / 2
    sheet.box(axis - 26, y, axis + 26, y + 44, fill=_CASING_COLOUR, edge=BLACK, layer=FILL)
    sheet.pipe([(0, y), (0, y + 13)], SUPPLY)
    sheet.pipe([(RISER_GAP, y), (RISER_GAP, y + 13)], RETURN)
    sheet.heat_exchanger((axis, y + 13))
    sheet.text((axis, y + 32), "HP", ha="center")
    heading = "heat pump (HP)"
    if plant.heat_pump is None and plant.loads is not None and plant.loads.side == GROUND:
        heading = "heat pump (HP),\nas hourly ground loads"
    drops = subject.by_label("loss", "part")
    evaporator = evaporator_name(subject)
    lines = [heading, _rating(subject), evaporator or ""]
    if evaporator in drops:
        lines[-1] += f": {subject.computed(drops[evaporator], PRESSURE)}"
    if "heat pump unit" in drops:
        lines.append(f"heat exchanger: {subject.computed(drops['heat pump unit'], PRESSURE)}")
    end = sheet.text((axis + 34, y + 22), "\n".join(filter(None, lines)))

    if building := _building(subject):
        sheet.line([(axis, y + 44), (axis, y + 54)])
        sheet.zone((axis, y + 54), "building zone" if has_building_zone(plant) else "building")
        end = max(end, sheet.text((axis + 34, y + 65), building))
    return end


def _rating(subject: PlantSubject) -> str:
    heat_pump = subject.plant.heat_pump
    if heat_pump is None:
        return ""
    values = []
    if heat_pump.capacity is not None:
        values.append(subject.given(heat_pump.capacity, HEAT_FLOW))
    if heat_pump.cop is not None:
        values.append(f"COP {subject.given(heat_pump.cop, NUMBER)}")
    has_slope = heat_pump.capacity_slope is not None or heat_pump.cop_slope is not None
    return ", ".join(values) + (f" at {subject.given(0, TEMPERATURE)}" if has_slope else "")


def _building(subject: PlantSubject) -> str:
    building, loads = subject.plant.building, subject.plant.loads
    if building is not None and building.heat_loss is not None:
        return f"heat loss {subject.given(building.heat_loss, CONDUCTANCE)}"
    if building is not None and building.demand:
        return f"heat demand {subject.given(building.demand, HEAT_FLOW)}"
    return "hourly loads" if loads is not None and loads.side != GROUND else ""


def draw_building_loop(sheet: Schematic, subject: PlantSubject, y: float) -> None:
    """Draw the heat pumps of a building loop in the order of the flow, above the two pipes that end at the height y."""
    layout = (subject.plant.building_loop or BuildingLoop()).layout
    names = subject.heat_pump_names
    shown = (
        range(len(names)) if len(names) <= _MAX_HEAT_PUMPS else [*range(_HEAT_PUMPS_OF_A_LARGE_LOOP), len(names) - 1]
    )
    # The fluid from the boreholes runs in the top pipe. The lowest pipe leads back to the plant room.
    back_y = y + 10
    feed_y = back_y + _GAP * (2 if layout == REVERSE else 1)
    outlet_y = {ONE_PIPE: feed_y, DIRECT: back_y, REVERSE: back_y + _GAP}[layout]
    x = RISER_GAP + 24.0
    axes = []
    for place, number in enumerate(shown):
        if number != place:
            x = sheet.text((x + 6, feed_y + 62), f"{number - place}\nmore") + 6
        width = max(52, text_width(_unit_label(subject, number)) + 8)
        axes.append(x + width / 2)
        inlet_colour = BETWEEN if layout == ONE_PIPE and number else RETURN
        _draw_unit(sheet, subject, number, layout, axes[-1], (feed_y, outlet_y), inlet_colour)
        x += width

    sheet.pipe([(RISER_GAP, y), (RISER_GAP, feed_y)], RETURN, crosses=True)
    arrow(sheet, (RISER_GAP + 16, feed_y), RIGHT, RETURN)
    arrow(sheet, (RISER_GAP + 16, back_y), LEFT, SUPPLY)
    first_outlet, last_outlet = axes[0] + _LEG, axes[-1] + _LEG
    to_plant = [(0.0, back_y), (0.0, y)]
    if layout == ONE_PIPE:
        sheet.pipe([(RISER_GAP, feed_y), (first_outlet, feed_y)], RETURN)
        if len(axes) > 1:
            sheet.pipe([(first_outlet, feed_y), (last_outlet, feed_y)], BETWEEN)
        sheet.pipe([(last_outlet, feed_y), (x, feed_y), (x, back_y), *to_plant], SUPPLY)
    else:
        sheet.pipe([(RISER_GAP, feed_y), (axes[-1] - _LEG, feed_y)], RETURN)
        far_end = (
            [(first_outlet, outlet_y), (x, outlet_y), (x, back_y)] if layout == REVERSE else [(last_outlet, back_y)]
        )
        sheet.pipe([*far_end, *to_plant], SUPPLY)
    for before, after in pairwise(axes):
        middle = (before + after) / 2
        arrow(sheet, (middle, feed_y), RIGHT, BETWEEN if layout == ONE_PIPE else RETURN)
        arrow(sheet, (middle, back_y), LEFT, SUPPLY)
        if layout == REVERSE:
            arrow(sheet, (middle, outlet_y), RIGHT, SUPPLY)


def _unit_label(subject: PlantSubject, number: int) -> str:
    size = subject.plant.heat_pumps[number].size
    name = safe_label(subject.heat_pump_names[number], 12)
    return name if size == 1 else f"{name}\nsize {size:.3g}"


def _draw_unit(
    sheet: Schematic,
    subject: PlantSubject,
    number: int,
    layout: str,
    axis: float,
    main_pipes: tuple[float, float],
    inlet_colour: str,
) -> None:
    """Draw one heat pump with its valves. `main_pipes` are the heights at which it takes and returns its fluid."""
    feed_y, outlet_y = main_pipes
    inlet, outlet, foot = axis - _LEG, axis + _LEG, feed_y + 48
    sheet.pipe([(inlet, feed_y), (inlet, foot)], inlet_colour)
    sheet.pipe([(outlet, outlet_y), (outlet, foot)], SUPPLY, crosses=True)
    sheet.junction((inlet, feed_y), inlet_colour)
    sheet.junction((outlet, outlet_y), SUPPLY)
    arrow(sheet, (inlet, feed_y + 12), UP, inlet_colour)
    if layout == ONE_PIPE:
        sheet.pump((inlet, feed_y + 31), UP, "circulator", radius=7)
        sheet.valve((outlet, feed_y + 31), DOWN, "check valve")
    else:
        sheet.valve((outlet, feed_y + 34), UP, "control valve")
    if layout == DIRECT:
        sheet.valve((outlet, feed_y + 15), UP)
    else:
        arrow(sheet, (outlet, feed_y + 12), DOWN, SUPPLY)
    sheet.box(axis - 17, foot, axis + 17, foot + 22, fill=_CASING_COLOUR)
    sheet.text((axis, foot + 10), "HP", ha="center")

    unit = subject.plant.heat_pumps[number]
    top = foot + 22
    if unit.building is not None or (unit.loads is None and has_building_zone(subject.plant)):
        sheet.line([(axis, top), (axis, top + 6)], GREY)
        sheet.zone((axis, top + 6))
        top += 30
    sheet.text((axis, top + 3), _unit_label(subject, number), ha="center", va="bottom")
