"""This module reads and writes project files. A project file holds one plant or one district in TOML."""

import re
import tomllib
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

import tomli_w

from ghxlab.errors import InputError, error_prefix, quoted, suggestion
from ghxlab.files.linked_tables import with_tables
from ghxlab.files.maps.network_file import read_network
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.section import Section
from ghxlab.resources import shipped
from ghxlab.size_limits import LARGEST_FILE
from ghxlab.storage import PathLike, decode, read_file, write_file

FORMAT = 1  # the version of the file format
_MODELS: dict[str, type[Section]] = {"plant": Plant, "district": District}
# The TOML writer puts each number of a series on its own line. They are joined to one line for each day.
_LINES_OF_24_NUMBERS = re.compile(r"(?:^ +[0-9.e+-]+,\n){24}", re.MULTILINE)
_LINES_OF_A_POINT = re.compile(r"\[\n +([0-9.e+-]+),\n +([0-9.e+-]+),\n *\]")
_KIND_DISTRICT = re.compile(rb"(?im)^[ \t]*kind[ \t]*=[ \t]*[\"']district")
# A line such as `cop = 4,5` is not valid TOML until its number is put in quotes.
_UNQUOTED_DECIMAL_COMMA = re.compile(r"^([ \t]*\w+[ \t]*=[ \t]*)(-?[0-9]+,[0-9]+)(?=[ \t]*(?:#.*)?$)", re.MULTILINE)


def load(path: PathLike) -> Any:
    """Read a plant or a district from a project file.

    Parameters
    ----------
    path : str or path
        The project file, in TOML. Tables that it names, such as a CSV file of loads, are read too. Their paths start
        from the folder of the project file. A ``.geojson`` file is read as a heat network, as by `read_network`.

    Returns
    -------
    Plant or District
        The model that the file describes. Its values are in SI units, with temperatures in °C.

    Raises
    ------
    InputError
        If the file cannot be read or a value is wrong. The message names the file and the key.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import ghxlab as gx
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "plant.toml")
    ...     _ = path.write_text('format = 1\\nborehole.depth = "400 ft"')
    ...     plant = gx.load(path)
    >>> plant.borehole.depth
    121.92
    """
    if str(path).lower().endswith(".geojson"):
        return read_network(path)
    with error_prefix(f"{path}: "):
        file = Path(path).expanduser()
        return parse_project(read_file(file), lambda name: read_file(file.parent / name.replace("\\", "/")))


def save(plant: Plant | District, path: PathLike) -> None:
    """Write a plant or a district to a project file.

    The file is complete in itself: it also holds the loads, the weather and any other tables. Values are written in
    SI or in US units, whichever needs fewer digits, so a plant that was entered in feet is saved in feet.

    Parameters
    ----------
    plant : Plant or District
        The model to save.
    path : str or path
        The file to write, usually with the ending ``.toml``. An existing file is replaced only after the new one has
        been written completely.

    Examples
    --------
    >>> import tempfile
    >>> import ghxlab as gx
    >>> plant = gx.example("wehrli").replace({"borehole.depth": "150 m"})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     gx.save(plant, f"{folder}/plant.toml")
    ...     gx.load(f"{folder}/plant.toml") == plant
    True
    """
    write_file(path, project_file(plant))


def example(name: str) -> Any:
    """Return one of the example plants or districts that come with ghxlab.

    Parameters
    ----------
    name : str
        The name of the example:

        - a made-up plant that has the inputs of every analysis, and is a good start for your own: "school";
        - plants for a steady design: "wehrli" and "oslo";
        - the same with an assumed pump curve: "wehrli-pump" and "oslo-pump";
        - plants with hourly loads: "house", "course", "sandbox", "oslo-year", "library" and "hotel";
        - a plant with a plot of land, for `lay_out`: "care-home";
        - a plant with a synthetic thermal response test: "test-borehole";
        - plants with building zones: "three-ton", "cycling", "office" and "clinic";
        - districts (heat networks): "street", "single-pipe", "liege", "pongau", "reininghaus" and "village";
        - heat networks with two sources: "ring" and "reininghaus-two-plants";
        - a cooling network: "chilled-water";
        - a cold network with heat pumps and a borefield: "cold-network".

    Returns
    -------
    Plant or District
        The example. Use its method `replace` to get a copy with other values.

    Examples
    --------
    >>> import ghxlab as gx
    >>> gx.example("wehrli").borehole.depth
    168.0
    """
    word = str(name).lower().removesuffix(".toml")
    if word not in example_names():
        raise InputError(f"There is no example {quoted(name)}; {suggestion(word, example_names())}")
    return load(shipped("data") / "examples" / f"{word}.toml")


def example_names(model: type[Section] | None = None) -> list[str]:
    """Return the names of all examples, or only of those that are a `Plant` or a `District`."""
    kind_line = "" if model is None else f'kind = "{model.__name__.lower()}"'
    return sorted(
        path.stem for path in (shipped("data") / "examples").glob("*.toml") if kind_line in path.read_text("utf-8")
    )


def project_text(plant: Plant | District) -> str:
    """Return the TOML text that describes a plant or a district."""
    if not isinstance(plant, Plant | District):
        raise InputError(f"The first argument of save must be a plant or a district, not {quoted(plant)}.")
    texts = [
        tomli_w.dumps({"format": FORMAT, "kind": type(plant).__name__.lower(), **plant.written(system)})
        for system in ("SI", "US")
    ]
    # The system with fewer digits is the one in which the plant was entered.
    text = min(texts, key=lambda text: sum(map(text.count, "0123456789")))
    text = _LINES_OF_A_POINT.sub(r"[\1, \2]", text)
    return _LINES_OF_24_NUMBERS.sub(lambda day: "    " + " ".join(day[0].split()) + "\n", text)


def project_file(plant: Plant | District) -> bytes:
    """Return the content of a project file, and refuse one that would be too large to open again."""
    content = project_text(plant).encode()
    if len(content) > LARGEST_FILE:
        raise InputError(
            f"With its time series, the project file would take {len(content) >> 20} MB and could not be opened again, "
            f"because the limit is {LARGEST_FILE >> 20} MB. Keep the series in tables beside the project file."
        )
    return content


def uploaded_model(files: Mapping[str, bytes], what_is_kept: str) -> Any:
    """Return the plant or district in uploaded files: one project file, with its tables and its borefields.

    `what_is_kept` ends the sentence that says that a file was not opened.
    """
    if files and all(name.lower().endswith(".geojson") for name in files):
        raise InputError("A map is no project. Open a network's map in the group “Map”, and a plot's in “Land”.")
    projects = [name for name in files if ".toml" in name.lower() or len(files) == 1]
    if len(projects) > 1:  # the others may be the borefields of a network
        projects = [name for name in projects if _KIND_DISTRICT.search(files[name].replace(b"\0", b""))]
    if len(projects) != 1:
        raise InputError("Select one project file, ending in .toml, together with any files that it refers to.")
    with error_prefix(f"{projects[0]} was not opened, and {what_is_kept}: "):
        return parse_upload(files[projects[0]], files)


def parse_upload(content: bytes, others: Mapping[str, bytes]) -> Any:
    """Return the plant or district in an uploaded project file.

    `others` holds the files that were uploaded with it, by name. The project can refer only to these, and never to a
    file on the server.
    """

    def uploaded(name: str) -> bytes:
        file_name = PureWindowsPath(name).name
        if file_name not in others:
            raise InputError("this file was not uploaded. Select it together with the project file.")
        return others[file_name]

    return parse_project(content, uploaded)


def parse_project(content: bytes, read_table: Callable[[str], bytes] | None = None) -> Any:
    """Return the plant or district in the content of a project file.

    This function never reads from the disk itself. It calls `read_table` with the name of each table that it needs.
    """
    return model_from_data(_parse_toml(decode(content)), read_table)


def model_from_data(content: Mapping[str, Any], read_table: Callable[[str], bytes] | None = None) -> Any:
    """Return the plant or district that the keys of a project file describe; see `parse_project`."""
    data = dict(content)
    version = data.pop("format", None)
    kind = data.pop("kind", "plant")
    if version is None:
        raise InputError(f"format is missing. A project file starts with the line format = {FORMAT}.")
    if type(version) is int and version > FORMAT:
        raise InputError(f"format = {version} is from a newer ghxlab. This one reads format {FORMAT}, so update it.")
    if str(version) != str(FORMAT):
        raise InputError(f"format = {quoted(version)}: the value must be {FORMAT}.")
    if (model := _MODELS.get(str(kind).lower())) is None:
        raise InputError(f"kind = {quoted(kind)}: this kind is unknown; {suggestion(str(kind), _MODELS)}")
    if read_table:
        data = with_tables(data, model, read_table, partial(_linked_plant, read_table))
    return model.from_data(data, from_file=True)


def _linked_plant(read_table: Callable[[str], bytes], name: str) -> Plant:
    """Return the plant in a project file that another one refers to. Its own tables start from its own folder."""
    data = _parse_toml(decode(read_table(name)))
    if str(data.get("kind", "plant")).lower() == "district":
        raise InputError("this file describes a network. A borefield is the project file of a plant.")
    folder = PurePosixPath(name.replace("\\", "/")).parent
    plant: Plant = model_from_data(data, lambda table: read_table(str(folder / table)))
    return plant


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(_UNQUOTED_DECIMAL_COMMA.sub(r'\1"\2"', text))
    except RecursionError:
        raise InputError("the file is nested too deeply to be a project file.") from None
    except ValueError as error:
        line_number = re.search(r"at line (\d+)", str(error))
        lines = text.split("\n")
        line = f" in {quoted(lines[int(line_number[1]) - 1].strip())}" if line_number else ""
        hint = 'Put texts and values with units in straight quotes, as in depth = "120 m".'
        raise InputError(f"the file is not valid TOML: {error}{line}. {hint}") from None
