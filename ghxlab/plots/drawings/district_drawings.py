"""The plan and the schematic of a district."""

from collections import Counter, defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import floats
from ghxlab.errors import InputError
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import District, consumer_names, sources_of
from ghxlab.model.district.insulated_pipe import InsulatedPipe
from ghxlab.model.schema.units import (
    DIAMETER,
    HEAT,
    HEAT_FLOW,
    LENGTH,
    MASS_FLOW,
    PRESSURE,
    SHARE,
    TEMPERATURE,
    VELOCITY,
)
from ghxlab.plots.drawings.cold_plant_room import plant_room_sheet
from ghxlab.plots.drawings.sheet import LINE_HEIGHT, TEXT_SIZE, Sheet, room_of, text_width, wrapped
from ghxlab.plots.drawings.subject import DistrictSubject, counted
from ghxlab.plots.drawings.symbols import LEFT, RIGHT, Schematic, arrow
from ghxlab.plots.network.contents import Colouring, Contents
from ghxlab.plots.network.drawing import draw_network, network_axes
from ghxlab.plots.network.route_diagrams import RETURN, SUPPLY, colours_of_sides
from ghxlab.plots.network.shown_result import ShownResult
from ghxlab.plots.network.sketch import Sketch, tree_rows
from ghxlab.plots.style import figure_of, safe_label

_GAP = 11  # between the supply and the return pipe
_OFFSET = 3  # from a node to each of the two pipes that drop from it
_LEG = 9  # from a consumer's axis to its two connections
_MAX_LEVELS = 12  # pipes in a row
_MAX_ROWS = 6
_MAX_LABEL = 13
_HOUR = 3600.0  # s
_USUAL_WIDTH = 500  # a small network is stretched to about this


class _TwoPipeSheet(Schematic):
    """A schematic with the colours of its supply and return pipes."""

    def __init__(self, cools: bool) -> None:
        colours = colours_of_sides(cools)
        super().__init__({colour: side for side, colour in colours.items()})
        self.supply, self.returning = colours[SUPPLY], colours[RETURN]


def district_plan(subject: DistrictSubject, ax: Axes | None) -> Figure:
    """Return the network with its pipes coloured by their size. That of a result has its highest flow's directions."""
    sketch, contents = _sketch_and_contents(subject)
    diameters = floats(DIAMETER.shown(sketch.inner_diameter, subject.units))
    if len(set(diameters)) > 1:
        label = f"Inner diameter ({DIAMETER.label(subject.units)})"
        contents.colouring = Colouring("pipe", diameters, (diameters.min(), diameters.max()), label)
    elif len(diameters):
        size = f"inner diameter {subject.given(sketch.inner_diameter[0], DIAMETER)}"
        contents.title = "; ".join(filter(None, [size, contents.title]))
    draw_network(ax := network_axes(sketch) if ax is None else ax, sketch, contents, subject.units)
    return figure_of(ax)


def district_schematic(subject: DistrictSubject, ax: Axes | None) -> Figure:
    """Return the network with the size and length of each pipe, and the load of each consumer."""
    if not subject.district.pipes and is_cold_network(subject.district):
        return plant_room_sheet(subject).figure(ax)
    if has_two_pipe_schematic(subject.district):
        return _two_pipe_sheet(subject).figure(ax)
    sketch, contents = _sketch_and_contents(subject)
    district = subject.district
    entries = {pipe.label: pipe for pipe in district.pipes}

    def notes(dimension: str, number: int) -> str:
        if dimension == "pipe":
            entry = entries[sketch.graph.names["pipe"][number]]
            lines = [safe_label(entry.name or "", _MAX_LABEL), _size(subject, entry, number)]
            return "\n".join([*filter(None, lines), subject.given(entry.length, LENGTH)])
        if dimension == "consumer":
            return "\n".join(_demand(subject, number))
        return "holds the pressure" if number == 0 and len(sketch.graph.source_node) > 1 else ""

    contents.notes = notes
    draw_network(ax := network_axes(sketch, has_notes=True) if ax is None else ax, sketch, contents, subject.units)
    width = 0.95 * room_of(ax).width * 72 / figure_of(ax).dpi
    name = safe_label(district.name or "Heat network", 100)
    lines = [wrapped(line, width) for line in (name, _summary(subject), ax.get_title()) if line]
    ax.set_title("\n".join(lines), fontsize=TEXT_SIZE, y=1)
    return figure_of(ax)


def has_two_pipe_schematic(district: District) -> bool:
    """Tell whether the schematic shows supply and return apart, as it does for a tree of open pipes with one source."""
    nodes = {node for pipe in district.pipes for node in (pipe.start, pipe.end)}
    has_closed = any(pipe.with_defaults(district.pipe).get("closed") for pipe in district.pipes)
    is_plain = len(district.sources) <= 1 and not has_closed and not is_cold_network(district)
    return not district.pipes or (is_plain and len(district.pipes) < len(nodes))


def _sketch_and_contents(subject: DistrictSubject) -> tuple[Sketch, Contents]:
    if "pipe_mass_flow" not in subject.result:
        return Sketch.of_pipes(subject.pipes), Contents()
    network = ShownResult(subject.result)
    return network.sketch, network.contents(None, network.busiest_step, None, subject.units)


def _two_pipe_sheet(subject: DistrictSubject) -> Sheet:
    """Return the source, the pipes and the consumers. Of a large network, it shows the part next to the source."""
    pipes = subject.pipes
    levels = pipes.sum_from_source(np.ones(len(pipes.labels))).astype(int)
    nodes = _nodes_with_room(pipes.near_node.tolist(), levels.tolist())
    parents = {node: int(pipes.near_node[node - 1]) for node in nodes[1:]}
    rows = tree_rows({nodes.index(node): nodes.index(parent) for node, parent in parents.items()})
    consumers_at = _consumers_at(subject)
    omitted = _omitted(subject, set(nodes))
    above = {node: _pipe_label(subject, node - 1) if node else "" for node in nodes}
    below = {n: f"{_consumer_label(subject, consumers_at.get(n, []))}\n{omitted.get(n, '')}".strip() for n in nodes}

    # Each level of the tree is one column, which holds a pipe and then the consumers at its far end.
    widths = np.zeros(levels[nodes].max() + 1)
    narrowest = np.clip(_USUAL_WIDTH / len(widths), 58, 130)
    for node in nodes:
        if text_widths := [text_width(text) + 16 for text in (above[node], below[node]) if text]:
            widths[levels[node]] = max(widths[levels[node]], narrowest, *text_widths)
    ends = np.cumsum(widths)
    text_lines = sum(max(text.count("\n") + 1 for text in labels.values()) for labels in (above, below))
    heights = dict(zip(nodes, -(LINE_HEIGHT * text_lines + 58) * rows, strict=True))

    sheet = _TwoPipeSheet(_cools(subject.district))
    _draw_source(sheet, subject)
    last_branch = dict(heights)  # the height down to which the pipes from each node have been drawn
    for node in nodes:
        right, y = ends[levels[node]], heights[node]
        left = right - widths[levels[node]]
        if node:
            _draw_drop(sheet, left, last_branch[parents[node]], y)
            last_branch[parents[node]] = y
            sheet.text((left + 9, y + 6), above[node], va="bottom")
        if right > left:
            consumer_x = right - max(text_width(below[node]) / 2 + 8, 24)
            has_consumer = node in consumers_at
            ends_at_consumer = has_consumer and node not in omitted and node not in parents.values()
            _draw_pair(sheet, left, consumer_x if ends_at_consumer else right, y, ends_at_consumer)
            if has_consumer:
                _draw_consumer(sheet, consumer_x, y)
            sheet.text((consumer_x, y - (43 if has_consumer else 20)), below[node], "center", "top")
    sheet.legend(sheet.left, sheet.bottom - 10, max_rows=1)
    notes = ["Not to scale. A size is nominal (DN) or an inner diameter (Ø). A length is measured one way."]
    if omitted:
        notes.append("A + counts the pipes and consumers beyond a node that are not drawn.")
    sheet.frame(safe_label(subject.district.name or "Heat network", 100), _summary(subject), notes)
    return sheet


def _cools(district: District) -> bool:
    """Tell whether the district is a cooling network. Of one that cannot be simulated yet, only the keys tell."""
    step = district.simulation.step or district.simulation.duration or _HOUR
    times = {"simulation.step": step, "simulation.duration": district.simulation.duration or step}
    try:
        return Schedule(district.replace(times), Results()).cools
    except InputError:
        keys = {key for consumer in district.consumers for key in consumer.with_defaults(district.consumer)}
        return bool(keys & {"cooling_load", "temperature_rise"})


def _draw_drop(sheet: _TwoPipeSheet, x: float, start: float, end: float) -> None:
    """Draw the node at which a pipe begins, and the pipes from there down to its row if that is a lower one."""
    for offset, below, colour in ((_OFFSET, 0, sheet.supply), (-_OFFSET, _GAP, sheet.returning)):
        sheet.junction((x + offset, start - below), colour)
        if end != start:
            sheet.pipe([(x + offset, start - below), (x + offset, end - below)], colour, crosses=colour == sheet.supply)


def _draw_pair(sheet: _TwoPipeSheet, left: float, right: float, y: float, ends_at_consumer: bool) -> None:
    end_offset = -_LEG if ends_at_consumer else _OFFSET
    for side, height, direction, colour in ((1, y, RIGHT, sheet.supply), (-1, y - _GAP, LEFT, sheet.returning)):
        sheet.pipe([(left + side * _OFFSET, height), (right + side * end_offset, height)], colour)
        arrow(sheet, (left + 14, height), direction, colour)


def _draw_consumer(sheet: _TwoPipeSheet, x: float, y: float) -> None:
    for leg, start, colour in ((x - _LEG, y, sheet.supply), (x + _LEG, y - _GAP, sheet.returning)):
        sheet.pipe([(leg, start), (leg, y - 26)], colour, crosses=True)
        sheet.junction((leg, start), colour)
    sheet.heat_exchanger((x, y - 32), "consumer")


def _nodes_with_room(near_nodes: list[int], levels: list[int]) -> list[int]:
    """Return the nodes nearest to the source that fit on the sheet, in their order along the tree."""
    kept = {0}
    has_child: set[int] = set()
    rows = 1
    for node in sorted(range(1, len(levels)), key=lambda node: levels[node]):
        parent = near_nodes[node - 1]
        needs_row = parent in has_child
        if parent in kept and levels[node] <= _MAX_LEVELS and rows + needs_row <= _MAX_ROWS:
            kept.add(node)
            has_child.add(parent)
            rows += needs_row
    return sorted(kept)


def _omitted(subject: DistrictSubject, drawn: set[int]) -> dict[int, str]:
    """Return, for each drawn node beyond which something is left out, a text that counts it."""
    last_drawn = [0]
    for node, parent in enumerate(subject.pipes.near_node.tolist(), start=1):
        last_drawn.append(node if node in drawn else last_drawn[parent])
    pipes = Counter(last for node, last in enumerate(last_drawn) if node not in drawn)
    consumers = Counter(last_drawn[node] for node in subject.pipes.consumer_node.tolist() if node not in drawn)
    return {node: f"+ {counted(n, 'pipe')},\n{counted(consumers[node], 'consumer')}" for node, n in pipes.items()}


def _consumers_at(subject: DistrictSubject) -> dict[int, list[str]]:
    names_at = defaultdict(list)
    for name, node in zip(consumer_names(subject.district), subject.pipes.consumer_node.tolist(), strict=True):
        names_at[node].append(name)
    return dict(names_at)


def _draw_source(sheet: _TwoPipeSheet, subject: DistrictSubject) -> None:
    source = sources_of(subject.district)[0]
    sheet.box(-92, -_GAP - 16, -36, 16)
    sheet.text((-64, -_GAP / 2), safe_label(source.name, 7), ha="center")
    sheet.pipe([(-36, 0), (_OFFSET, 0)], sheet.supply)
    sheet.pipe([(-36, -_GAP), (-_OFFSET, -_GAP)], sheet.returning)
    sheet.pump((-20, 0), RIGHT, radius=8)
    if isinstance(source.supply_temperature, float):
        sheet.text((-64, 20), subject.given(source.supply_temperature, TEMPERATURE), "center", "bottom")


def _pipe_label(subject: DistrictSubject, number: int) -> str:
    pipes = subject.pipes
    label = pipes.labels[number]
    entry = next(pipe for pipe in subject.district.pipes if pipe.label == label)
    lines = [safe_label(label, _MAX_LABEL), _size(subject, entry, number), subject.given(pipes.length[number], LENGTH)]
    if (velocity := subject.by_label("highest_velocity", "pipe").get(label)) is not None:
        lines.append(f"max. {subject.computed(velocity, VELOCITY)}")
    return "\n".join(lines)


def _size(subject: DistrictSubject, entry: InsulatedPipe, number: int) -> str:
    values = entry.with_defaults(subject.district.pipe)
    has_own_diameter = "inner_diameter" in entry.inherited(subject.district.pipe) | entry.given()
    size = f"Ø {subject.given(subject.pipes.inner_diameter[number], DIAMETER)}" if has_own_diameter else values["size"]
    return size + (", twin" if values.get("twin") else "")


def _consumer_label(subject: DistrictSubject, names: list[str]) -> str:
    if len(names) != 1:
        return f"{len(names)} consumers" if names else ""
    demand = _demand(subject, consumer_names(subject.district).index(names[0]))
    return "\n".join([safe_label(names[0], _MAX_LABEL), *demand])


def _demand(subject: DistrictSubject, consumer: int) -> list[str]:
    """Return the loads, the flow and the share of a consumer, as far as they are constants."""
    values = subject.district.consumers[consumer].with_defaults(subject.district.consumer)
    kinds = {"load": HEAT_FLOW, "cooling_load": HEAT_FLOW, "mass_flow": MASS_FLOW, "share": SHARE}
    return [
        subject.given(values[key], kind) + " cooling" * (key == "cooling_load")
        for key, kind in kinds.items()
        if isinstance(values.get(key), float)
    ]


def _summary(subject: DistrictSubject) -> str:
    pipes = subject.pipes
    facts = [
        f"{counted(len(pipes.labels), 'pipe')} with a route of {subject.given(pipes.length.sum(), LENGTH)}",
        counted(len(subject.district.consumers), "consumer"),
    ]
    for name, text, kind in (
        ("heat_supplied", "heat supplied", HEAT),
        ("heat_lost", "heat loss", HEAT),
        ("highest_pressure_drop", "maximum pressure drop", PRESSURE),
    ):
        if (value := subject.single(name)) is not None:
            facts.append(f"{text} {subject.computed(value, kind)}")
    if worst := subject.single("worst_consumer"):
        facts.append(f"critical consumer “{safe_label(worst)}”")
    return "; ".join(facts)
