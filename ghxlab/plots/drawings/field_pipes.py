"""The main pipes, manifolds and headers of a borefield's schematic.

The supply pipe of a run lies above its return pipe. Branches drop to a lower level, and all boreholes hang in one row.
"""

from ghxlab.model.plant.piping import ROOT
from ghxlab.model.schema.units import DIAMETER, LENGTH, PRESSURE, VOLUME_FLOW
from ghxlab.plots.drawings.borehole_row import LEG, BoreholeRow
from ghxlab.plots.drawings.field_outline import Circuit, FieldOutline, Omitted, Run, Stop
from ghxlab.plots.drawings.sheet import LINE_HEIGHT
from ghxlab.plots.drawings.subject import PlantSubject, counted
from ghxlab.plots.drawings.symbols import DOWN, LEFT, RETURN, RIGHT, SUPPLY, UP, Schematic, arrow
from ghxlab.plots.style import safe_label

RISER_GAP = 26  # the distance between the two pipes that come down from the plant room
_GAP = 11  # between the supply and the return pipe of a run
_SHORTEST_PIPE = 14


class FieldPipes:
    """Draws a borefield below y = 0. The supply pipe enters at x = 0, and the return pipe leaves at `RISER_GAP`.

    Attributes
    ----------
    notes : what the reader must know about the simplifications of this drawing.
    """

    def __init__(self, sheet: Schematic, subject: PlantSubject) -> None:
        self._sheet = sheet
        self._subject = subject
        self._pipes = subject.field.pipes
        self._outline = FieldOutline(subject.field, subject.index_borehole)
        self._flows = subject.by_label("pipe_flow", "pipe")
        self._drops = subject.by_label("pipe_loss", "pipe")
        self.notes: list[str] = []
        if dead_ends := self._outline.dead_ends:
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
        right = self._draw_run(trunk, (RISER_GAP, RISER_GAP), y, RISER_GAP + 8, is_branch=False)
        self._row.finish(left=RISER_GAP, right=right)

    def _draw_run(self, run: Run, starts: tuple[float, float], y: float, x: float, is_branch: bool) -> float:
        """Draw a run whose supply and return pipes begin at `starts`, and its boreholes from `x`. Return its end."""
        sheet = self._sheet
        supply_end, return_end = starts
        text_end = x
        header_start = None  # where the return of a reverse-return header joins the pipe back to the plant
        previous = None
        for stop in run.stops:
            pipe_start = max(supply_end, return_end)
            if stop.pipes:
                label = self._pipe_label(stop.pipes, previous)
                if is_branch and previous is None:  # beside the pipes that drop from the level above
                    branch_label_end = sheet.text((x + 2, y + LINE_HEIGHT + 6), label, va="bottom")
                    text_end = branch_label_end if stop.pipes and not self._shows_name(stop) else x
                else:
                    branch_label_end = text_end
                    text_end = sheet.text((max(pipe_start + 8, text_end + 6), y + 6), label, va="bottom")
                    x = max(x, text_end + 4 if label else x)
                x = max(x, pipe_start + _SHORTEST_PIPE)
                previous = stop.pipes[-1]
            else:
                branch_label_end = text_end
            if stop.passed:
                x = self._row.omitted(stop.passed, x, y - 2 * _GAP - 4)
            begins_header = header_start is None and self._is_reverse(stop) and stop is not run.stops[-1]
            if begins_header:
                x += 8
            node_x = x
            if self._shows_name(stop):
                text_end = sheet.text((x + 4, y + 5), safe_label(stop.node, 16), va="bottom", is_bold=True)
            text_end = max(text_end, branch_label_end)
            x, taps = self._draw_items(stop, y, x)
            if not stop.items:
                x = max(x + _SHORTEST_PIPE, text_end)
            taps = taps or [(node_x + 4, node_x + 4)]
            if not stop.items:
                sheet.junction((node_x + 4, y), SUPPLY)
                sheet.junction((node_x + 4, y - _GAP), RETURN)

            (first_supply, first_return), (last_supply, last_return) = taps[0], taps[-1]
            is_dashed = len(stop.pipes) > 1
            sheet.pipe([(supply_end, y), (first_supply, y)], SUPPLY, is_dashed)
            sheet.pipe([(first_supply, y), (last_supply, y)], SUPPLY)
            return_until = node_x - 4 if begins_header else first_return
            sheet.pipe([(return_end, y - _GAP), (return_until, y - _GAP)], RETURN, is_dashed)
            sheet.pipe([(first_return, y - _GAP), (last_return, y - _GAP)], RETURN)
            if stop.pipes:
                middle = (pipe_start + min(first_supply, return_until)) / 2
                arrow(sheet, (middle, y), RIGHT, SUPPLY)
                arrow(sheet, (middle, y - _GAP), LEFT if header_start is None else RIGHT, RETURN)
            if begins_header:
                header_start = return_until
            if self._outline.index_pipes.intersection(stop.pipes):
                sheet.highlight([(pipe_start, y - _GAP / 2), (first_return, y - _GAP / 2)], _GAP + 9)
            if sum(not isinstance(item, Run) for item in stop.items) > 1:
                sheet.manifold(first_supply - 4, last_return + 4, y, SUPPLY)
                sheet.manifold(first_supply - 4, last_return + 4, y - _GAP, RETURN)
            supply_end, return_end = last_supply, last_return

        if header_start is not None:
            turn, low = x + 2, y - 2 * _GAP
            back = [
                (return_end, y - _GAP),
                (turn, y - _GAP),
                (turn, low),
                (header_start, low),
                (header_start, y - _GAP),
            ]
            sheet.pipe(back, RETURN)
            arrow(sheet, (turn - 7, low), LEFT, RETURN)
            x += 8
            self._note("In a reverse-return header, a third pipe leads the whole flow back from the far end.")
        return max(x, text_end + 4)

    def _draw_items(self, stop: Stop, y: float, x: float) -> tuple[float, list[tuple[float, float]]]:
        """Draw all that is connected to a node. Return its end, and the x of each supply and return connection."""
        sheet = self._sheet
        taps = []
        for item in stop.items:
            if isinstance(item, Circuit):
                x, supply, back = self._row.circuit(item, x, y, y - _GAP)
            elif isinstance(item, Omitted):
                left, x = x, self._row.omitted(item.count, x, y - 2 * _GAP - 4)
                taps.append(((left + x) / 2 - LEG, (left + x) / 2 + LEG))
                continue
            else:
                back, supply, low = x + 8, x + 8 + _GAP, y - self._level_height
                sheet.pipe([(supply, y), (supply, low)], SUPPLY, crosses=True)
                sheet.pipe([(back, y - _GAP), (back, low - _GAP)], RETURN, crosses=True)
                arrow(sheet, (supply, low + 22), DOWN, SUPPLY)
                arrow(sheet, (back, low + 22), UP, RETURN)
                if self._outline.index_pipes.intersection(item.stops[0].pipes):
                    sheet.highlight([(back + _GAP / 2, y), (back + _GAP / 2, low - _GAP)], _GAP + 9)
                x = self._draw_run(item, (supply, back), low, supply + 6, is_branch=True)
            sheet.junction((supply, y), SUPPLY)
            sheet.junction((back, y - _GAP), RETURN)
            taps.append((supply, back))
        return x, taps

    def _is_reverse(self, stop: Stop) -> bool:
        return bool(stop.pipes) and self._pipes[stop.pipes[-1]].reverse_return

    def _shows_name(self, stop: Stop) -> bool:
        """Tell whether the user has named this node. Those on the headers of a rectangle are named after a borehole."""
        return stop.node != ROOT and bool(stop.pipes) and stop.pipes[-1] < len(self._subject.plant.pipes)

    def _pipe_label(self, numbers: list[int], previous: int | None) -> str:
        """Return the name, size and results of a pipe, or the total length of several."""
        subject = self._subject
        pipe = self._pipes[numbers[0]]
        is_header = numbers[0] >= len(subject.plant.pipes)
        if is_header and previous is not None and previous >= len(subject.plant.pipes):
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
            lines.append(subject.computed(self._flows[pipe.label], VOLUME_FLOW))
            if pipe.label in self._drops and not is_header:
                lines[-1] += f", {subject.computed(self._drops[pipe.label], PRESSURE)}"
        return "\n".join(filter(None, lines))

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


def _levels(run: Run) -> int:
    branches = [item for stop in run.stops for item in stop.items if isinstance(item, Run)]
    return 1 + max(map(_levels, branches), default=0)
