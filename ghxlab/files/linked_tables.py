"""The tables that a project file names, read into the project."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from ghxlab.errors import InputError, prefixed, quoted
from ghxlab.files.tables.entries import KINDS, parse_entries
from ghxlab.files.tables.loads.hourly_series import parse_flows, parse_weather
from ghxlab.files.tables.loads.loads import parse_loads
from ghxlab.files.tables.options import LoadOptions, SeriesOptions
from ghxlab.files.tables.times.timed_series import TimedOptions, TimedTables
from ghxlab.model.district.district import District
from ghxlab.model.district.signals import Varying
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Name
from ghxlab.model.schema.section import Section, slots

_FLOWS = {"mass_flow_series": units.MASS_FLOW, "volume_flow_series": units.VOLUME_FLOW}


class _Sheet(Section):
    sheet: Name | None = None


def with_tables(data: dict[str, Any], model: type[Section], read_beside: Callable[[str], bytes]) -> dict[str, Any]:
    def resolve(owner: Any, key: str, place: str, parse: Callable[[bytes, dict[str, Any]], Any]) -> None:
        if not isinstance(owner, dict) or not isinstance(owner.get(key), dict) or "file" not in owner[key]:
            return
        options = dict(owner[key])
        name = options.pop("file")
        try:
            if not isinstance(name, str):
                raise InputError("must be a file's name")
            owner[key] = parse(read_beside(name), options)
        except InputError as error:
            raise prefixed(error, f"{place}.file = {quoted(name)}: ") from None

    def resolve_series(owner: Any, section: type[Section] | None, place: str) -> None:
        for key, slot in slots(section or Section).items():
            if isinstance(slot.reader, Varying):
                resolve(owner, key, f"{place}.{key}", partial(_timed, tables, slot.reader.kind))

    read_beside, tables = cache(read_beside), TimedTables()
    for kind, (owner, key, _) in KINDS.items():
        if owner is model:
            resolve(data, key, key, partial(_entries, kind))
    if model is District:
        for key, slot in slots(District).items():
            for number, entry in enumerate(data[key] if isinstance(data.get(key), list) else [data.get(key)]):
                resolve_series(entry, slot.section, f"{key}.{number}" if slot.is_list else key)
        return data
    for key in _FLOWS:
        resolve(data.get("operation"), key, f"operation.{key}", partial(_flows, _FLOWS[key]))
    resolve(data, "weather", "weather", _weather)
    heat_pumps = data["heat_pumps"] if isinstance(data.get("heat_pumps"), list) else []
    owners = {"loads": data} | {f"heat_pumps.{number}.loads": unit for number, unit in enumerate(heat_pumps)}
    sources = {place: owner.get("loads") for place, owner in owners.items() if isinstance(owner, dict)}
    for place, source in sources.items():
        resolve(owners[place], "loads", place, partial(_loads, _named_by_others(source, list(sources.values()))))
    return data


def _entries(kind: str, content: bytes, options: dict[str, Any]) -> list[Section]:
    section = slots(KINDS[kind][0])[KINDS[kind][1]].section or Section
    return [section.from_data(entry) for entry in parse_entries(content, kind, _Sheet.from_data(options).sheet)]


def _timed(tables: TimedTables, kind: units.Kind, content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    return tables.series(content, TimedOptions.from_data(options, from_file=True), kind)


def _flows(kind: units.Kind, content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    return {"unit": kind.unit, "values": parse_flows(content, SeriesOptions.from_data(options, from_file=True), kind)}


def _named_by_others(source: Any, sources: list[Any]) -> list[str | int]:
    """Several heat pumps may share one table. The columns of the others are then used, and need no question."""
    names: list[Any] = []
    for other in sources:
        if other is source or not isinstance(other, dict) or not isinstance(source, dict):
            continue
        if all(other.get(key) == source.get(key) for key in ("file", "sheet")):
            for chosen in (other.get(key) for key in ("heating", "cooling", "signed")):
                names += chosen if isinstance(chosen, list) else [chosen]
    return [name for name in names if isinstance(name, str | int)]


def _loads(named_by_others: list[str | int], content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    side, note = options.pop("side", None), options.pop("note", "")
    loads = parse_loads(content, LoadOptions.from_data(options, from_file=True), named_by_others)
    series = {str(name): {"unit": "W", "values": column.to_numpy()} for name, column in loads.items()}
    return series | {"side": side, "note": f"{note} {loads.attrs['note']}".strip() or None}


def _weather(content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    weather = parse_weather(content, SeriesOptions.from_data(options, from_file=True))
    return {"temperature": {"unit": "degC", "values": weather.to_numpy()}, "note": weather.attrs["note"] or None}
