"""The tables that a project file names, read into the project."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ghxlab.errors import InputError, prefixed, quoted
from ghxlab.files.entries import LISTS, parse_entries
from ghxlab.files.series.loads import LoadOptions, parse_loads
from ghxlab.files.series.single import SeriesOptions, parse_flows, parse_weather
from ghxlab.model import units
from ghxlab.model.fields import Name
from ghxlab.model.plant import Plant
from ghxlab.model.section import Section, slots

_FLOWS = {"mass_flow_series": units.MASS_FLOW, "volume_flow_series": units.VOLUME_FLOW}


class _Sheet(Section):
    sheet: Name | None = None


def with_tables(data: dict[str, Any], read_beside: Callable[[str], bytes]) -> dict[str, Any]:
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

    for key in LISTS:
        resolve(data, key, key, partial(_entries, key))
    for key in _FLOWS:
        resolve(data.get("operation"), key, f"operation.{key}", partial(_flows, _FLOWS[key]))
    resolve(data, "loads", "loads", _loads)
    resolve(data, "weather", "weather", _weather)
    for number, unit in enumerate(data["heat_pumps"] if isinstance(data.get("heat_pumps"), list) else ()):
        resolve(unit, "loads", f"heat_pumps.{number}.loads", _loads)
    return data


def _entries(key: str, content: bytes, options: dict[str, Any]) -> list[Section]:
    section = slots(Plant)[key].section or Section
    return [section.from_data(entry) for entry in parse_entries(content, key, _Sheet.from_data(options).sheet)]


def _flows(kind: units.Kind, content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    return {"unit": kind.unit, "values": parse_flows(content, SeriesOptions.from_data(options, from_file=True), kind)}


def _loads(content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    side, note = options.pop("side", None), options.pop("note", "")
    loads = parse_loads(content, LoadOptions.from_data(options, from_file=True))
    series = {str(name): {"unit": "W", "values": column.to_numpy()} for name, column in loads.items()}
    return series | {"side": side, "note": f"{note} {loads.attrs['note']}".strip() or None}


def _weather(content: bytes, options: dict[str, Any]) -> dict[str, Any]:
    weather = parse_weather(content, SeriesOptions.from_data(options, from_file=True))
    return {"temperature": {"unit": "degC", "values": weather.to_numpy()}, "note": weather.attrs["note"] or None}
