"""Builds the named pipes, nodes, consumers and sources of a network from the lines and places of a map."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from math import dist
from typing import Any

import numpy as np

from ghxlab.arrays import IntArray, floats
from ghxlab.errors import InputError, quoted
from ghxlab.files.geojson import PLAN_DECIMALS
from ghxlab.files.maps import loose_parts
from ghxlab.files.maps.doubts import warn_of_pipes_side_by_side
from ghxlab.files.maps.features import CONSUMER, JUNCTION, SOURCE, Line, Place, no_source_error
from ghxlab.files.maps.joining import Joints
from ghxlab.files.maps.layers import Plan
from ghxlab.files.maps.options import MapOptions, Remarks, counted
from ghxlab.files.maps.properties import FIXED_LENGTH
from ghxlab.files.maps.sites import SAME_PLACE, Piece
from ghxlab.model.plant.piping import ROOT
from ghxlab.size_limits import LONGEST_NAME

_NOT_OF_THE_PIPE = ("name", "from", "to", "length", "bare_length", FIXED_LENGTH)  # these keys of a line do not pass on
# A stated length is reported if it differs from the route by more than this share, and by more than a metre.
_LENGTH_TOLERANCE = 0.05
_FOOT = 0.3048  # m


@dataclass
class Topology:
    """The entries of a network, each as a dictionary of values in SI units."""

    pipes: list[dict[str, Any]]
    nodes: list[dict[str, Any]]
    consumers: list[dict[str, Any]]
    sources: list[dict[str, Any]]  # one that the user has named comes first
    loose: list[dict[str, Any]]


def topology(lines: list[Line], places: list[Place], plan: Plan, options: MapOptions, remarks: Remarks) -> Topology:
    """Join the lines and the places, and return what is connected to the source."""
    import shapely

    joints = _joints(lines, options.join)
    _mark_stated_source(lines, places, plan, options)
    _attach(places, lines, joints, options, remarks)
    pieces = joints.pieces()
    if empty := sorted(set(range(len(lines))) - {piece.line for piece in pieces}):
        at = plan.place(tuple(lines[empty[0]].points[0]))
        remarks.notes.append(f"Lines without a length were left out: {len(empty)} in all, the first at {at}.")
    if not pieces:
        raise InputError("no line on the map has a length. Check the coordinates and their system.")
    lengths = _lengths(pieces, lines, plan, remarks)
    kept = _without_duplicates(pieces, lines, plan, options.join, remarks)
    pieces, lengths = [pieces[number] for number in kept], [lengths[number] for number in kept]
    names = _unique([lines[piece.line].keys.get("name") for piece in pieces], "P")
    for role, letter in ((SOURCE, "S"), (CONSUMER, "C")):
        own = [place for place in places if place.role == role]
        for place, name in zip(own, _unique([place.keys.get("name") for place in own], letter), strict=True):
            place.name = name

    connected = _connected_nodes(pieces, places, joints, plan)
    inside = [number for number, piece in enumerate(pieces) if piece.start in connected]
    routes = loose_parts.shapely_lines(pieces)
    outside = {
        f"the pipe {quoted(names[n])}": routes[n] for n, each in enumerate(pieces) if each.start not in connected
    }
    node_of = {id(place): joints.node(place.site) for place in places if place.site is not None}
    for place in places:
        if node_of.get(id(place)) not in connected and place.role != JUNCTION:
            outside[f"the {place.role} {quoted(place.name)}"] = place.shape
    if unused := sum(node_of.get(id(place)) not in connected for place in places if place.role == JUNCTION):
        remarks.notes.append(f"Junctions that lie on no pipe of the network had no effect: {unused} in all.")
    places = [place for place in places if node_of.get(id(place)) in connected]
    pieces, names, lengths = [pieces[n] for n in inside], [names[n] for n in inside], [lengths[n] for n in inside]
    tree = shapely.STRtree(routes[inside])
    taken = {node_of[id(place)] for place in places if place.role != JUNCTION}
    loose = loose_parts.left_out(outside, tree) + loose_parts.open_ends(pieces, names, tree, taken)
    warn_of_pipes_side_by_side(tree, plan, remarks)
    loose_parts.report_loose(loose, plan, options, remarks)
    loose_parts.note_crossings(pieces, tree, plan, remarks)

    node_names = _node_names(connected, lines, places, joints)

    def entries(role: str) -> list[dict[str, Any]]:
        own = sorted((place for place in places if place.role == role), key=lambda place: not place.holds_pressure)
        return [each.keys | {"name": each.name, "node": node_names[node_of[id(each)]]} for each in own]

    positions = (np.round([joints.position(node) for node in node_names], PLAN_DECIMALS) + 0.0).tolist()
    return Topology(
        [
            _pipe(each, lines[each.line], name, *length, node_names)
            for each, name, length in zip(pieces, names, lengths, strict=True)
        ],
        [{"name": name, "x": x, "y": y} for name, (x, y) in zip(node_names.values(), positions, strict=True)],
        entries(CONSUMER),
        entries(SOURCE),
        [each.entry() for each in loose],
    )


def _end_labels(line: Line) -> list[Any]:
    """Return what a line's properties call the nodes at its first and its last point."""
    return [line.keys.get(key) for key in (("to", "from") if line.is_reversed else ("from", "to"))]


def _joints(lines: Sequence[Line], join: float) -> Joints:
    """Join the lines by the names of their nodes, if these fit the geometry and connect all. Else use the geometry."""
    labels = [label for line in lines for label in _end_labels(line)]
    routes = [line.points for line in lines]
    if None not in labels:
        joints = Joints(routes, join, labels)
        nodes = [joints.end_nodes(number) for number in range(len(lines))]
        ends = zip(
            (node for pair in nodes for node in pair), (end for each in routes for end in each[[0, -1]]), strict=True
        )
        fits = all(dist(joints.position(node), end) <= max(join, SAME_PLACE) for node, end in ends)
        if fits and not _parts(nodes).any():
            return joints
    return Joints(routes, join)


def _parts(ends: Sequence[tuple[int, int]]) -> IntArray:
    """Return the number of the connected part of each node, for pieces with these nodes at their ends."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    starts, stops = np.array(ends).T
    size = int(max(starts.max(), stops.max())) + 1
    graph = coo_array((np.ones(len(ends)), (starts, stops)), shape=(size, size))
    return np.asarray(connected_components(graph, directed=False)[1])


def _mark_stated_source(lines: Sequence[Line], places: list[Place], plan: Plan, options: MapOptions) -> None:
    """Mark the source that the option names. If it is a node or a position without a source, add one there."""
    import shapely

    sources = [place for place in places if place.role == SOURCE]
    ends = {label: line.points[end] for line in lines for label, end in zip(_end_labels(line), (0, -1), strict=True)}
    if options.source is None:
        if sources:
            return
        if ROOT not in ends:
            raise no_source_error(None, ())
    stated = ROOT if options.source is None else options.source
    found = [place for place in sources if place.keys.get("name") == stated]
    if not found:
        if isinstance(stated, str) and stated not in ends:
            raise no_source_error(stated, filter(None, [*ends, *(place.keys.get("name") for place in places)]))
        point = shapely.Point(ends[stated] if isinstance(stated, str) else plan.from_map(floats([stated]))[0])
        found = [place for place in sources if place.shape.distance(point) <= max(options.join, SAME_PLACE)]
        if not found:
            found = [Place(SOURCE, point, {"name": stated if isinstance(stated, str) else ROOT})]
            places += found
    found[0].holds_pressure = True


def _attach(places: Sequence[Place], lines: list[Line], joints: Joints, options: MapOptions, remarks: Remarks) -> None:
    """Give each place its site on the lines. A service pipe that this needs is added to the lines."""
    labelled = {
        label: node
        for n, line in enumerate(lines)
        for label, node in zip(_end_labels(line), joints.end_nodes(n), strict=True)
    }
    for place in places:  # of nodes that lie close together, a place may name its own
        node = labelled.get(place.keys.get("node", ""))
        if node is not None and dist(joints.position(node), place.shape.bounds[:2]) <= max(options.join, SAME_PLACE):
            place.site = node
    others = [place for place in places if place.site is None]
    shapes = np.array([place.shape for place in others], dtype=object)
    for place, site in zip(others, joints.attach(shapes, [each.role == SOURCE for each in others]), strict=True):
        place.site = site
        if site is None and place.role != JUNCTION and options.service_length:
            place.site = joints.add_branch(place.shape, options.service_length)
    if added := joints.lines[len(lines) :]:
        lines += [Line(points, {"name": f"service {n}"}) for n, points in enumerate(added, start=1)]
        remarks.notes.append(f"The map was completed with {counted(len(added), 'straight service pipe')}.")


def _lengths(pieces: Sequence[Piece], lines: Sequence[Line], plan: Plan, remarks: Remarks) -> list[tuple[float, float]]:
    """Return each piece's length, and its share of its feature's. Report stated lengths that the routes contradict."""
    lengths = plan.lengths([piece.points for piece in pieces])
    totals: dict[object, float] = defaultdict(float)
    for piece, length in zip(pieces, lengths, strict=True):
        totals[lines[piece.line].feature] += length
    differing: dict[object, tuple[float, str]] = {}
    found = []
    for piece, length in zip(pieces, lengths, strict=True):
        keys, total = lines[piece.line].keys, totals[lines[piece.line].feature]
        share = length / total if total else 1.0
        found.append((keys["length"] * share if FIXED_LENGTH in keys else length, share))
        if FIXED_LENGTH in keys or (stated := keys.get("length", keys.get("bare_length"))) is None:
            continue
        # A length without a unit is only compared, so any usual unit may explain it.
        miss = min(abs(stated * factor - total) for factor in ((1,) if "length" in keys else (1, _FOOT, 1000)))
        if miss > max(1.0, _LENGTH_TOLERANCE * total):
            words = f"{stated:.5g}{' m' * ('length' in keys)} against {total:.5g} m"
            name = quoted(keys["name"]) if "name" in keys else "the line"
            differing.setdefault(
                lines[piece.line].feature, (miss, f"{name} at {plan.place(tuple(piece.points[0]))}: {words}")
            )
    if differing:
        remarks.warnings.append(
            f"For {counted(len(differing), 'line')} on the map, the stated length differs from that of the route, "
            f"most for {max(differing.values())[1]}. The routes' lengths were used. To use the stated ones, name their "
            'property in the option properties, as in length = "length (m)".'
        )
    return found


def _without_duplicates(
    pieces: Sequence[Piece], lines: Sequence[Line], plan: Plan, join: float, remarks: Remarks
) -> list[int]:
    """Return the indices of the pieces to keep. Two along one route are both kept if their properties differ."""
    dropped: list[int] = []
    parallel: list[int] = []
    seen: dict[int, list[dict[str, Any]]] = {}
    for number, earlier in loose_parts.doubled_pieces(pieces, join):
        own, other = (_identity(lines[pieces[each].line].keys) for each in (number, earlier))
        (dropped if own in seen.setdefault(earlier, [other]) else parallel).append(number)
        seen[earlier].append(own)
    for numbers, what in ((dropped, "count only once"), (parallel, "were kept as parallel pipes, since they differ")):
        if numbers:
            at = plan.place(tuple(pieces[numbers[0]].points[:2].mean(axis=0)))
            remarks.warnings.append(f"Lines on top of each other {what}: {len(numbers)} in all, the first at {at}.")
    return sorted(set(range(len(pieces))) - set(dropped))


def _identity(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Return what tells a pipe from a copy. A name does so only in a file that names its nodes too."""
    own = {key: value for key, value in keys.items() if key not in _NOT_OF_THE_PIPE}
    return own | ({"name": keys.get("name")} if "from" in keys else {})


def _connected_nodes(pieces: Sequence[Piece], places: Sequence[Place], joints: Joints, plan: Plan) -> set[int]:
    """Return the nodes that pipes connect to the source. Of several separate parts with sources, the largest counts."""
    import shapely

    nodes = {node for piece in pieces for node in (piece.start, piece.end)}
    sources = [place for place in places if place.holds_pressure] or [each for each in places if each.role == SOURCE]
    on_pipes = [joints.node(place.site) for place in sources if place.site is not None]
    if not nodes.intersection(on_pipes):
        shapes = {f"the source {quoted(place.name)}": place.shape for place in sources}
        loose = loose_parts.left_out(shapes, shapely.STRtree(loose_parts.shapely_lines(pieces)))
        raise InputError(
            f"no pipe reaches {loose_parts.in_words(loose, plan)}. Correct the map, or use one of these options: a "
            "larger join; or service_length, which adds a straight pipe."
        )
    part_of = _parts([(piece.start, piece.end) for piece in pieces]).tolist()
    sizes = Counter(part_of[piece.start] for piece in pieces)
    part = max((part_of[node] for node in on_pipes if node in nodes), key=sizes.__getitem__)
    return {node for node in nodes if part_of[node] == part}


def _node_names(nodes: Iterable[int], lines: Sequence[Line], places: Sequence[Place], joints: Joints) -> dict[int, str]:
    """Name each node as its lines agree to call it, or after what stands there, or by a number from west to east."""
    labels = defaultdict(set)
    for number, line in enumerate(lines):
        for label, node in zip(_end_labels(line), joints.end_nodes(number), strict=True):
            labels[node].update([label] if label else [])
    uses = Counter(label for each in labels.values() for label in each)
    names = {node: label for node, each in labels.items() for label in each if len(each) == uses[label] == 1}
    for role in (SOURCE, CONSUMER, JUNCTION):
        for place in places:
            if place.role == role and place.site is not None and (name := place.name or place.keys.get("name")):
                names.setdefault(joints.node(place.site), name)
    ordered = sorted(nodes, key=lambda node: (joints.position(node), node))
    return dict(zip(ordered, _unique([names.get(node) for node in ordered], "N"), strict=True))


def _unique(names: Sequence[str | None], letter: str) -> list[str]:
    """Return a unique name for each thing. A missing one is the letter with a number, and a repeated one is counted.

    >>> _unique(["High Street", None, "High Street", "P1"], "P")
    ['High Street (1)', 'P2', 'High Street (2)', 'P1']
    """
    uses = Counter(names)
    taken = {name for name in uses if uses[name] == 1}
    numbers: dict[str | None, count[int]] = defaultdict(lambda: count(1))
    found = []
    for name in names:
        own = name if uses[name] == 1 else None
        while own is None or (own != name and own in taken):
            own = f"{name[: LONGEST_NAME - 10]} ({next(numbers[name])})" if name else f"{letter}{next(numbers[name])}"
        taken.add(own)
        found.append(own)
    return found


def _pipe(piece: Piece, line: Line, name: str, length: float, share: float, nodes: Mapping[int, str]) -> dict[str, Any]:
    """Return the entry of a piece, which points the way its line was drawn."""
    step = -1 if line.is_reversed else 1
    start, end = (piece.start, piece.end)[::step]
    pipe = {key: value for key, value in line.keys.items() if key not in _NOT_OF_THE_PIPE}
    if "zeta" in pipe:
        pipe["zeta"] *= share
    if len(piece.points) > 2:
        pipe["corners"] = (np.round(piece.points[1:-1][::step], PLAN_DECIMALS) + 0.0).tolist()
    return {"name": name, "from": nodes[start], "to": nodes[end], "length": length, **pipe}
