"""This module finds and downloads the measurements and benchmarks that other authors have published."""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.resources import shipped_toml

HOW_TO_GET = "run `ghxlab download`, or set GHXLAB_DATA to a folder that holds it"
_TIMEOUT = 30  # s without an answer from the server


@dataclass(frozen=True)
class Measurement:
    """This describes one published data file, as the catalogue of measurements lists it."""

    name: str  # the file's name
    address: str  # the URL from which it is downloaded
    sha256: str  # the checksum of the published file

    def is_intact(self, path: Path) -> bool:
        """Tell whether the file at `path` exists and has the published checksum."""
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


def measurements() -> dict[str, Measurement]:
    """Return all files of the catalogue, by name."""
    return {
        name: Measurement(name, source["address"].format(name=name, stem=Path(name).stem), sha256)
        for source in shipped_toml("catalogues/measurements.toml")["sources"]
        for name, sha256 in source["files"].items()
    }


def data_folder() -> Path:
    """Return the folder for downloads: the one in the variable GHXLAB_DATA, or else the user's cache folder."""
    if stated := os.environ.get("GHXLAB_DATA"):
        return Path(stated).expanduser()
    # Imported here: it would slow every start.
    import pooch

    return Path(pooch.os_cache("ghxlab"))


def measurement(name: str) -> Path | None:
    """Return the path of a published measurement file, if it has been downloaded.

    The files are not part of ghxlab. The command ``ghxlab download`` fetches them into the folder named by the
    environment variable GHXLAB_DATA, or else into your cache folder. This function never downloads anything.

    Parameters
    ----------
    name : str
        The name of the file, such as "test2.csv". The catalogue ``measurements.toml`` lists all names and authors.

    Returns
    -------
    pathlib.Path or None
        The path of the file, or None if it has not been downloaded.

    Raises
    ------
    InputError
        If the name is unknown, or if the file in the folder differs from the published one.

    Examples
    --------
    >>> import ghxlab as gx
    >>> path = gx.measurement("test2.csv")
    >>> path is None or path.name == "test2.csv"
    True
    """
    if name not in measurements():
        raise InputError(f"There is no measurement {quoted(name)}; {suggestion(str(name), measurements())}")
    path = data_folder() / name
    if not path.exists():
        return None
    if not measurements()[name].is_intact(path):
        raise InputError(f"{path} is not the published file. Move it away, and run `ghxlab download`.")
    return path


def download(mirror: str | None = None) -> Iterator[tuple[bool, str]]:
    """Download the missing files. For each file, yield whether it is there afterwards, and a line that says so.

    `mirror` is the URL of a folder that holds the same files. A download is kept only if its checksum is right.
    """
    import pooch

    if mirror is not None and not mirror.startswith(("http://", "https://")):
        raise InputError(f"The mirror {quoted(mirror)} must start with https:// or http://.")
    pooch.get_logger().setLevel("ERROR")
    folder = data_folder()
    for file in measurements().values():
        address = file.address if mirror is None else f"{mirror.rstrip('/')}/{file.name}"
        try:
            if file.is_intact(folder / file.name):
                yield True, f"{file.name}: already there"
            elif (folder / file.name).exists():
                yield False, f"{file.name}: a different file of this name exists and was kept. Move it away."
            else:
                downloader = pooch.HTTPDownloader(timeout=_TIMEOUT)
                pooch.retrieve(address, f"sha256:{file.sha256}", file.name, folder, downloader=downloader)
                yield True, f"{file.name}: downloaded"
        except OSError as error:
            yield False, f"{file.name}: the download from {address} failed: {error}"
        except ValueError:
            yield False, f"{file.name}: the file from {address} is corrupt (wrong SHA-256) and was not kept."
