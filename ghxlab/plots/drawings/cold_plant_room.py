"""The schematic of a cold network without pipes, whose sources and heat pumps all stand at one node."""

from ghxlab.model.district.district import consumer_names, source_names, sources_of
from ghxlab.plots.drawings.sheet import Sheet, text_width
from ghxlab.plots.drawings.subject import DistrictSubject, counted
from ghxlab.plots.drawings.symbols import DOWN, GROUND_COLOUR, UP, Schematic, arrow
from ghxlab.plots.style import BLUE, VERMILLION, safe_label

_SUPPLY, _RETURN = VERMILLION, BLUE
_HEIGHT = 110  # from the return up to the supply
_MAX_SOURCES, _MAX_CONSUMERS = 3, 5
_MAX_LABEL = 13


def plant_room_sheet(subject: DistrictSubject) -> Sheet:
    """Return the sources and the heat pumps side by side, each between the supply and the return."""
    district = subject.district
    sources, consumers = sources_of(district), consumer_names(district)
    names = [*source_names(district)[:_MAX_SOURCES], *consumers[:_MAX_CONSUMERS]]
    labels = [safe_label(name, _MAX_LABEL) for name in names]
    spacing = max(60, *map(text_width, labels)) + 16
    sheet = Schematic({_SUPPLY: "supply", _RETURN: "return"})
    for number, label in enumerate(labels):
        x = number * spacing
        for y, colour in ((_HEIGHT, _SUPPLY), (0, _RETURN)):
            sheet.pipe([(max(x - spacing, 0), y), (x, y), (x, _HEIGHT / 2)], colour)
            if 0 < number < len(labels) - 1:
                sheet.junction((x, y), colour)
        sheet.text((x, -8), label, "center", "top")
        if number >= len(sources[:_MAX_SOURCES]):
            sheet.pump((x, 0.8 * _HEIGHT), DOWN, "circulator", radius=8)
            sheet.heat_exchanger((x, _HEIGHT / 2), "heat pump")
            continue
        is_borefield = sources[number].borefield is not None
        sheet.box(x - 30, _HEIGHT / 2 - 12, x + 30, _HEIGHT / 2 + 12, fill=GROUND_COLOUR if is_borefield else "white")
        sheet.text((x, _HEIGHT / 2), "borefield" if is_borefield else "source", ha="center")
        if sources[number].mass_flow is None:
            arrow(sheet, (x, 0.8 * _HEIGHT), UP, _SUPPLY)
        else:
            sheet.pump((x, 0.8 * _HEIGHT), UP, radius=8)
    sheet.legend(sheet.left, sheet.bottom - 10, max_rows=1)
    notes = ["The network has no pipes, so all parts stand at one node."]
    for noun, surplus in (("source", len(sources) - _MAX_SOURCES), ("consumer", len(consumers) - _MAX_CONSUMERS)):
        notes += [f"Not drawn: {counted(surplus, noun)}."] * (surplus > 0)
    summary = f"{counted(len(sources), 'source')}; {counted(len(consumers), 'consumer')}"
    sheet.frame(safe_label(district.name or "Cold network", 100), summary, notes)
    return sheet
