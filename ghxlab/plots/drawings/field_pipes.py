"""The main pipes, manifolds and headers of a borefield's schematic.

The supply pipe of a run lies above its return pipe. Branches drop to a lower level, and all boreholes hang in one row.
"""

from typing import NamedTuple

from ghxlab.errors import named_items, quoted
from ghxlab.model.plant.piping import ROOT
from ghxlab.model.schema.units import DIAMETER, LENGTH, PRESSURE, VOLUME_FLOW
from ghxlab.plots.drawings.borehole_row import BoreholeRow
from ghxlab.plots.drawings.field_outline import Circuit, FieldOutline, Omitted, Run, Stop
from ghxlab.plots.drawings.sheet import LINE_HEIGHT, Point
from ghxlab.plots.drawings.subject import PlantSubject, counted
from ghxlab.plots.drawings.symbols import DOWN, LEFT, RETURN, RIGHT, SUPPLY, UP, Schematic, arrow
from ghxlab.plots.style import safe_label

RISER_GAP = 26  # the distance between the two pipes that come down from the plant room
_GAP = 11  # between the supply and the return pipe of a run
_SHORTEST_PIPE = 14


class _Tap(NamedTuple):
    """The x at which a circuit or a branch meets the supply pipe and the return pipe of a run."""

    supply: float
    back: float
    is_index: bool = False

    @property
    def end(self) -> float:
        return max(self.supply, self.back)


class FieldPipes:
    """Draws a borefield below y = 0. The supply pipe enters at x = 0, and the return pipe leaves at `RISER_GAP`.

    Attributes
    ----------
    notes : what the reader must know about the simplifications of this drawing.
    manifold_end : the point at the right end of the manifold, if the whole flow passes through one.
    """

    def __init__(self, sheet: Schematic, subject: PlantSubject) -> None:
        self._sheet = sheet
        self._subject = subject
        self._pipes = subject.field.pipes
        self._outline = FieldOutline(subject.field, subject.index_borehole)
        self._flows = subject.by_label("pipe_flow", "pipe")
        self._drops = subject.by_label("pipe_loss", "pipe")
        self.notes: list[str] = []
        self.manifold_end: Point | None = None
        topology = subject.field.topology
        self._in_rings = set(topology.runs[topology.rings.any(axis=1), 0].tolist())
        if closing := topology.ring_pipes:
            names = named_items("pipe", [quoted(safe_label(self._pipes[number].label, 18)) for number in closing])
            more = f", and {counted(self._outline.dead_ends, 'other pipe')}" * bool(self._outline.dead_ends)
            self.notes.append(
                f"The main pipes close {counted(len(closing), 'ring')}, but only one route to each borehole is shown. "
                f"Not drawn: {names}{more}."
            )
        elif dead_ends := self._outline.dead_ends:
            self.notes.append(f"Not drawn: {counted(dead_ends, 'pipe')} without a borehole at the end.")

        label_height = LINE_HEIGHT * (3 if self._flows else 2)
        self._level_height = 3 * _GAP + label_height + LINE_HEIGHT + 4
        trunk = self._outline.trunk
        y = -(label_height + 8 if self._pipes else 14)
        lowest = y - self._level_height * (_levels(trunk) - 1) - 2 * _GAP
        self._row = BoreholeRow(sheet, subject, top=lowest - 4)
        sheet.pipe([(0, 0), (0, y), (RISER_GAP, y)], SUPPLY)
        sheet.pipe([(RISER_GAP, 0), (RISER_GAP, y + 4)], RETURN)
        sheet.pipe([(RISER_GAP, y + 6), (RISER_GAP, y - _GAP)], RETURN, crosses=True)
        right = self._draw_run(trunk, _Tap(RISER_GAP, RISER_GAP), y)
        self._row.finish(left=RISER_GAP, right=right)

    def _draw_run(self, run: Run, start: _Tap, y: float) -> float:
        """Draw a run with all that hangs from it, with its supply pipe at the height y. Return the x of its end."""
        x = text_end = start.supply + 8
        last = start
        all_taps: list[_Tap] = []
        header_start = None  # where the third pipe of a reverse-return header joins the return to the plant
        is_index_on_header = False
        for place, stop in enumerate(run.stops):
            if not stop.pipes and not stop.items:
                continue  # the plant itself, with only one pipe
            label = self._pipe_label(stop.pipes, run.stops[place - 1].pipes if place else [])
            if not place:  # the label of a branch stands beside the pipes that drop to it
                text_end = self._sheet.text((x, y + LINE_HEIGHT + 6), label, va="bottom")
            elif label:
                text_end = self._sheet.text((max(last.end + 10, text_end + 8), y + 6), label, va="bottom")
                x = max(x, text_end + 6)
            x = max(x, last.end + (_SHORTEST_PIPE if stop.pipes else 0))
            if stop.passed:
                x = self._row.omitted(stop.passed, x, y - 2 * _GAP - 4)
            is_collecting = header_start is not None
            if not is_collecting and self._is_reverse(stop) and stop is not run.stops[-1]:
                header_start, x = x + 4, x + 8
            if self._shows_name(stop):
                name_end = self._sheet.text((x + 4, y + 5), safe_label(stop.node, 16), va="bottom", is_bold=True)
                text_end = max(text_end, name_end)
            x, taps = self._draw_items(stop, y, x)
            return_end = taps[0].back if is_collecting or header_start is None else header_start
            self._draw_pipes(stop, last, _Tap(taps[0].supply, return_end), y, is_collecting)
            self._draw_node(stop, taps, y)
            is_index_on_header |= header_start is not None and any(tap.is_index for tap in taps)
            last = taps[-1]
            all_taps += taps

        way_back = []
        if header_start is not None:
            turn, low = x + 2, y - 2 * _GAP
            way_back = [(turn, y - _GAP), (turn, low), (header_start, low), (header_start, y - _GAP)]
            self._sheet.pipe([(last.back, y - _GAP), *way_back], RETURN)
            arrow(self._sheet, (turn - 7, low), LEFT, RETURN)
            self._note("In a reverse-return header, a third pipe leads the whole flow back from the far end.")
            x += 8
        for tap in all_taps:
            if tap.is_index:
                return_path = [(tap.back, y - _GAP), *(way_back if is_index_on_header else []), (start.back, y - _GAP)]
                self._sheet.highlight([(start.supply, y), (tap.supply, y)], _GAP)
                self._sheet.highlight(return_path, _GAP)
        return max(x, text_end + 4)

    def _draw_pipes(self, stop: Stop, start: _Tap, end: _Tap, y: float, is_collecting: bool) -> None:
        """Draw the supply and return pipe to a stop. A collecting return pipe flows the same way as the supply."""
        is_dashed = len(stop.pipes) > 1
        self._sheet.pipe([(start.supply, y), (end.supply, y)], SUPPLY, is_dashed)
        self._sheet.pipe([(start.back, y - _GAP), (end.back, y - _GAP)], RETURN, is_dashed)
        if stop.pipes:
            middle = (start.end + min(end.supply, end.back)) / 2
            supply, back = self._directions(stop.pipes)
            if supply:
                arrow(self._sheet, (middle, y), RIGHT if supply > 0 else LEFT, SUPPLY)
            if back:
                arrow(self._sheet, (middle, y - _GAP), RIGHT if is_collecting or back < 0 else LEFT, RETURN)

    def _directions(self, numbers: list[int]) -> tuple[int, int]:
        """Return, for the supply and the return of some pipes, 1 for the flow of a tree, -1 against it, or else 0."""
        if self._in_rings.isdisjoint(numbers):
            return 1, 1
        flows = [self._flows.get(self._pipes[number].label, 0.0) for number in numbers]
        supply = (min(flows) > 0) - (max(flows) < 0)
        # A result holds only the supply's flow. The return mirrors it if it has the same diameters.
        in_rings = (self._pipes[number] for number in self._in_rings)
        is_mirrored = all(pipe.return_inner_diameter in (None, pipe.inner_diameter) for pipe in in_rings)
        return supply, supply * is_mirrored

    def _draw_node(self, stop: Stop, taps: list[_Tap], y: float) -> None:
        """Join the connections of one node. Several circuits make it a manifold."""
        first, last = taps[0], taps[-1]
        is_manifold = sum(not isinstance(item, Run) for item in stop.items) > 1
        for height, colour, xs in ((y, SUPPLY, [t.supply for t in taps]), (y - _GAP, RETURN, [t.back for t in taps])):
            self._sheet.pipe([(xs[0], height), (xs[-1], height)], colour)
            for x in xs:
                self._sheet.junction((x, height), colour)
            if is_manifold:
                self._sheet.manifold(min(first.supply, first.back) - 5, last.end + 5, height, colour)
        if is_manifold and len(set(self._subject.field.topology.circuit_nodes)) == 1:
            self.manifold_end = (last.end + 5, y - _GAP / 2)

    def _draw_items(self, stop: Stop, y: float, x: float) -> tuple[float, list[_Tap]]:
        """Draw all that is connected to a node, from x on. Return its end and its connections."""
        if not stop.items:
            return x + _SHORTEST_PIPE, [_Tap(x + 4, x + 4)]
        taps = []
        for item in stop.items:
            if isinstance(item, Circuit):
                x, supply, back = self._row.circuit(item, x, y, y - _GAP)
                taps.append(_Tap(supply, back, item.is_index))
            elif isinstance(item, Omitted):
                left, x = x, self._row.omitted(item.count, x, y - 2 * _GAP - 4)
                taps.append(_Tap((left + x) / 2, (left + x) / 2))
            else:
                taps.append(_Tap(x + 8 + _GAP, x + 8, item.is_index))
                x = self._draw_branch(item, taps[-1], y)
        return x, taps

    def _draw_branch(self, run: Run, tap: _Tap, y: float) -> float:
        """Draw the pipes that drop from the height y to the next level, and the run there. Return its end."""
        low = y - self._level_height
        supply, back = self._directions(run.stops[0].pipes)
        for x, offset, downwards, colour in ((tap.supply, 0, supply, SUPPLY), (tap.back, _GAP, -back, RETURN)):
            drop = [(x, y - offset), (x, low - offset)]
            self._sheet.pipe(drop, colour, crosses=True)
            if downwards:
                arrow(self._sheet, (x, low + 22), DOWN if downwards > 0 else UP, colour)
            if run.is_index:
                self._sheet.highlight(drop, _GAP)
        return self._draw_run(run, tap, low)

    def _is_reverse(self, stop: Stop) -> bool:
        return bool(stop.pipes) and self._pipes[stop.pipes[-1]].reverse_return

    def _shows_name(self, stop: Stop) -> bool:
        """Tell whether the user has named this node. Those on the headers of a rectangle are named after a borehole."""
        return stop.node != ROOT and bool(stop.pipes) and stop.pipes[-1] < len(self._subject.plant.pipes)

    def _pipe_label(self, numbers: list[int], previous: list[int]) -> str:
        """Return the name, size and results of a pipe, or the total length of several. A header has one label."""
        if not numbers:
            return ""
        subject = self._subject
        pipe = self._pipes[numbers[0]]
        is_header = numbers[0] >= len(subject.plant.pipes)
        if is_header and previous and previous[-1] >= len(subject.plant.pipes):
            return ""
        if len(numbers) > 1:
            length = sum(self._pipes[number].length for number in numbers)
            return f"{len(numbers)} pipes\n{subject.given(length, LENGTH)} in all"
        size = f"Ø {subject.given(pipe.inner_diameter, DIAMETER)}"
        if pipe.return_inner_diameter not in (None, pipe.inner_diameter):
            size += f" (return {subject.given(pipe.return_inner_diameter or 0, DIAMETER)})"
        self._note("Ø is the inner diameter, and a length is measured one way.")
        if is_header:
            lines = ["header", size]
        else:
            lines = [safe_label(pipe.name or "", 18), f"{subject.given(pipe.length, LENGTH)}, {size}"]
        if pipe.label in self._flows:
            along_arrow = self._directions(numbers)[0] or 1
            lines.append(subject.computed(along_arrow * self._flows[pipe.label], VOLUME_FLOW))
            if pipe.label in self._drops and not is_header:
                lines[-1] += f", {subject.computed(along_arrow * self._drops[pipe.label], PRESSURE)}"
        return "\n".join(filter(None, lines))

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


def _levels(run: Run) -> int:
    branches = [item for stop in run.stops for item in stop.items if isinstance(item, Run)]
    return 1 + max(map(_levels, branches), default=0)
