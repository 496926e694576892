"""Dotted keys, such as `operation.temperature` or `components.evaporator.pressure_drop`."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.model.schema.section import Section, Slot, slots

EVERY_ENTRY = "*"


def split_key(root: type[Section], key: str) -> tuple[list[str], Slot]:
    """The steps of a key, and what it holds. A list is followed by an entry's name, number or `*`."""
    if not isinstance(key, str):
        raise InputError(f'{quoted(key)} is not a key; write it as text, like "operation.temperature"')
    words = re.sub(r"^(\w+)\[(\d+)\]", r"\1.\2", key).split(".")
    steps: list[str] = []
    section: type[Section] | None = root
    while True:
        word = words.pop(0)
        known = slots(section) if section else {}
        if word not in known:
            hint = suggestion(word, known)
            if not steps and not words:
                inside = [each for each in _all_keys(root) if each.endswith(f".{word}")]
                hint = suggestion(inside[0] if inside else word, _all_keys(root))
            raise InputError(f"{quoted(key)} is not a known key; {hint}")
        steps.append(word)
        slot, section = known[word], known[word].section
        if slot.is_list and section and words:
            # A name may hold dots; the entry's own key has one only if it leads into a further section.
            inner = slots(section).get(words[-2]) if len(words) > 2 else None
            own = 2 if inner and inner.section else 1
            steps.append(".".join(words[:-own]) or words[0])
            words = words[-own:] if len(words) > 1 else []
        if not words:
            return steps, slot


def value_at(model: Section, key: str) -> Any:
    """The value under a key, defaults included; None where a section is absent."""
    here: Any = model
    for step in split_key(type(model), key)[0]:
        if isinstance(here, tuple):
            here = here[_position(here, step, key)]
        elif here is not None:
            section: type[Section] = type(here)
            here = getattr(here, slots(section)[step].attribute)
    return here


def check_compatible(root: type[Section], keys: Sequence[str]) -> None:
    """Refuse keys that cannot hold at once, because they are alternatives."""
    for key in keys:
        parent, _, last = key.rpartition(".")
        section = split_key(root, parent)[1].section if parent else root
        for rival in section.displaced_by(last, None) if section else ():
            if f"{parent}.{rival}".lstrip(".") in keys:
                raise InputError(f"{key} and {rival} are alternatives; take one of them")


def changed(model: Section, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The model's data with the changes made; untouched sections stay as they are, already checked."""
    if not isinstance(changes, Mapping):
        raise InputError('changes must be a dictionary, like {"operation.temperature": "4 degC"}')
    data = model.given()
    edits = [(split_key(type(model), key)[0], key, value) for key, value in changes.items()]
    # Whole sections go first, so that a key inside one applies to the new section.
    edits.sort(key=lambda edit: len(edit[0]))
    stated = {tuple(steps) for steps, _, value in edits if value is not None}
    for steps, key, value in edits:
        _set(type(model), data, steps, value, key, {each[-1] for each in stated if each[:-1] == (*steps[:-1],)})
    return data


def _set(section: type[Section], data: dict[str, Any], steps: list[str], value: Any, key: str, kept: set[str]) -> None:
    first, rest = steps[0], steps[1:]
    slot = slots(section)[first]
    if not rest or slot.section is None:
        if value is not None:
            for displaced in section.displaced_by(first, value) - kept:
                data.pop(displaced, None)
        data[first] = value
    elif slot.is_list:
        data[first] = _with_entries_set(slot.section, list(data.get(first) or ()), rest, value, key, kept)
    elif value is not None or data.get(first) is not None:
        data[first] = _opened(slot.section, data.get(first), key)
        _set(slot.section, data[first], rest, value, key, kept)


def _with_entries_set(
    section: type[Section], entries: list[Any], steps: list[str], value: Any, key: str, kept: set[str]
) -> list[Any]:
    if steps[0] == EVERY_ENTRY:
        values = dict(enumerate(_one_each(value, len(entries), key)))
    else:
        values = {_position(entries, steps[0], key): value}
    for position, each in values.items():
        if len(steps) == 1:
            entries[position] = each
        else:
            entries[position] = _opened(section, entries[position], key)
            _set(section, entries[position], steps[1:], each, key, kept)
    return [entry for entry in entries if entry is not None]


def _one_each(value: Any, count: int, key: str) -> list[Any]:
    if not count:
        raise InputError(f"{key}: there is no such entry")
    if isinstance(value, str) or not (isinstance(value, Sequence) or getattr(value, "shape", None)):
        return [value] * count
    values = list(value) if isinstance(value, Sequence) else np.asarray(value).tolist()
    if len(values) != count:
        raise InputError(f"{key}: give one value, or one for each of the {count} entries, not {len(values)}")
    # Results hold NaN where a borehole has no such value.
    return [None if isinstance(each, float) and each != each else each for each in values]


def _opened(section: type[Section], value: Any, key: str) -> dict[str, Any]:
    if isinstance(value, Section):
        return value.given()
    table = section.expanded({} if value is None else value)
    if not isinstance(table, Mapping):
        raise InputError(f"{key}: {quoted(value)} is not a table of keys and values")
    return dict(table)


def _position(entries: Sequence[Any], name: str, key: str) -> int:
    names = [each.get("name") if isinstance(each, Mapping) else getattr(each, "name", None) for each in entries]
    if name in names:
        return names.index(name)
    if name.isascii() and name.isdigit() and len(name) < 9 and int(name) < len(entries):
        return int(name)
    hint = suggestion(name, (str(n) for n in names if n))
    if entries and not any(names):
        hint = f"these have no name of their own, and go by the numbers 0 to {len(entries) - 1}"
    raise InputError(f"{quoted(key)} names no entry; {hint}")


def _all_keys(root: type[Section]) -> list[str]:
    inner = [
        f"{key}.{inner_key}"
        for key, slot in slots(root).items()
        if slot.section and not slot.is_list
        for inner_key in slots(slot.section)
    ]
    return [*slots(root), *inner]
