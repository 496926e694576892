"""Finds what stays loose on a map after the joining, and what was drawn twice, and puts it in words."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ghxlab.arrays import floats
from ghxlab.errors import InputError, quoted
from ghxlab.files.maps.joining import near_pairs
from ghxlab.files.maps.layers import Plan
from ghxlab.files.maps.options import MapOptions, Remarks, counted, shortened
from ghxlab.files.maps.sites import SAME_PLACE, Piece
from ghxlab.model.geometry.outlines import Point
from ghxlab.size_limits import LONGEST_NAME

_LIKELY_GAP = 5.0  # m; an open end that is this near to another pipe was probably meant to meet it
_FURTHEST_SEARCH = 50.0  # m, around an open end
_NAMED_IN_A_MESSAGE = 6


class Loose(NamedTuple):
    """Something that is not joined. It becomes an entry of `[[map.loose]]`."""

    name: str
    position: Point
    distance: float | None  # from the nearest pipe of the network, in m
    left_out: bool = True
    is_doubtful: bool = True

    def entry(self) -> dict[str, Any]:
        """Return the keys of the entry."""
        x, y = (round(each, 3) for each in self.position)
        distance = None if self.distance is None else round(self.distance, 3)
        name = shortened(self.name, LONGEST_NAME)
        return {"name": name, "x": x, "y": y, "distance": distance, "left_out": self.left_out}


def shapely_lines(pieces: Sequence[Piece]) -> Any:
    """Return the routes of the pieces as an array of shapely's lines."""
    import shapely

    indices = np.repeat(np.arange(len(pieces)), [len(piece.points) for piece in pieces])
    return shapely.linestrings(np.concatenate([piece.points for piece in pieces]), indices=indices)


def doubled_pieces(pieces: Sequence[Piece], join: float) -> list[tuple[int, int]]:
    """Return the index of each piece that follows an earlier one all the way, together with that one's index."""
    import shapely

    between: dict[tuple[int, int], list[int]] = defaultdict(list)
    doubled = []
    for number, piece in enumerate(pieces):
        earlier = between[min(piece.start, piece.end), max(piece.start, piece.end)]
        if earlier:
            *others, own = shapely_lines([*(pieces[each] for each in earlier), piece])
            if (distances := shapely.hausdorff_distance(others, own)).min() <= max(join, SAME_PLACE):
                doubled.append((number, earlier[distances.argmin()]))
                continue
        earlier.append(number)
    return doubled


def left_out(shapes: Mapping[str, Any], tree: Any) -> list[Loose]:
    """Return where each of these shapes, which are given by name, comes nearest to the pipes in the STRtree."""
    import shapely

    if not shapes:
        return []
    geometries = np.array(list(shapes.values()), dtype=object)
    gaps = shapely.shortest_line(geometries, tree.geometries[tree.nearest(geometries)])
    positions = shapely.get_coordinates(gaps)[::2].tolist()
    return [
        Loose(name, (x, y), gap)
        for name, (x, y), gap in zip(shapes, positions, shapely.length(gaps).tolist(), strict=True)
    ]


def open_ends(pieces: Sequence[Piece], names: Sequence[str], tree: Any, taken: Collection[int]) -> list[Loose]:
    """Return the ends that meet no other pipe and none of the `taken` nodes. The STRtree holds the same pieces."""
    import shapely

    pipes_at = Counter(node for piece in pieces for node in (piece.start, piece.end))
    ends = [
        (number, end)
        for number, piece in enumerate(pieces)
        for end, node in ((0, piece.start), (-1, piece.end))
        if pipes_at[node] == 1 and node not in taken
    ]
    if not ends:
        return []
    own = np.array([number for number, _ in ends])
    positions = floats([pieces[number].points[end] for number, end in ends])
    points = np.asarray(shapely.points(positions))
    # No other pipe can be further away than the pipe's own other end.
    gaps = np.hypot(*(positions - [pieces[number].points[-1 - end] for number, end in ends]).T)
    which, other = near_pairs(tree, points, np.minimum(gaps, _FURTHEST_SEARCH))
    which, other = which[other != own[which]], other[other != own[which]]
    np.minimum.at(gaps, which, shapely.distance(points[which], tree.geometries[other]))
    is_doubtful = gaps < np.minimum(_LIKELY_GAP, shapely.length(tree.geometries[own]) / 2)
    return [
        Loose(
            f"an open end of the pipe {quoted(names[number])}",
            (x, y),
            gap if gap <= _FURTHEST_SEARCH else None,
            False,
            doubt,
        )
        for number, (x, y), gap, doubt in zip(own, positions.tolist(), gaps.tolist(), is_doubtful.tolist(), strict=True)
    ]


def report_loose(loose: list[Loose], plan: Plan, options: MapOptions, remarks: Remarks) -> None:
    """Sort the loose parts, the most urgent first, and refuse them or add them to the remarks."""
    loose.sort(
        key=lambda each: (
            not each.left_out,
            not each.is_doubtful,
            each.distance or _FURTHEST_SEARCH * (each.distance is None),
            each.name,
        )
    )
    missing = [each for each in loose if each.left_out]
    joined_within = f"within the joining distance of {options.join:g} m"
    if missing and not options.leave_out_loose:
        crossing = " Lines that only cross are not joined, so end one of them there." * (missing[0].distance == 0)
        raise InputError(
            f"not everything is connected to the source {joined_within}. Loose: {in_words(missing, plan)}.{crossing} "
            "Correct the map, or use one of these options: a larger join; service_length, which adds a straight pipe "
            "to each loose consumer; or leave_out_loose."
        )
    if missing:
        remarks.warnings.insert(
            0,
            f"What was not connected to the source {joined_within} is left out of the network, "
            f"{counted(len(missing), 'part')} in all: {in_words(missing, plan)}.",
        )
    if near := [each for each in loose if each.is_doubtful and not each.left_out]:
        remarks.warnings.append(f"A ring may have a gap, since this was not joined: {in_words(near, plan)}.")
    if far := [each for each in loose if not each.is_doubtful]:
        remarks.notes.append(f"Nothing on the map is connected to {in_words(far, plan)}.")


def in_words(loose: Sequence[Loose], plan: Plan) -> str:
    """Return the first few loose parts with their positions and distances, and the number of the others."""
    phrases = [
        f"{each.name} at {plan.place(each.position)}"
        + ("" if each.distance is None else f", {each.distance:.2f} m from the nearest pipe")
        for each in loose[:_NAMED_IN_A_MESSAGE]
    ]
    return "; ".join(phrases) + (f"; and {len(loose) - len(phrases)} more" if len(loose) > len(phrases) else "")


def note_crossings(pieces: Sequence[Piece], tree: Any, plan: Plan, remarks: Remarks) -> None:
    """Say where pipes cross without a joint. The STRtree holds the same pieces."""
    import shapely

    pairs = tree.query(tree.geometries, "crosses")
    ones, others = tree.geometries[pairs[:, pairs[0] < pairs[1]]]
    nodes = {tuple(end) for piece in pieces for end in piece.points[[0, -1]].tolist()} if len(ones) else set()
    if crossings := set(map(tuple, shapely.get_coordinates(shapely.intersection(ones, others)).tolist())) - nodes:
        remarks.notes.append(
            f"Pipes cross without a joint at {counted(len(crossings), 'place')}, such as {plan.place(min(crossings))}."
        )
