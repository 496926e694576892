"""The schematic of a district, and its pipes drawn by their distance from the source."""

from collections import Counter, defaultdict

import numpy as np
from matplotlib.axes import Axes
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
_OFFSET = 3  # from a node to each of the two pipes that drop from it
_LEG = 9  # from a consumer's axis to its two connections
_MAX_LEVELS = 12  # pipes in a row
_MAX_ROWS = 6
_MAX_LABEL = 13
_USUAL_WIDTH = 500  # a small network is stretched to about this


def district_plan(subject: DistrictSubject, ax: Axes | None) -> Figure:
    """Return the pipes by their distance from the source, coloured by their size. A district has no coordinates."""
    ax = new_axes() if ax is None else ax
    pipes, units = subject.pipes, subject.units
    x = floats(LENGTH.shown(pipes.sum_from_source(pipes.length[None])[0], units))
    parents = dict(enumerate(pipes.near_node.tolist(), start=1))
    lines = draw_elbows(ax, x, parents, LENGTH.label(units))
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

    sheet = Schematic({_SUPPLY: "supply", _RETURN: "return"})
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


def _draw_drop(sheet: Schematic, x: float, start: float, end: float) -> None:
    """Draw the node at which a pipe begins, and the pipes from there down to its row if that is a lower one."""
    for offset, below, colour in ((_OFFSET, 0, _SUPPLY), (-_OFFSET, _GAP, _RETURN)):
        sheet.junction((x + offset, start - below), colour)
        if end != start:
            sheet.pipe([(x + offset, start - below), (x + offset, end - below)], colour, crosses=colour == _SUPPLY)


def _draw_pair(sheet: Schematic, left: float, right: float, y: float, ends_at_consumer: bool) -> None:
    end_offset = -_LEG if ends_at_consumer else _OFFSET
    for side, height, direction, colour in ((1, y, RIGHT, _SUPPLY), (-1, y - _GAP, LEFT, _RETURN)):
        sheet.pipe([(left + side * _OFFSET, height), (right + side * end_offset, height)], colour)
        arrow(sheet, (left + 14, height), direction, colour)


def _draw_consumer(sheet: Schematic, x: float, y: float) -> None:
    for leg, start, colour in ((x - _LEG, y, _SUPPLY), (x + _LEG, y - _GAP, _RETURN)):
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


def _draw_source(sheet: Schematic, subject: DistrictSubject) -> None:
    source = subject.district.source
    sheet.box(-92, -_GAP - 16, -36, 16)
    sheet.text((-64, -_GAP / 2), "source", ha="center")
    sheet.pipe([(-36, 0), (_OFFSET, 0)], _SUPPLY)
    sheet.pipe([(-36, -_GAP), (-_OFFSET, -_GAP)], _RETURN)
    sheet.pump((-20, 0), RIGHT, radius=8)
    if isinstance(source.supply_temperature, float):
        sheet.text((-64, 20), subject.given(source.supply_temperature, TEMPERATURE), "center", "bottom")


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
        lines.append(f"max. {subject.computed(velocity, VELOCITY)}")
    return "\n".join(lines)


def _consumer_label(subject: DistrictSubject, names: list[str]) -> str:
    if len(names) != 1:
        return f"{len(names)} consumers" if names else ""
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
