"""Other people's measurements and benchmarks: where they are, and how to fetch them when asked."""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.resources import shipped_toml

HOW_TO_GET = "run `ghxlab download`, or set GHXLAB_DATA to a folder that holds it"
_SECONDS_OF_SILENCE = 30


@dataclass(frozen=True)
class Measurement:
    name: str
    address: str
    sha256: str

    def is_whole(self, path: Path) -> bool:
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


def measurements() -> dict[str, Measurement]:
    return {
        name: Measurement(name, source["address"].format(name=name, stem=Path(name).stem), sha256)
        for source in shipped_toml("catalogues/measurements.toml")["sources"]
        for name, sha256 in source["files"].items()
    }


def data_folder() -> Path:
    if stated := os.environ.get("GHXLAB_DATA"):
        return Path(stated).expanduser()
    # Imported here: it would slow every start.
    import pooch

    return Path(pooch.os_cache("ghxlab"))


def measurement(name: str) -> Path | None:
    """Where a file of `ghxlab download` is, such as "test2.csv"; None if it is not there. It never downloads."""
    if name not in measurements():
        raise InputError(f"there is no measurement {quoted(name)}; {suggestion(str(name), measurements())}")
    path = data_folder() / name
    if path.exists() and not measurements()[name].is_whole(path):
        raise InputError(f"{path} is not the published file; move it away, and run `ghxlab download`")
    return path if path.exists() else None


def download(mirror: str | None = None) -> Iterator[tuple[bool, str]]:
    """For each file, whether it is there now, and a line to say so. Only a whole file ever gets its name."""
    import pooch

    if mirror is not None and not mirror.startswith(("http://", "https://")):
        raise InputError(f"the mirror {quoted(mirror)} must start with https:// or http://")
    pooch.get_logger().setLevel("ERROR")
    folder = data_folder()
    for each in measurements().values():
        address = each.address if mirror is None else f"{mirror.rstrip('/')}/{each.name}"
        try:
            if each.is_whole(folder / each.name):
                yield True, f"{each.name}: already there"
            elif (folder / each.name).exists():
                yield False, f"{each.name}: another file of this name is there, and was kept; move it away"
            else:
                downloader = pooch.HTTPDownloader(timeout=_SECONDS_OF_SILENCE)
                pooch.retrieve(address, f"sha256:{each.sha256}", each.name, folder, downloader=downloader)
                yield True, f"{each.name}: downloaded"
        except OSError as error:
            yield False, f"{each.name}: the download from {address} failed: {error}"
        except ValueError:
            yield False, f"{each.name}: what came from {address} is corrupt (its SHA-256 differs), and was not kept"
