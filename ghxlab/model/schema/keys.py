"""Finds and changes the values of a model by dotted keys, such as `components.evaporator.pressure_drop`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ghxlab.errors import InputError, prefixed, quoted, suggestion
from ghxlab.model.schema.section import Section, Slot, slots

EVERY_ENTRY = "*"


@dataclass
class _InnerModel:
    """A whole model within another one, such as a network's borefield, with the changes that wait for it.

    They are applied together by that model's own `replace`, which has rules beyond those of this module.
    """

    section: Any
    original: Any
    key: str
    changes: dict[str, Any] = field(default_factory=dict)

    def replaced(self) -> Any:
        try:
            return self.section.from_data({} if self.original is None else self.original).replace(self.changes)
        except InputError as error:
            starts_with_key = re.split(r"[.: ]", str(error))[0] in slots(self.section)
            raise prefixed(error, f"{self.key}." if starts_with_key else f"{self.key}: ") from None


def split_key(root: type[Section], key: str) -> tuple[list[str], Slot]:
    """Return the steps of a dotted key, and the slot to which it leads. An unknown key raises `InputError`.

    After the key of a list comes an entry's name, its number from 0, or `*` for all entries.

    >>> from ghxlab import Plant
    >>> split_key(Plant, "components[2].kv")[0]
    ['components', '2', 'kv']
    """
    if not isinstance(key, str):
        raise InputError(f'{quoted(key)} is not a key; write it as a text, such as "operation.temperature".')
    words = re.sub(r"((?:^|\.borefield\.)(?:\w+|ground\.layers))\[(\d+)\]", r"\1.\2", key).split(".")
    steps: list[str] = []
    section: type[Section] | None = root
    while True:
        word = words.pop(0)
        known = slots(section) if section else {}
        if word not in known:
            hint = suggestion(word, known)
            if not steps and not words:
                full_keys = [each for each in _all_keys(root) if each.endswith(f".{word}")]
                hint = suggestion(full_keys[0] if full_keys else word, _all_keys(root))
            raise InputError(f"{quoted(key)} is not a known key; {hint}")
        steps.append(word)
        slot = known[word]
        section = slot.section
        if slot.is_list and section and words:
            key_words = _words_after_the_name(section, words)
            steps.append(".".join(words[:-key_words]) or words[0])
            words = words[-key_words:] if len(words) > 1 else []
        if not words:
            return steps, slot


def _words_after_the_name(section: type[Section], words: list[str]) -> int:
    """Return how many of the last words are a key of a list's entry. Those before them are its name, with dots."""
    for start in range(1, len(words) - 1):
        slot = slots(section).get(words[start])
        if slot and slot.section and (start == len(words) - 2 or words[start + 1] in slots(slot.section)):
            return len(words) - start
    return 1


def value_at(model: Section, key: str) -> Any:
    """Return the value or the default under a dotted key, or None if the key's section is absent.

    A key with a star gives a tuple with the value of each entry.
    """
    return value_after(model, split_key(type(model), key)[0], key)


def value_after(value: Any, steps: Sequence[str], key: str) -> Any:
    """Return the value to which the steps of `split_key` lead. The `key` is for error messages."""
    for number, step in enumerate(steps):
        if step == EVERY_ENTRY and value:
            return tuple(value_after(entry, steps[number + 1 :], key) for entry in value)
        if isinstance(value, tuple):
            value = value[_entry_index(value, step, key)]
        elif value is not None:
            section: type[Section] = type(value)
            value = getattr(value, slots(section)[step].attribute)
    return value


def displaced_keys(root: type[Section], key: str, value: Any = None) -> dict[str, str]:
    """Return the keys that setting a dotted key to this value removes, each as its dotted key and its last word."""
    parent, dot, last = key.rpartition(".")
    section = root
    steps = iter(split_key(root, key)[0][:-1])
    for step in steps:
        slot = slots(section)[step]
        section = slot.section or Section
        if slot.is_list:
            next(steps, None)  # the name of an entry, which may contain dots
    names = section.displaced_by(last, value)
    return {f"{parent}{dot}{name}": name for name in names}


def check_compatible(root: type[Section], keys: Sequence[str]) -> None:
    """Raise `InputError` if two of the keys are alternatives, which cannot be given together."""
    for key in keys:
        for dotted_key, alternative in displaced_keys(root, key).items():
            if dotted_key in keys:
                raise InputError(f"{key} and {alternative} are alternatives, so give only one of them.")


def changed(model: Section, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return the model's data with the changes applied, ready for `from_data`.

    Sections without a change stay `Section` objects, so their values are not read again.
    """
    if not isinstance(changes, Mapping):
        raise InputError('changes must be a dictionary, such as {"operation.temperature": "4 degC"}.')
    data = model.given()
    edits = [(split_key(type(model), key)[0], key, value) for key, value in changes.items()]
    # Whole sections go first, so that a key inside one applies to the new section.
    edits.sort(key=lambda edit: len(edit[0]))
    stated = {tuple(steps) for steps, _, value in edits if value is not None}
    for steps, key, value in edits:
        also_changed = {other[-1] for other in stated if other[:-1] == tuple(steps[:-1])}
        _set_value(type(model), data, steps, value, key, also_changed)
    for first in {steps[0] for steps, _, _ in edits}:
        for table in data[first] if isinstance(data.get(first), list) else [data.get(first)]:
            if isinstance(table, dict):
                table.update({key: each.replaced() for key, each in table.items() if isinstance(each, _InnerModel)})
    return data


def _set_value(
    section: type[Section], data: dict[str, Any], steps: list[str], value: Any, key: str, also_changed: set[str]
) -> None:
    """Set the value that `steps` lead to in `data`, and remove its alternatives.

    Alternatives in `also_changed` are kept, so that giving two of them at once is reported as an error.
    """
    first, rest = steps[0], steps[1:]
    slot = slots(section)[first]
    if not rest or slot.section is None:
        if value is not None:
            for displaced in section.displaced_by(first, value) - also_changed:
                data.pop(displaced, None)
        data[first] = value
    elif slot.is_list:
        data[first] = _with_entries_set(slot.section, list(data.get(first) or ()), rest, value, key, also_changed)
    elif value is None and data.get(first) is None:
        return
    elif hasattr(slot.section, "replace"):
        if not isinstance(data.get(first), _InnerModel):
            data[first] = _InnerModel(slot.section, data.get(first), key.partition(f".{first}.")[0] + f".{first}")
        data[first].changes[".".join(rest)] = value
    else:
        data[first] = _as_table(slot.section, data.get(first), key)
        _set_value(slot.section, data[first], rest, value, key, also_changed)


def _with_entries_set(
    section: type[Section], entries: list[Any], steps: list[str], value: Any, key: str, also_changed: set[str]
) -> list[Any]:
    """Return the list with one entry or all entries changed. An entry that is set to None is removed."""
    if steps[0] == EVERY_ENTRY:
        values = dict(enumerate(_value_for_each_entry(value, len(entries), key)))
    else:
        values = {_entry_index(entries, steps[0], key): value}
    for index, each in values.items():
        if len(steps) == 1:
            entries[index] = each
        else:
            entries[index] = _as_table(section, entries[index], key)
            _set_value(section, entries[index], steps[1:], each, key, also_changed)
    return [entry for entry in entries if entry is not None]


def _value_for_each_entry(value: Any, count: int, key: str) -> list[Any]:
    """Return one value for each of `count` entries, from a single value or from a list of that length."""
    if not count:
        raise InputError(f"{key}: this list has no entries yet. Add them first, by giving the whole list.")
    if isinstance(value, str) or not (isinstance(value, Sequence) or getattr(value, "shape", None)):
        return [value] * count
    values = list(value) if isinstance(value, Sequence) else np.asarray(value).tolist()
    if len(values) != count:
        raise InputError(f"{key}: give one value, or one for each of the {count} entries, not {len(values)}.")
    # The values may come from a result, which has NaN where a borehole has no such value.
    return [None if isinstance(each, float) and each != each else each for each in values]


def _as_table(section: type[Section], value: Any, key: str) -> dict[str, Any]:
    """Return a new dictionary with the keys of a section, a short form or a table, so that it can be changed."""
    if isinstance(value, Section):
        return value.given()
    table = section.expanded({} if value is None else value)
    if not isinstance(table, Mapping):
        raise InputError(f"{key}: {quoted(value)} is not a table of keys and values.")
    return dict(table)


def _entry_index(entries: Sequence[Any], name: str, key: str) -> int:
    """Return the index of the entry that has this name or, failing that, this number."""
    names = [each.get("name") if isinstance(each, Mapping) else getattr(each, "name", None) for each in entries]
    if names.count(name) > 1:
        raise InputError(f"{quoted(key)}: several entries have this name, so refer to one by its number from 0.")
    if name in names:
        return names.index(name)
    if name.isascii() and name.isdigit() and len(name) < 9 and int(name) < len(entries):
        return int(name)
    hint = suggestion(name, (str(n) for n in names if n))
    if entries and not any(names):
        hint = f"the entries have no names, so refer to them by the numbers 0 to {len(entries) - 1}."
    raise InputError(f"{quoted(key)} does not match any entry of the list; {hint}")


def _all_keys(root: type[Section]) -> list[str]:
    """Return the top-level keys and the dotted keys one level below them, for suggestions."""
    inner = [
        f"{key}.{inner_key}"
        for key, slot in slots(root).items()
        if slot.section and not slot.is_list
        for inner_key in slots(slot.section)
    ]
    return [*slots(root), *inner]
