"""Moves the water through one pipe of a heat network, for one time step.

In each piece of the pipe, the water first moves as a plug (`plug_flow`), and then passes the cells of the wall
(`pipe_wall`). The terms and the units are those of `pipe_pairs`, and the `rates` are those of `pipe_exchange`.

`scratch` holds three polylines over the share of the time step. `scratch[0]` holds the inflow before a call and the
outflow after it, and the function returns the outflow's count of points. The others hold intermediate results.
"""

from math import exp

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.numerics.polylines import TOLERANCE, T, X, copy, integral, restore_integral, set_constant, simplify
from ghxlab.physics.pipes.pipe_exchange import AROUND, DECAY, KEPT
from ghxlab.physics.pipes.pipe_pairs import (
    MAX_FLOW_POINTS,
    MEAN,
    POINTS_AFTER_SIMPLIFYING,
    POINTS_BEFORE_SIMPLIFYING,
    STORED,
    VERSION,
    Content,
    Pieces,
)
from ghxlab.physics.pipes.pipe_wall import GAIN, advance_cell, advance_quiet_cells
from ghxlab.physics.pipes.plug_flow import STANDING, add_cooling_points, fill_steadily, push


@inlined
def _cool(line: FloatArray, count: int, ambient: float, factor: float) -> None:
    """Multiply the excess temperature of every point by the factor."""
    for point in range(count):
        line[point, T] = ambient + (line[point, T] - ambient) * factor


@inlined
def _advance_water(
    pieces: Pieces, content: Content, side: int, piece: int, moved: float, rates: FloatArray, scratch: FloatArray,
    count: int,
) -> int:  # fmt: skip
    """Move `moved` kg through the water of one piece, and write the heat that the water then holds."""
    old = content.status[VERSION]
    new = 1 - old
    ambient, decay, mass = rates[AROUND], rates[DECAY], pieces.fluid_mass[side, piece]
    old_line = content.points[old, side][content.starts[old, side, piece] :]
    line = content.points[new, side][content.used[new, side] :]
    line_count = content.counts[old, side, piece]
    if pieces.is_steady:
        exponent = decay * mass / moved if moved > 0 else STANDING
        line_count = fill_steadily(line, mass, integral(scratch[0], count) if moved > 0 else ambient, ambient, exponent)
        _cool(scratch[0], count, ambient, exp(-exponent))
    elif moved > 0:
        count = add_cooling_points(scratch[0], count, min(mass / moved, 1.0), decay, scratch[1])
        line_count, count = push(
            old_line, line_count, scratch[1], count, moved, decay, rates[KEPT], ambient, line, scratch[0]
        )
        if line_count > POINTS_BEFORE_SIMPLIFYING:
            # At a low flow, 0.001 K of a whole pipe is more heat than a step loses, so the heat must be restored.
            heat = integral(line, line_count)
            line_count = simplify(line, line_count, POINTS_AFTER_SIMPLIFYING, TOLERANCE)
            line_count = restore_integral(line, line_count, heat, ambient)
    else:
        copy(old_line, line_count, line)
        _cool(line, line_count, ambient, rates[KEPT])
        count = set_constant(scratch[0], line[0, T])
    content.starts[new, side, piece] = content.used[new, side]
    content.counts[new, side, piece] = line_count
    content.used[new, side] += line_count
    content.values[new, side, piece, STORED] = integral(line, line_count)
    return count


@inlined
def _advance_wall(
    pieces: Pieces, content: Content, side: int, piece: int, moved: float, rates: FloatArray, is_reversed: int,
    scratch: FloatArray, count: int,
) -> int:  # fmt: skip
    """Pass `moved` kg along the wall cells of one piece, in one step."""
    before = content.walls[content.status[VERSION], side, piece]
    after = content.walls[1 - content.status[VERSION], side, piece]
    ambient, cells = rates[AROUND], pieces.cells[piece]
    if pieces.is_steady:
        through_a_cell = exp(-rates[DECAY] * pieces.cell_mass[piece] / moved) if moved > 0 else 0.0
        excess, through_all = integral(scratch[0], count) - ambient, 1.0
        for number in range(cells):
            after[cells - 1 - number if is_reversed else number] = ambient + rates[GAIN] * excess * through_all
            through_all *= through_a_cell
        _cool(scratch[0], count, ambient, through_all)
        return count
    if not moved > 0:
        for cell in range(cells):
            after[cell] = ambient + (before[cell] - ambient) * rates[KEPT]
        return set_constant(scratch[0], after[0 if is_reversed else cells - 1])
    if count <= MAX_FLOW_POINTS and advance_quiet_cells(
        scratch[0], count, before, after, cells, is_reversed, rates, ambient, scratch[1]
    ):
        return copy(scratch[1], count, scratch[0])
    current = 0  # the two scratch polylines take turns in holding the flow
    last_count = 0  # a cell only adds points, so the same count means the same points
    for number in range(cells):
        cell = cells - 1 - number if is_reversed else number
        if count > MAX_FLOW_POINTS:
            count, last_count = simplify(scratch[current], count, MAX_FLOW_POINTS, TOLERANCE), 0
        is_known, last_count = count == last_count, count
        count, after[cell] = advance_cell(
            scratch[current], count, before[cell], rates, ambient, scratch[1 - current], scratch[2], is_known
        )
        current = 1 - current
    return copy(scratch[1], count, scratch[0]) if current else count


@inlined
def _reverse(pieces: Pieces, content: Content, side: int, pipe: int) -> None:
    """Swap the inlet and the outlet of one side of a pipe, by mirroring its polylines. No water moves."""
    version = content.status[VERSION]
    for piece in range(pieces.first[pipe], pieces.first[pipe + 1]):
        line = content.points[version, side][content.starts[version, side, piece] :]
        count = content.counts[version, side, piece]
        mass = line[count - 1, X]
        for point in range((count + 1) // 2):
            other = count - 1 - point
            line[point, X], line[other, X] = mass - line[other, X], mass - line[point, X]
            line[point, T], line[other, T] = line[other, T], line[point, T]
    content.is_reversed[side, pipe] = 1 - content.is_reversed[side, pipe]


@inlined
def advance_pipe(
    pieces: Pieces, content: Content, side: int, pipe: int, moved: float, rates: FloatArray, scratch: FloatArray,
    count: int,
) -> int:  # fmt: skip
    """Move `moved` kg through all pieces of one side of a pipe, and add their polylines to those of the new version.

    The mass is negative against the usual direction, which is from near to far in the supply, and back in the return.
    """
    first, end = pieces.first[pipe], pieces.first[pipe + 1]
    if (moved < 0) != content.is_reversed[side, pipe]:
        _reverse(pieces, content, side, pipe)
    moved = abs(moved)
    new = 1 - content.status[VERSION]
    is_reversed = content.is_reversed[side, pipe]
    for number in range(end - first):
        piece = first + number if side == is_reversed else end - 1 - number
        # First the water and then the wall, or the other way round if the flow is reversed.
        for part in range(2):
            if part == is_reversed:
                count = _advance_water(pieces, content, side, piece, moved, rates[piece], scratch, count)
            elif pieces.cells[piece]:
                count = _advance_wall(pieces, content, side, piece, moved, rates[piece], is_reversed, scratch, count)
            if (part or is_reversed) and not pieces.is_steady:
                count = simplify(scratch[0], count, MAX_FLOW_POINTS, TOLERANCE)
        stored = content.values[new, side, piece, STORED]
        for cell in range(pieces.cells[piece]):
            stored += pieces.cell_mass[piece] * content.walls[new, side, piece, cell]
        mass = pieces.fluid_mass[side, piece] + pieces.cells[piece] * pieces.cell_mass[piece]
        content.values[new, side, piece, MEAN] = stored / mass
        content.values[new, side, piece, STORED] = stored
    return count


@inlined
def inlet_temperature(pieces: Pieces, content: Content, side: int, pipe: int) -> float:
    """Return the temperature of the water at the inlet of a pipe that has just been advanced."""
    piece = pieces.first[pipe] if side == content.is_reversed[side, pipe] else pieces.first[pipe + 1] - 1
    new = 1 - content.status[VERSION]
    return float(content.points[new, side, content.starts[new, side, piece] + content.counts[new, side, piece] - 1, T])
