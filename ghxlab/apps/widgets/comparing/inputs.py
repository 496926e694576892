"""Lists the inputs in which two plants or two districts differ."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ghxlab.model.results.terms import capitalized, key_in_words
from ghxlab.model.schema.assumed import ASSUMED
from ghxlab.model.schema.section import Section, Slot, slots
from ghxlab.reports.inputs import text_and_unit

_NOT_GIVEN = "not given"
_MAX_SINGLE_ROWS = 3  # if more entries of a list have the very same change, they share one row
_MAX_NAMES = 8

# What one entry of each list is called, and the word for several. A list of points has no names, so they are counted.
_ENTRY_WORDS = {
    "boreholes": ("borehole", "boreholes"),
    "pipes": ("pipe", "pipes"),
    "components": ("component", "components"),
    "valves": ("valve type", "valve types"),
    "pipe_tables": ("pipe table", "pipe tables"),
    "heat_pumps": ("heat pump", "heat pumps"),
    "consumers": ("consumer", "consumers"),
    "sources": ("source", "sources"),
    "ground.layers": ("layer", "layers"),
    "pump.curve": ("pump curve point", "pump curve points"),
    "heat_pump.table": ("heat pump table row", "heat pump table rows"),
    "fluid.table": ("fluid table row", "fluid table rows"),
    "supply_curve": ("supply curve point", "supply curve points"),
}
_POSITIONS = {"x": "Position x", "y": "Position y", "from": "Start node", "to": "End node"}


class Difference(NamedTuple):
    """One input that differs, with its two values as texts."""

    label: str
    pinned: str
    present: str


def differences(pinned: Section, present: Section, units: str) -> list[Difference]:
    """Return the inputs that differ, in "SI" or "US" units. A value that equals its default counts as that default."""
    return list(_in_section(type(present), pinned, present, "", units))


def _in_section(kind: type[Section], pinned: Any, present: Any, path: str, units: str) -> Iterator[Difference]:
    """Yield the differences of two sections, either of which may be None."""
    for key, slot in slots(kind).items():
        old, new = (_value(kind, section, slot) for section in (pinned, present))
        if old == new or key == ASSUMED:
            continue
        if slot.section is None:
            label = _POSITIONS.get(path + key) or key_in_words(path + key)
            yield Difference(label, *_texts(slot, old, new, units))
        elif slot.is_list:
            yield from _in_list(slot.section, old or (), new or (), path + key, units)
        else:
            yield from _in_section(slot.section, old, new, f"{path}{key}.", units)


def _value(kind: type[Section], section: Section | None, slot: Slot) -> Any:
    if section is not None:
        return getattr(section, slot.attribute)
    field = kind.model_fields[slot.attribute]
    return None if field.is_required() else field.get_default(call_default_factory=True)


def _in_list(
    kind: type[Section], pinned: Sequence[Any], present: Sequence[Any], key: str, units: str
) -> Iterator[Difference]:
    """Yield the differences of two lists. Their entries are matched by name, or else by their place in the list."""
    one, several = next(
        (words for known, words in _ENTRY_WORDS.items() if f".{key}".endswith(f".{known}")),
        (f"{key} entry", f"{key} entries"),
    )
    old, new = _by_name(pinned), _by_name(present)

    def called(names: Sequence[str]) -> str:
        return f"{one} {names[0]}" if len(names) == 1 else f"{several} {_listed(names)}"

    if removed := [name for name in old if name not in new]:
        yield Difference(capitalized(called(removed)), "included", "not included")
    if added := [name for name in new if name not in old]:
        yield Difference(capitalized(called(added)), "not included", "included")
    old_order, new_order = [name for name in old if name in new], [name for name in new if name in old]
    if old_order != new_order:
        start = next(number for number, name in enumerate(old_order) if name != new_order[number])
        skipped = "…, " * bool(start)
        yield Difference(
            f"Order of the {several}", *(skipped + _listed(each[start:]) for each in (old_order, new_order))
        )

    entries_with = defaultdict(list)
    for name in new_order:
        if old[name] != new[name]:
            for difference in _in_section(kind, old[name], new[name], "", units):
                entries_with[difference].append(name)
    for difference, names in entries_with.items():
        if len(names) <= _MAX_SINGLE_ROWS:
            owners = [called([name]) for name in names]
        else:
            owners = [f"all {len(names)} {several}" if len(names) == len(new) else called(names)]
        yield from (difference._replace(label=f"{difference.label} of {owner}") for owner in owners)


def _by_name(entries: Sequence[Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for number, entry in enumerate(entries, start=1):
        name = getattr(entry, "name", None)
        found[name if name and name not in found else f"no. {number}"] = entry
    return found


def _listed(names: Sequence[str]) -> str:
    rest = len(names) - _MAX_NAMES
    return ", ".join(names) if rest < 2 else f"{', '.join(names[:_MAX_NAMES])} and {rest} more"


def _texts(slot: Slot, old: Any, new: Any, units: str) -> tuple[str, str]:
    """Return two different values as two different texts."""
    old_text, new_text = (
        _NOT_GIVEN if value is None or value == "" else " ".join(text_and_unit(slot, value, units)).strip()
        for value in (old, new)
    )
    if old_text != new_text:
        return old_text, new_text
    return old_text, f"{new_text} ({'differs in a later digit' if isinstance(new, float) else 'other values'})"
