"""Tells where among an app's inputs a key stands, and which keys of a project stand nowhere."""

import re
from collections.abc import Iterator, Sequence

from ghxlab.apps.widgets.inputs.key_inputs import Group, mention
from ghxlab.model.schema.section import Section


def place_to_mend(groups: Sequence[Group], error: str) -> tuple[Group, str] | None:
    """The group of the first key that the message names, and a sentence that leads there."""
    named = [
        (found.start(), -len(key), group, label)
        for group, key, label in _places(groups)
        # A plain word such as "name" or "pipes" is a key only at the start.
        if (found := mention(key, error)) and ("." in key or found.start() == 0)
    ]
    if not named and (entry := re.match(r"(borehole|pipe|consumer)s\.(.*)", error)):
        # Without a table for the entry, the value that all share will do.
        shared = " ".join(f"{entry[1]}.{word}" for word in re.findall(r"\w+", entry[2]))
        return place_to_mend(groups, shared)
    if not named:
        return None
    *_, group, label = min(named, key=lambda each: each[:2])
    return group, f"See “{label.removeprefix('or ')}” under “{group.title}”." if label else f"See “{group.title}”."


def keys_not_shown(groups: Sequence[Group], plant: Section) -> list[str]:
    shown = {key for _, key, _ in _places(groups)}

    def hidden(section: Section, prefix: str) -> Iterator[str]:
        for name, value in section.given().items():
            key = prefix + name
            if key in shown:
                continue
            if isinstance(value, Section) and any(each.startswith(f"{key}.") for each in shown):
                yield from hidden(value, f"{key}.")
            elif value.given() if isinstance(value, Section) else value != ():
                yield key

    return list(hidden(plant, ""))


def _places(groups: Sequence[Group]) -> Iterator[tuple[Group, str, str]]:
    for group in groups:
        for each in group.inputs:
            if key := getattr(each, "key", ""):
                yield group, key, getattr(each, "label", "")
