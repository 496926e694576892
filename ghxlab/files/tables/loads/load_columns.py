"""Which columns of a table are the loads. A column that may be one is used, or it is asked about by name."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError
from ghxlab.files.tables.headings import (
    COOLING,
    DURATION,
    FLOW,
    HEATING,
    LOAD,
    NO_LOAD,
    TEMPERATURE,
    TIME,
    names_a_direction,
    plain_words,
)
from ghxlab.files.tables.loads.load_values import LoadValues, si_factor
from ghxlab.files.tables.table import Table, listed

_SHARE_OR_TIME = re.compile(r"°|deg|%|^(?:[CFK]|-|hr?|min|s)$")
_OTHER_UNIT = re.compile(r"(?<![WJu])/[sh]$|/[kM]?Wh|/ ?(?:m\^?2|m²|ft)|gpm|kg|^(?:[hk]?Pa|m?bar|ppm|l|L|m3?)$")
_TOTAL = " total| sum |summe|gesamt|totaal| net "
_SAME = 0.005  # two sums that differ by less than this share are the same load, rounded differently
_NOISE = 1e-7  # of the peak


@dataclass
class LoadColumns:
    """The columns of `used` are added for each role; those of the role LOAD are signed."""

    used: dict[str, list[int]]
    unclear: list[int] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def all_used(self) -> list[int]:
        return [column for columns in self.used.values() for column in columns]

    def role(self, column: int) -> str | None:
        return next((role for role, columns in self.used.items() if column in columns), None)

    def ask(self, columns: list[int], question: str) -> None:
        self.unclear += columns
        self.questions.append(question)


def candidates(table: Table) -> list[int]:
    """The columns of power or energy, and those whose numbers might be."""
    has_headings = any(each.text for each in table.headings)

    def is_candidate(column: int) -> bool:
        heading, unit = table.headings[column], table.unit(column)
        if si_factor(unit):
            return heading.role in (HEATING, COOLING) or table.holds_numbers(column)
        if heading.role in (TIME, TEMPERATURE, FLOW, DURATION, NO_LOAD) or heading.text.startswith("#"):
            return False
        if _SHARE_OR_TIME.search(unit):
            return False
        if heading.role in (HEATING, COOLING):
            return True  # hot water in litres is a load, although it cannot be read as one
        is_index = column == 0 and has_headings and not heading.text
        return not (is_index or _OTHER_UNIT.search(unit)) and table.holds_numbers(column)

    return [column for column in range(len(table.headings)) if is_candidate(column)]


def without_noise(values: FloatArray) -> FloatArray:
    """A simulation's rounding errors must not count as a change of sign."""
    return values * (np.abs(values) > _NOISE * np.abs(values).max()) if values.min() < 0 else values


def choose_columns(values: LoadValues, used_elsewhere: Collection[int] = ()) -> LoadColumns:
    """`used_elsewhere` are the columns that other parts of the same project take from this table."""
    table, options = values.table, values.options
    stated = {HEATING: options.heating, COOLING: options.cooling, LOAD: options.signed}
    found = LoadColumns({role: table.find_all(chosen or ()) for role, chosen in stated.items()})
    named = found.all_used()
    ignored_by_name = table.find_all([each for each in options.ignore or () if "*" not in str(each)])
    if twice := [column for column in named if named.count(column) > 1 or column in ignored_by_name]:
        raise InputError(f"{table.label(twice[0])} is chosen twice")
    settled = {*named, *table.find_all(options.ignore or ()), *used_elsewhere}
    free = [column for column in candidates(table) if column not in settled]

    # Whoever names both loads has said which columns are meant, and so which are not.
    if not (options.signed or (options.heating and options.cooling)):
        for role in (HEATING, COOLING):
            if not stated[role]:
                _take_by_heading(found, values, role, [n for n in free if table.headings[n].role == role])
        rest = [n for n in free if table.headings[n].role not in (HEATING, COOLING)]
        if not found.all_used() and not found.unclear:
            _take_the_only_load(found, table, rest)
        if found.all_used() or found.unclear:
            _ask_about_the_rest(found, values, [n for n in rest if n not in found.all_used() + found.unclear])
    _ask_about_signs(found, values, named)
    if unused := [column for column in candidates(table) if column not in found.all_used()]:
        found.notes.append(f"These columns were not used: {_names(table, unused)}.")
    return found


def _take_by_heading(found: LoadColumns, values: LoadValues, role: str, columns: list[int]) -> None:
    table = values.table
    groups: dict[str, list[int]] = {}
    for column in columns:
        groups.setdefault(table.headings[column].group, []).append(column)
    if len(columns) <= (2 if values.is_monthly else 1):  # months have an energy and a peak
        found.used[role] = columns
    elif "" not in groups and not _is_a_part_chosen(found, values) and (one := _one_load(values, [*groups.values()])):
        found.used[role] = one
        added = "the sum of " * (len(found.used[role]) > 1) + _names(table, found.used[role])
        found.notes.append(
            f"The {role} is {added}." + f" The other {role} columns repeat it or are 0." * (len(groups) > 1)
        )
    else:
        found.ask(columns, f"{_names(table, columns)} could each be the {role}; choose with {role}, or list all to add")


def _is_a_part_chosen(found: LoadColumns, values: LoadValues) -> bool:
    """Whoever takes the heating of one zone hardly means the cooling of all zones."""
    headings, used = values.table.headings, found.all_used()
    groups = {(headings[n].role, headings[n].group) for n in used if headings[n].group}
    return any((each.role, each.group) in groups and n not in used for n, each in enumerate(headings))


def _one_load(values: LoadValues, groups: list[list[int]]) -> list[int]:
    """One group, if all report the same load: the zones' rates, say, their energies, and the building's meter."""
    if len(groups) == 1:
        return groups[0]
    sums = [(group, values.hourly_sum(group)) for group in groups]
    (group, first), *others = [each for each in sums if each[1] is None or each[1].any()] or sums
    agree = first is not None and all(other is not None and _is_same(first, other) for _, other in others)
    return group if agree else []


def _is_same(one: FloatArray, other: FloatArray) -> bool:
    return len(one) == len(other) and np.abs(np.abs(one) - np.abs(other)).sum() <= _SAME * np.abs(one).sum()


def _take_the_only_load(found: LoadColumns, table: Table, columns: list[int]) -> None:
    possible = [column for column in columns if table.headings[column].role != NO_LOAD]
    possible = [column for column in possible if table.headings[column].role == LOAD] or possible
    if len(possible) == 1:
        found.used[LOAD] = possible
    else:
        among = _names(table, possible or columns or list(range(len(table.headings))))
        found.ask(possible, f"it is not clear which of {among} are the loads; choose with heating, cooling or signed")


def _ask_about_the_rest(found: LoadColumns, values: LoadValues, columns: list[int]) -> None:
    table, options = values.table, values.options
    roles = {role for role, used in found.used.items() if used} | {table.headings[n].role for n in found.unclear}
    has_both = LOAD in roles or {HEATING, COOLING} <= roles

    def may_be_a_load(column: int) -> bool:
        heading = table.headings[column]
        if heading.role == NO_LOAD:
            # The electricity of a chiller shows that there is cooling, which must not be missed.
            return heading.serves is not None and heading.serves not in roles and not has_both
        if heading.role == LOAD or si_factor(table.unit(column)) or re.search("W|J|Btu", heading.unit):
            return True
        lacks_a_load = not options.named_columns() and not {HEATING, COOLING} <= roles
        return lacks_a_load or (not heading.unit and not all(map(table.unit, found.all_used())))

    if unclear := [n for n in columns if may_be_a_load(n) and not _adds_nothing(found, values, n)]:
        found.ask(
            unclear,
            f"it is not clear what {_names(table, unclear)} {'hold' if len(unclear) > 1 else 'holds'}; "
            "list each load under heating, cooling or signed, and each other column under ignore",
        )


def _adds_nothing(found: LoadColumns, values: LoadValues, column: int) -> bool:
    """Whether the column is all zeros, numbers the rows, or is the sum or difference of the loads that are used."""
    table = values.table

    def size(column: int) -> FloatArray:
        numbers, is_energy = values.of_rows(column)
        return np.abs(numbers) / (3600 if is_energy else 1)

    notes = list(values.notes)
    try:
        numbers = table.reported_with(column).numbers(column, table.unit(column))
        if not numbers.any() or (not table.unit(column) and (np.diff(numbers) == 1).all()):
            return True
        # Among months, an energy is compared with the energies and a peak with the peaks.
        heating, cooling = (
            [
                size(n)
                for n in found.used[role]
                if not values.is_monthly or values.of_rows(n)[1] == values.of_rows(column)[1]
            ]
            for role in (HEATING, COOLING)
        )
        own = size(column)
    except InputError:
        return False
    finally:
        values.notes[:] = notes
    if any(len(each) != len(own) for each in heating + cooling):
        return False
    heat, cold = sum(heating, 0 * own), sum(cooling, 0 * own)
    # A column that merely equals another could be a second building of the same kind.
    is_derived = (heat.any() and cold.any()) or re.search(_TOTAL, plain_words(table.headings[column].text))
    return bool(is_derived) and (_is_same(own, heat + cold) or _is_same(own, heat - cold))


def _ask_about_signs(found: LoadColumns, values: LoadValues, named: list[int]) -> None:
    table, positive = values.table, values.options.positive
    used = found.all_used()
    if len(used) == 1 and positive and not found.unclear:
        found.used = {HEATING: [], COOLING: [], LOAD: used}
    signs = {}
    for column in found.used[HEATING] + found.used[COOLING]:
        try:
            numbers = without_noise(table.reported_with(column).numbers(column, table.unit(column)))
        except InputError:
            continue  # the reading of the values says what is wrong
        signs[column] = {sign for sign in (-1, 1) if (sign * numbers > 0).any()}
        if len(signs[column]) == 2:
            rarer = numbers < 0 if np.mean(numbers < 0) < 0.5 else numbers > 0
            row = table.reported_with(column).row_numbers[rarer.argmax()]
            found.ask(
                [column],
                f"row {row}: {table.label(column)} changes its sign, but a load cannot be negative; "
                "if it holds both loads, choose it with signed and give positive",
            )
    for role, other in ((HEATING, COOLING), (COOLING, HEATING)):
        # Beside a positive column of the other load, the minus sign only marks the opposite direction.
        is_opposed = any(signs.get(column) == {1} for column in found.used[other])
        for column in [n for n in found.used[role] if signs.get(n) == {-1}]:
            says_cooling = role == COOLING and not names_a_direction(table.headings[column])
            if column in named or says_cooling or (is_opposed and all(signs.get(n) != {1} for n in found.used[role])):
                found.notes.append(f"{table.label(column)} is negative throughout, and was read as {role}.")
            elif positive:
                found.used[role].remove(column)
                found.used[LOAD].append(column)
            else:
                found.ask(
                    [column],
                    f"{table.label(column)} is negative throughout, so it could be heating or cooling; "
                    'give positive = "heating" or "cooling" to say what a positive value would mean',
                )
    if found.used[LOAD] and not positive:
        found.questions.append(
            f"{table.labels(found.used[LOAD])} could count heating or cooling as positive; "
            'give positive = "heating" or "cooling"'
        )


def _names(table: Table, columns: list[int]) -> str:
    """Many zones of one variable are named together, as the user can choose them."""
    groups = [table.headings[column].group for column in columns]
    whole = {group for group in groups if group.startswith("*") and groups.count(group) > 1}
    whole = {group for group in whole if groups.count(group) == sum(each.group == group for each in table.headings)}
    names = [f'"{group}"' if group in whole else table.label(n) for n, group in zip(columns, groups, strict=True)]
    return listed(list(dict.fromkeys(names)) if whole else names)
