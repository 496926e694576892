"""The schematic of a district, and its pipes drawn by their distance from the source."""

from collections import Counter, defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ghxlab.arrays import floats
from ghxlab.model.district.district import consumer_names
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
from ghxlab.plots.district import draw_elbows, mark_consumers, tree_rows
from ghxlab.plots.drawings.sheet import LINE_HEIGHT, Sheet, text_width
from ghxlab.plots.drawings.subject import DistrictSubject, counted
from ghxlab.plots.drawings.symbols import LEFT, RIGHT, Schematic, arrow
from ghxlab.plots.style import BLUE, FONT_SIZE, GREY, VERMILLION, figure_of, new_axes, safe_label

_SUPPLY, _RETURN = VERMILLION, BLUE
_GAP = 11  # between the supply and the return pipe
_MAX_LEVELS = 12  # pipes in a row
_MAX_ROWS = 8
_MAX_LABEL = 13


def district_plan(subject: DistrictSubject, ax: Axes | None) -> Figure:
    """Return the pipes by their distance from the source, coloured by their size. A district has no coordinates."""
    ax = new_axes() if ax is None else ax
    pipes, units = subject.pipes, subject.units
    x = floats(LENGTH.shown(pipes.sum_from_source(pipes.length[None])[0], units))
    parents = dict(enumerate(pipes.near_node.tolist(), start=1))
    lines: LineCollection = draw_elbows(ax, x, parents, LENGTH.label(units))
    mark_consumers(ax, x, parents, _consumers_at(subject))
    ax.plot(0, 0, "s", color=GREY, markersize=10, label="source")
    ax.legend(loc="lower left", frameon=False, fontsize=FONT_SIZE - 2)
    title = "Distances along the pipes (not a map)"
    if np.ptp(pipes.inner_diameter):
        lines.set(array=DIAMETER.shown(pipes.inner_diameter, units), cmap="viridis")
        colour_bar = figure_of(ax).colorbar(lines, ax=ax, fraction=0.04, pad=0.01)
        colour_bar.set_label(f"Inner diameter ({DIAMETER.label(units)})", fontsize=FONT_SIZE)
    else:
        lines.set_color(BLUE)
        title += f"; inner diameter {subject.given(pipes.inner_diameter[0], DIAMETER)}"
    ax.set_title(title, fontsize=FONT_SIZE)
    return figure_of(ax)


def district_schematic(subject: DistrictSubject) -> Sheet:
    """Return the source, the pipes and the consumers. Of a large network, it shows the part next to the source."""
    pipes = subject.pipes
    levels = pipes.sum_from_source(np.ones((1, len(pipes.labels))))[0].astype(int)
    nodes = _nodes_with_room(pipes.near_node.tolist(), levels.tolist())
    places = {node: place for place, node in enumerate(nodes)}
    rows = tree_rows({places[node]: places[pipes.near_node[node - 1]] for node in nodes[1:]})
    consumers_at = _consumers_at(subject)
    pipe_labels = {node: _pipe_label(subject, node - 1) for node in nodes[1:]}
    consumer_labels = {node: _consumer_label(subject, consumers_at[node]) for node in nodes if node in consumers_at}
    omitted = _omitted(subject, set(nodes))
    for node, text in omitted.items():
        consumer_labels[node] = f"{consumer_labels.get(node, '')}\n{text}".strip()

    widths = np.zeros(levels[nodes].max() + 1)
    for node in nodes:
        texts = pipe_labels.get(node, ""), consumer_labels.get(node, "")
        widths[levels[node]] = max(widths[levels[node]], 58, *(text_width(text) + 14 for text in texts))
    ends = np.cumsum(widths)  # the x of the nodes at each level
    below = max((text.count("\n") + 1 for text in consumer_labels.values()), default=0)
    above = max(text.count("\n") + 1 for text in pipe_labels.values())
    row_height = LINE_HEIGHT * (above + below) + 64

    sheet = Schematic({_SUPPLY: "supply", _RETURN: "return"})
    _draw_source(sheet, subject)
    for node in nodes:
        right, y = ends[levels[node]], -row_height * rows[places[node]]
        left = right - widths[levels[node]]
        parent_y = -row_height * rows[places[pipes.near_node[node - 1]]] if node else y
        if parent_y != y:
            sheet.pipe([(left + 3, parent_y), (left + 3, y)], _SUPPLY, crosses=True)
            sheet.pipe([(left - 3, parent_y - _GAP), (left - 3, y - _GAP)], _RETURN)
            sheet.junction((left + 3, parent_y), _SUPPLY)
            sheet.junction((left - 3, parent_y - _GAP), _RETURN)
        middle = (left + right) / 2
        is_end = places[node] == len(nodes) - 1 or rows[places[node] + 1] != rows[places[node]]
        supply_tap, return_tap = middle - 9, middle + 9
        supply_end, return_end = (supply_tap, return_tap) if is_end and node in consumers_at else (right + 3, right - 3)
        sheet.pipe([(left + 3, y), (supply_end, y)], _SUPPLY)
        sheet.pipe([(left - 3, y - _GAP), (return_end, y - _GAP)], _RETURN)
        arrow(sheet, (left + 13, y), RIGHT, _SUPPLY)
        arrow(sheet, (left + 13, y - _GAP), LEFT, _RETURN)
        sheet.text((left + 9, y + 6), pipe_labels.get(node, ""), va="bottom")
        if node in consumers_at:
            for x, start, colour in ((supply_tap, y, _SUPPLY), (return_tap, y - _GAP, _RETURN)):
                sheet.pipe([(x, start), (x, y - 26)], colour, crosses=True)
                sheet.junction((x, start), colour)
            sheet.heat_exchanger((middle, y - 32), "consumer")
        sheet.text((middle, y - (43 if node in consumers_at else 20)), consumer_labels.get(node, ""), "center", "top")
    sheet.legend(sheet.left, sheet.bottom - 10, max_rows=1)
    note = "Not to scale. Ø is the inner diameter, and a length is measured one way."
    sheet.frame(safe_label(subject.district.name or "Heat network", 100), _summary(subject), [note])
    return sheet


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


def _draw_source(sheet: Schematic, subject: DistrictSubject) -> None:
    source = subject.district.source
    sheet.box(-86, -_GAP - 16, -30, 16)
    sheet.text((-58, -_GAP / 2), "source", ha="center")
    sheet.pipe([(-30, 0), (3, 0)], _SUPPLY)
    sheet.pipe([(-30, -_GAP), (-3, -_GAP)], _RETURN)
    sheet.pump((-14, 0), RIGHT, radius=8)
    if isinstance(source.supply_temperature, float):
        sheet.text((-58, 20), subject.given(source.supply_temperature, TEMPERATURE), "center", "bottom")


def _pipe_label(subject: DistrictSubject, number: int) -> str:
    pipes = subject.pipes
    label = pipes.labels[number]
    entry = next(pipe for pipe in subject.district.pipes if pipe.label == label)
    values = entry.with_defaults(subject.district.pipe)
    has_own_diameter = "inner_diameter" in entry.inherited(subject.district.pipe) | entry.given()
    size = f"Ø {subject.given(pipes.inner_diameter[number], DIAMETER)}" if has_own_diameter else values["size"]
    lines = [safe_label(label, _MAX_LABEL), size + (", twin" if values.get("twin") else "")]
    lines.append(subject.given(pipes.length[number], LENGTH))
    if (velocity := subject.by_label("highest_velocity", "pipe").get(label)) is not None:
        lines.append(f"≤ {subject.computed(velocity, VELOCITY)}")
    return "\n".join(lines)


def _consumer_label(subject: DistrictSubject, names: list[str]) -> str:
    if len(names) > 1:
        return f"{len(names)} consumers"
    district = subject.district
    values = district.consumers[consumer_names(district).index(names[0])].with_defaults(district.consumer)
    kinds = {"load": HEAT_FLOW, "mass_flow": MASS_FLOW, "share": SHARE}
    constants = [subject.given(values[key], kind) for key, kind in kinds.items() if isinstance(values.get(key), float)]
    return "\n".join([safe_label(names[0], _MAX_LABEL), *constants])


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
