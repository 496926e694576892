"""Project files: one plant or district in TOML."""

import re
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

import tomli_w

from ghxlab.errors import InputError, prefixed, quoted, suggestion
from ghxlab.files.linked_tables import with_tables
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.section import Section
from ghxlab.resources import shipped
from ghxlab.size_limits import LARGEST_FILE
from ghxlab.storage import PathLike, decode, read_file, write_file

FORMAT = 1
_KINDS: dict[str, type[Section]] = {"plant": Plant, "district": District}
_HOURS_OF_A_DAY = re.compile(r"(?:^ +[0-9.e+-]+,\n){24}", re.MULTILINE)
_BARE_DECIMAL_COMMA = re.compile(r"^([ \t]*\w+[ \t]*=[ \t]*)(-?[0-9]+,[0-9]+)(?=[ \t]*(?:#.*)?$)", re.MULTILINE)


def load(path: PathLike) -> Any:
    """The `Plant` or `District` in a project file."""
    try:
        file = Path(path).expanduser()
        return parse_project(read_file(file), lambda name: read_file(file.parent / name.replace("\\", "/")))
    except InputError as error:
        raise prefixed(error, f"{path}: ") from None


def save(plant: Plant | District, path: PathLike) -> None:
    """Write one self-contained project file; an existing one is replaced only once the new one is whole."""
    write_file(path, project_file(plant))


def example(name: str) -> Any:
    """A plant or district that comes with ghxlab, such as "wehrli"."""
    word = str(name).lower().removesuffix(".toml")
    if word not in example_names():
        raise InputError(f"there is no example {quoted(name)}; {suggestion(word, example_names())}")
    return load(shipped("data") / "examples" / f"{word}.toml")


def example_names(model: type[Section] | None = None) -> list[str]:
    """All, or those of one kind."""
    line = "" if model is None else f'kind = "{model.__name__.lower()}"'
    return sorted(
        path.stem for path in (shipped("data") / "examples").glob("*.toml") if line in path.read_text("utf-8")
    )


def project_text(plant: Plant | District) -> str:
    if not isinstance(plant, Plant | District):
        raise InputError(f"save takes the plant first and then the path, not {quoted(plant)} first")
    texts = [
        tomli_w.dumps({"format": FORMAT, "kind": type(plant).__name__.lower(), **plant.written(system)})
        for system in ("SI", "US")
    ]
    # The system with fewer digits is the one in which the plant was entered.
    text = min(texts, key=lambda text: sum(map(text.count, "0123456789")))
    return _HOURS_OF_A_DAY.sub(lambda day: "    " + " ".join(day[0].split()) + "\n", text)


def project_file(plant: Plant | District) -> bytes:
    content = project_text(plant).encode()
    if len(content) > LARGEST_FILE:
        raise InputError(
            f"with its series the project would take {len(content) >> 20} MB, and could not be opened again, "
            f"since {LARGEST_FILE >> 20} MB are allowed; keep the series in tables beside the project file"
        )
    return content


def parse_upload(content: bytes, others: Mapping[str, bytes]) -> Any:
    """An uploaded project. It can refer only to the files that came with it, never to the server's."""

    def uploaded(name: str) -> bytes:
        file_name = PureWindowsPath(name).name
        if file_name not in others:
            raise InputError("was not uploaded; select it together with the project")
        return others[file_name]

    return parse_project(content, uploaded)


def parse_project(content: bytes, read_beside: Callable[[str], bytes] | None = None) -> Any:
    """Nothing here touches the disk: `read_beside` gives the tables that the project names."""
    data = _toml(decode(content))
    version, kind = data.pop("format", None), data.pop("kind", "plant")
    if version is None:
        raise InputError(f"format is missing; a project file starts with the line format = {FORMAT}")
    if type(version) is int and version > FORMAT:
        raise InputError(f"format = {version} is from a newer ghxlab; this one reads format {FORMAT}, so update it")
    if str(version) != str(FORMAT):
        raise InputError(f"format = {quoted(version)}: must be {FORMAT}")
    if str(kind).lower() not in _KINDS:
        raise InputError(f"kind = {quoted(kind)}: is unknown; {suggestion(str(kind), _KINDS)}")
    if read_beside:
        data = with_tables(data, _KINDS[str(kind).lower()], read_beside)
    return _KINDS[str(kind).lower()].from_data(data, from_file=True)


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(_BARE_DECIMAL_COMMA.sub(r'\1"\2"', text))
    except RecursionError:
        raise InputError("is nested too deeply to be a project file") from None
    except ValueError as error:
        place, lines = re.search(r"at line (\d+)", str(error)), text.split("\n")
        line = f" in {quoted(lines[int(place[1]) - 1].strip())}" if place else ""
        hint = 'texts and values with units go in straight quotes, as in depth = "120 m"'
        raise InputError(f"is not valid TOML: {error}{line}; {hint}") from None
