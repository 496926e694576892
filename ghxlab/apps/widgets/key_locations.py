"""Finds the keys that a message names, the input of a key, and the keys of a project for which a view has no input."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.entry_tables import EntryTable
from ghxlab.apps.widgets.inputs.key_inputs import Group, Input, is_shown
from ghxlab.apps.widgets.inputs.own_values import LISTS
from ghxlab.errors import InputError
from ghxlab.model.schema.keys import split_key
from ghxlab.model.schema.section import Section, slots

DOTTED_WORDS = re.compile(r"(?<![\w.\"])[a-z_]+(?:\.[a-z_]+)+\b")
# An error starts with its key, which may hold the name of an entry, and so any character.
_SUBJECT = re.compile(r"(.+?)(?: = |: | is missing| has more than)")


class Place(NamedTuple):
    """Where a value is entered."""

    key: str  # dotted; for an option of the view, its label
    label: str
    group: Group
    input: Input
    view: str = ""  # the name of another view, if the one that is shown has no such input


def is_key(words: str, model: type[Section]) -> bool:
    """Return whether the words are a dotted key of a plant or district."""
    try:
        split_key(model, words)
    except InputError:
        return False
    return True


def named_keys(message: str, model: type[Section]) -> list[str]:
    """Return the keys that a message names, in its order. A plain word such as "pipes" counts only at the start."""
    keys = [words for words in DOTTED_WORDS.findall(message) if is_key(words, model)]
    if (start := _SUBJECT.match(message)) and is_key(start[1], model):
        section = split_key(model, start[1])[1].section
        # After a section and a colon, its keys are named without it: "borehole: give depth or specific_extraction".
        words = re.findall(r"\w+", message[start.end() :]) if section and start[0].endswith(": ") else []
        inner = [f"{start[1]}.{word}" for word in words if section and word in slots(section)]
        subject = [key for key in inner if is_key(key, model)]
        keys = [*subject, *keys, start[1]] if section else [start[1], *keys]
    return list(dict.fromkeys(keys))


def shared_key(key: str) -> str | None:
    """Return the key from which an entry takes this value if it has none: borehole.depth for boreholes.B1.depth."""
    words = key.split(".")
    section = next((section for section, name in LISTS.items() if name == words[0]), None)
    return f"{section}.{words[-1]}" if section and len(words) > 2 else None


def as_single_source(key: str, draft: Draft) -> tuple[str | None, str]:
    """Return the name of the listed source that a key belongs to, and that key in the section `source`.

    Any other key gives None and itself.
    """
    if key.startswith("sources."):
        for name, entry in draft.source_entries().items():
            for prefix in (f"sources.{name}.", f"sources.{entry}."):
                if key.startswith(prefix):
                    return name, f"source.{key.removeprefix(prefix)}"
    return None, key


def place_of(key: str, groups: Sequence[Group], draft: Draft) -> Place | None:
    """Return the visible input or the cell that edits exactly this key, or the option or group of this name."""
    for group, each in _shown_inputs(groups, draft):
        own_key = getattr(each, "key", "")
        if isinstance(each, EntryTable) and each.when(draft) and (cell := each.cell_of(key)):
            entry, column = cell
            name = f"{each.noun} {int(entry) + 1}" if entry.isascii() and entry.isdigit() else entry
            return Place(key, f"{each.columns[column]} of {name}", group, each)
        if (own_key or getattr(each, "label", "")) in (key, as_single_source(key, draft)[1]):
            return Place(key, _label(group, each), group, each)
    return next(
        (Place(key, key, group, each) for group, each in _shown_inputs(groups, draft) if key == group.title), None
    )


def place_near(key: str, groups: Sequence[Group], draft: Draft) -> Place | None:
    """Return the input that holds this key among others, or else the first input of the section that it names."""
    keyed = [(getattr(each, "key", ""), group, each) for group, each in _shown_inputs(groups, draft)]
    for own_key, group, each in keyed:
        if own_key and key.startswith(f"{own_key}.") and own_key != "fluid":
            return Place(key if isinstance(each, EntryTable) else own_key, _label(group, each), group, each)
    inner = (Place(own, _label(group, each), group, each) for own, group, each in keyed if own.startswith(f"{key}."))
    return next(inner, None)


def keys_not_shown(groups: Sequence[Group], plant: Section) -> list[str]:
    """Return the keys that the plant gives and no input shows. A section without any input is named as a whole."""
    shown = {"assumed", *(getattr(each, "key", "") for group in groups for each in group.inputs)}

    def hidden(section: Section, prefix: str) -> Iterator[str]:
        for name, value in section.given().items():
            key = prefix + name
            if key in shown:
                continue
            if isinstance(value, Section) and any(each.startswith(f"{key}.") for each in shown):
                yield from hidden(value, f"{key}.")
            elif not _is_empty(value):
                yield key

    return list(hidden(plant, ""))


def _is_empty(value: object) -> bool:
    return not value.given() if isinstance(value, Section) else value == ()


def _shown_inputs(groups: Sequence[Group], draft: Draft) -> Iterator[tuple[Group, Input]]:
    return ((group, each) for group in groups if group.when(draft) for each in group.inputs if is_shown(each, draft))


def _label(group: Group, each: Input) -> str:
    return getattr(each, "label", "") or getattr(each, "title", "") or group.title
