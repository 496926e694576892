"""Adds, moves and removes single boreholes, and says what else has changed and what has not.

Each function returns an `Edit`, or raises `InputError`. Its `units`, "SI" or "US", are only for the notes.
"""

import re
from collections.abc import Sequence
from math import ceil, sqrt
from typing import Any, NamedTuple

import numpy as np

from ghxlab.errors import InputError, error_prefix, named_items
from ghxlab.model.pipes.tree import quoted_names
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.piping import ROOT, Pipe
from ghxlab.model.plant.plant import Plant, borefield_of, listed
from ghxlab.model.plant.positions import (
    Position,
    axes_of,
    borehole_number,
    colliding,
    nearest,
    position_text,
    positions_of,
    without_position,
)
from ghxlab.model.schema.assumed import ASSUMED, remaining_marks
from ghxlab.model.schema.units import LENGTH
from ghxlab.size_limits import LONGEST_NAME, LONGEST_SOURCE, MAX_ASSUMED

_VALVE_KEYS = ("valve", "setting", "kv")
# Of boreholes in series, the first has these values for the whole circuit.
_CIRCUIT_KEYS = ("node", "volume_flow", *_VALVE_KEYS)
_LEAD_KEYS = ("lead_length", "lead_inner_diameter", "lead_zeta", "joined_at_head")
_GRID_SOURCE = "a place on a grid, not the real position"

Entry = dict[str, Any]  # the values of one entry of `[[boreholes]]`, by key


class Edit(NamedTuple):
    """The plant after an edit, the name of the borehole that was edited, and sentences that tell the user about it."""

    plant: Plant
    name: str
    notes: list[str]


def add_borehole(plant: Plant, at: Position, units: str = "SI") -> Edit:
    """Add a borehole like its nearest open neighbour, as a circuit of its own at the same node."""
    field = borefield_of(plant)
    if unplaced := [field.names[number] for number in without_position(field)]:
        raise InputError(
            f"A borehole cannot be added yet, because no position is given for {named_items('borehole', unplaced)}."
        )
    neighbour = nearest(field, at, among=field.is_open) or nearest(field, at)
    if neighbour is None:
        raise InputError("The position of a borehole must be two finite numbers.")
    like = neighbour.number
    _refuse_collision(field, "The new borehole", at, like, None, units)
    entries, pipes = _lists(plant)
    if len(entries) == 1:
        entries[0] |= dict(zip("xy", positions_of(field)[0].tolist(), strict=True))
    circuit = _circuit_of(field, like)
    connection = (*_CIRCUIT_KEYS, *_LEAD_KEYS)
    name = _free_name(field.names, field.names[like])
    entry = _without(entries[like], (*connection, "after")) | _only(entries[circuit[0]], connection)
    entry |= {"name": name, "x": at[0], "y": at[1]}

    node = str(field.node_names[like, 0])
    notes = [
        f"{name} was added at {position_text(at, units)}.",
        _distance_note(field, at, None, units),
        f"It has the depth, pipes and valve of {field.names[like]}"
        + ("." if node == ROOT else f", and starts at the same node, “{node}”."),
        _lead_note(field, circuit[0], "is copied, and not measured on the plan", units),
    ]
    if field.column("tilt", 0.0)[like, 0]:
        notes.append(f"It also has the tilt and the azimuth of {field.names[like]}.")
    if len(circuit) > 1:
        notes.append(f"{field.names[like]} is one of {len(circuit)} in series, but {name} is a circuit of its own.")
    is_first = field.topology.place_in_series == 0
    if "volume_flow" in entry and np.isnan(field.column("volume_flow")[is_first & field.is_open]).any():
        # A further fixed target could leave nothing for the circuits that share the rest.
        del entry["volume_flow"]
        notes.append(f"{name} has no target flow of its own.")
    notes += _consequences(plant)
    return _checked_underground(_edit(plant, [*entries, entry], pipes, name, notes), units)


def move_borehole(plant: Plant, name: str, to: Position, units: str = "SI") -> Edit:
    """Give a borehole another position. Its connections and the lengths of all pipes stay."""
    field = borefield_of(plant)
    number = borehole_number(field, name)
    if tuple(positions_of(field)[number]) == to:
        return Edit(plant, name, [f"{name} is at {position_text(to, units)} already."])
    _refuse_collision(field, name, to, number, number, units)
    entries, pipes = _lists(plant)
    entries[number] |= {"x": to[0], "y": to[1]}
    notes = [
        f"{name} was moved to {position_text(to, units)}.",
        _distance_note(field, to, number, units),
        _lead_note(field, number, "stays as it was", units),
        "The lengths of the main pipes stay too." if pipes else "",
    ]
    return _checked_underground(_edit(plant, entries, pipes, name, notes), units)


def remove_borehole(plant: Plant, name: str) -> Edit:
    """Remove a borehole. A series is closed over the gap, and main pipes that led only to it are removed too."""
    field = borefield_of(plant)
    number = borehole_number(field, name)
    if len(field.names) == 1:
        raise InputError(f"{name} cannot be removed, because a plant needs at least one borehole.")
    entries, pipes = _lists(plant)
    circuit = _circuit_of(field, number)
    notes = [f"{name} was removed."]
    if number != circuit[-1]:
        follower = circuit[circuit.index(number) + 1]
        entries[follower], note = _in_place_of(plant, entries[number], entries[follower])
        notes += [note, f"The connecting pipe length of {field.names[follower]} stays as it was."]
    if field.is_shut[number] and len(circuit) > 1 and field.is_shut[circuit].sum() == 1:
        notes.append(f"{name} was closed, and so closed its whole series.")
    if unused := _pipes_only_to(field, number):
        labels = quoted_names([pipes[each].label for each in sorted(unused)])
        subject = f"The main pipe {labels} was" if len(unused) == 1 else f"The main pipes {labels} were"
        notes.append(f"{subject} left without flow, and removed too.")
    del entries[number]
    pipes = [pipe for each, pipe in enumerate(pipes) if each not in unused]
    edit = _edit(plant, entries, pipes, name, notes + _consequences(plant))
    if field.is_open.any() and not borefield_of(edit.plant).is_open.any():
        raise InputError(f"{name} cannot be removed, because all other boreholes are closed. Open one of them first.")
    return edit


def place_on_grid(plant: Plant, spacing: float, units: str = "SI") -> Edit:
    """Give the boreholes without a position one on a grid, beside the others, and mark it as assumed."""
    field = borefield_of(plant)
    # In the order of the circuits, so that the boreholes of one manifold stand together.
    unplaced = sorted(without_position(field), key=lambda number: field.topology.circuit[number])
    if not unplaced:
        raise InputError("Every borehole has a position already.")
    if not field.is_listed:
        spaced = plant.replace({"field.spacing": spacing})
        marked = spaced.replace({ASSUMED: {**spaced.assumed, "field.spacing": "chosen to draw a plan"}})
        note = f"The spacing is {LENGTH.describe(spacing, units)}, and is marked as assumed. Enter the real spacing."
        return Edit(marked, field.names[0], [note])

    entries, pipes = _lists(plant)
    known = np.delete(positions_of(field), unplaced, axis=0)
    left, bottom = (known[:, 0].max() + spacing, known[:, 1].min()) if len(known) else (0.0, 0.0)
    columns = ceil(sqrt(len(unplaced)))
    keys = []
    for place, number in enumerate(unplaced):
        row, column = divmod(place, columns)
        for key, value in (("x", left + column * spacing), ("y", bottom + row * spacing)):
            if key not in entries[number]:
                entries[number][key] = round(float(value), 9)
                keys.append(f"boreholes.{field.names[number]}.{key}")
    names = named_items("borehole", [field.names[number] for number in unplaced])
    notes = [
        f"A grid of {LENGTH.describe(spacing, units)} gives a position to {names}. These positions are marked as "
        "assumed. They decide how much the boreholes cool each other, so move each one to its real place."
    ]
    placed, name, notes = _edit(plant, entries, pipes, field.names[unplaced[0]], notes)
    if len(keys) + len(placed.assumed) > MAX_ASSUMED:
        keys = ["boreholes"]
    return Edit(placed.replace({ASSUMED: {**placed.assumed, **dict.fromkeys(keys, _GRID_SOURCE)}}), name, notes)


def _lists(plant: Plant) -> tuple[list[Entry], list[Pipe]]:
    """Return the boreholes, each with its name, and the main pipes, with those that a rectangle stands for."""
    as_list = plant if plant.boreholes and all(entry.name for entry in plant.boreholes) else listed(plant)
    return [entry.given() for entry in as_list.boreholes], list(as_list.pipes)


def _edit(plant: Plant, entries: list[Entry], pipes: list[Pipe], name: str, notes: list[str]) -> Edit:
    """Return the plant with these lists. A value that stays keeps its mark as assumed."""
    with error_prefix("The field cannot be changed like this: "):
        edited = plant.replace({"boreholes": entries, "pipes": pipes or None, ASSUMED: None})
    marks = dict(remaining_marks(plant.assumed, plant, edited, {}))
    # Most of a list is still what it was, and a rectangle lives on in the list.
    for key, source in plant.assumed.items():
        if key == "boreholes" or key.partition(".")[0] == "field":
            marks.setdefault("boreholes", source if key == "boreholes" else f"{key}: {source}"[:LONGEST_SOURCE])
        elif key == "pipes" and pipes:
            marks[key] = source
    if plant.field is not None:
        notes = [*notes, "The rectangular field has become a table of single boreholes."]
    return Edit(edited.replace({ASSUMED: marks}) if marks else edited, name, [note for note in notes if note])


def _refuse_collision(field: Borefield, who: str, at: Position, like: int, but: int | None, units: str) -> None:
    if other := colliding(field, at, like, but):
        place = position_text(at, units)
        raise InputError(f"{who} would collide with {field.names[other.number]} at {place}. Choose another position.")


def _checked_underground(edit: Edit, units: str) -> Edit:
    """Return the edit, unless a tilt makes the edited borehole collide with another one below the surface."""
    field = borefield_of(edit.plant)
    axes, names = axes_of(field, field.column("depth"))
    if field.column("tilt", 0.0).any() and (closest := axes.closest_approach()).clearance.item() <= 0:
        others = {names[closest.one.item()], names[closest.other.item()]} - {edit.name}
        if len(others) == 1:
            where = f"{LENGTH.describe(closest.depth.item(), units)} below the surface"
            raise InputError(f"{edit.name} would collide with {others.pop()} at {where}. Choose another position.")
    return edit


def _free_name(names: Sequence[str], like: str) -> str:
    """Return the name that continues the numbering of another one, as EBA7 continues EBA1, EBA4 and EBA6."""
    stem = like.rstrip("0123456789")
    if stem == like or len(like) >= LONGEST_NAME - 10:
        stem = "B"
    numbers = {int(match[1]) for name in names if (match := re.fullmatch(rf"{re.escape(stem)}([0-9]+)", name))}
    return f"{stem}{max(numbers, default=len(names)) + 1}"


def _circuit_of(field: Borefield, number: int) -> list[int]:
    """Return the boreholes that are in series with this one, itself included, in the direction of flow."""
    topology = field.topology
    members = np.flatnonzero(topology.circuit == topology.circuit[number]).tolist()
    return sorted(members, key=lambda member: topology.place_in_series[member])


def _in_place_of(plant: Plant, removed: Entry, follower: Entry) -> tuple[Entry, str]:
    """Return the follower in a series with the connection of the borehole before it, and a note on that."""
    if "after" in removed:
        return follower | {"after": removed["after"]}, f"{follower['name']} follows {removed['after']} in series."
    if _only(follower, _VALVE_KEYS) and _only(plant.borehole.given() | removed, _VALVE_KEYS):
        raise InputError(
            f"{removed['name']} cannot be removed, because {follower['name']} follows it in series and cannot take "
            f"over its valve. Remove the valve that {follower['name']} has itself first."
        )
    note = f"{follower['name']} followed it in series, and takes over its node, valve and target flow."
    return _without(follower, ["after"]) | _only(removed, _CIRCUIT_KEYS), note


def _pipes_only_to(field: Borefield, number: int) -> set[int]:
    """Return the main pipes that lead to this borehole and to no other, with any dead ends that hang on them."""
    if field.topology.ring_pipes:  # a pipe of a ring may serve other boreholes too
        return set()
    incoming = field.topology.incoming

    def route(node: str, known: set[int]) -> list[int]:
        pipes = []
        while node != ROOT and incoming[node].pipe not in known:
            pipes.append(incoming[node].pipe)
            node = incoming[node].near
        return pipes

    nodes = field.node_names[:, 0].tolist()
    own_node = nodes.pop(number)
    used: set[int] = set()
    for node in nodes:
        used.update(route(node, used))
    unused = set(route(own_node, used))
    return {link.pipe for link in incoming.values() if unused.intersection(route(link.far, used))}


def _distance_note(field: Borefield, at: Position, but: int | None, units: str) -> str:
    other = nearest(field, at, but)
    return f"It is {LENGTH.describe(other.distance, units)} from {field.names[other.number]}." if other else ""


def _lead_note(field: Borefield, number: int, verb: str, units: str) -> str:
    length = float(field.column("lead_length", 0.0)[number, 0])
    return f"Its connecting pipe length of {LENGTH.describe(length, units)} {verb}."


def _consequences(plant: Plant) -> list[str]:
    """Return what another number of boreholes means for the flow, the depth and the valves."""
    field = borefield_of(plant)
    if plant.heat_pumps or any(key in plant.operation.given() for key in plant.operation.alternatives[0]):
        notes = ["The total flow is not adapted to the number of boreholes."]
    elif plant.pump is not None and plant.pump.curve:
        notes = ["The total flow follows from the pump curve."]
    elif np.isfinite(field.column("volume_flow")).any():
        notes = ["The total flow is the sum of the target flows, so it follows the number of circuits."]
    else:
        notes = []
    if np.isfinite(field.column("specific_extraction")).any():
        notes.append("The depth follows from the specific heat extraction, so it changes for all boreholes.")
    if (field.kv < field.open_kv).any():
        notes.append("The valves keep their settings, so check the balancing.")
    return notes


def _only(entry: Entry, keys: Sequence[str]) -> Entry:
    return {key: value for key, value in entry.items() if key in keys}


def _without(entry: Entry, keys: Sequence[str]) -> Entry:
    return {key: value for key, value in entry.items() if key not in keys}
