"""Finds the input that an error message is about, and the keys of a project for which an app has no input."""

import re
from collections.abc import Iterator, Sequence

from ghxlab.apps.widgets.inputs.key_inputs import Group, find_key
from ghxlab.model.schema.section import Section


def locate_error(groups: Sequence[Group], error: str) -> tuple[Group, str] | None:
    """Return the group of the first key that the message names, and a sentence that tells the user where to look.

    Of two keys that start at the same place, the longer one is taken. If the message names no input, return None.
    """
    named = [
        (found.start(), -len(key), group, label)
        for group, key, label in _inputs_with_keys(groups)
        # A plain word such as "name" or "pipes" is a key only at the start.
        if (found := find_key(key, error)) and ("." in key or found.start() == 0)
    ]
    if named:
        *_, group, label = min(named, key=lambda each: each[:2])
        return group, f"See “{label}” under “{group.title}”." if label else f"See “{group.title}”."
    if entry := re.match(r"(borehole|pipe|consumer)s\.(.*)", error):
        # The app has no table for this entry, so point to the input that all entries share, such as borehole.depth.
        shared_keys = " ".join(f"{entry[1]}.{word}" for word in re.findall(r"\w+", entry[2]))
        return locate_error(groups, shared_keys)
    return None


def keys_not_shown(groups: Sequence[Group], plant: Section) -> list[str]:
    """Return the keys that the plant gives and no input shows. A section without any input is named as a whole."""
    shown = {key for _, key, _ in _inputs_with_keys(groups)}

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


def _inputs_with_keys(groups: Sequence[Group]) -> Iterator[tuple[Group, str, str]]:
    """Yield the group, key and label of each input that edits a key. A table has an empty label."""
    for group in groups:
        for each in group.inputs:
            if key := getattr(each, "key", ""):
                yield group, key, getattr(each, "label", "")
