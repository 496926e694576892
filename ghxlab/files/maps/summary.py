"""Tells people what has been read from a map, for the command line and the workbench."""

import pandas as pd

from ghxlab.files.maps.layers import Plan
from ghxlab.files.maps.options import counted, listed
from ghxlab.model.district.district import District, sources_of
from ghxlab.model.district.positions import map_frame
from ghxlab.model.schema.units import LENGTH


def network_in_words(district: District, units: str) -> str:
    """Return a sentence that counts the parts of a network."""
    length = LENGTH.describe(sum(pipe.length for pipe in district.pipes), units)
    nodes = {node for pipe in district.pipes for node in (pipe.start, pipe.end)}
    rings = counted(len(district.pipes) - max(len(nodes) - 1, 0), "ring")
    sources = sources_of(district)
    return (
        f"The network has {counted(len(district.pipes), 'pipe')} with a length of {length}, {rings}, "
        f"{counted(len(district.consumers), 'consumer')} and {counted(len(sources), 'source')}, "
        f"at {listed(source.node for source in sources)}."
    )


def loose_table(district: District, units: str) -> pd.DataFrame:
    """Return a row for each part that stayed loose, with its position on the map."""
    plan = Plan(map_frame(district))
    rows = [
        (
            part.name[0].upper() + part.name[1:],
            plan.place((part.x, part.y)),
            "–" if part.distance is None else LENGTH.describe(part.distance, units),
            "yes" if part.left_out else "no",
        )
        for part in district.map.loose
    ]
    position = "Position on the map" if plan.frame else "Position (m)"
    return pd.DataFrame(rows, columns=["Loose part", position, "To the nearest pipe", "Left out"])
