"""A folder that keeps a sweep's finished points: `sweep.json`, and one NumPy archive for each task.

Nothing in it is a pickle, so a store from someone else runs no code.
"""

import io
import json
import zipfile
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghxlab.analysis.results.collector import Block
from ghxlab.analysis.sweeps.fingerprint import fingerprint
from ghxlab.analysis.sweeps.job import Job, Part
from ghxlab.errors import InputError, quoted
from ghxlab.storage import write_file

FORMAT = 1
_MANIFEST = "sweep.json"


class Store:
    def __init__(self, folder: str | PathLike[str], job: Job) -> None:
        if not isinstance(folder, str | PathLike):
            raise InputError(f"store = {quoted(folder)}: must be the path of a folder")
        self._folder, own = Path(folder).expanduser(), {"format": FORMAT} | fingerprint(job)
        manifest = self._folder / _MANIFEST
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not manifest.exists():
                if any(not each.name.startswith(".") for each in self._folder.iterdir()):
                    raise InputError(f"store: {folder} holds other files; name a new or an empty folder")
                write_file(manifest, json.dumps(own, indent=1).encode())
            found = dict(json.loads(manifest.read_bytes()))
        except OSError as error:
            raise InputError(f"store: {folder} cannot be used as a folder: {error.strerror}") from None
        except (TypeError, json.JSONDecodeError, UnicodeDecodeError):
            raise InputError(f"store: {manifest} is damaged; name another folder") from None
        if differing := [name for name in own if found.get(name) != own[name]]:
            raise InputError(
                f"store: {folder} is of another sweep, which differs in its {' and '.join(differing)}; "
                "name another folder, or delete this one"
            )

    def add(self, part: Part) -> None:
        arrays: dict[str, Any] = {}

        def put(values: NDArray[Any]) -> Any:
            if values.dtype == object:
                return {"shape": values.shape, "objects": values.ravel().tolist()}
            arrays[name := f"a{len(arrays)}"] = values
            return name

        blocks = [
            {
                "points": put(points),
                "variables": {name: (dims, put(v), dict(attrs)) for name, (dims, v, attrs) in block.variables.items()},
                "coordinates": {dim: (put(labels), dict(attrs)) for dim, (labels, attrs) in block.coordinates.items()},
                "attributes": block.attributes,
            }
            for points, block in part.blocks
        ]
        index = {"points": put(part.points), "errors": list(part.errors.items()), "blocks": blocks}
        text = json.dumps(index, default=lambda each: each.tolist() if hasattr(each, "tolist") else str(each))
        np.savez(buffer := io.BytesIO(), index=np.frombuffer(text.encode(), np.uint8), **arrays)
        write_file(self._folder / f"points-{part.points[0]}.npz", buffer.getvalue())

    def parts(self) -> list[Part]:
        """The points of a damaged file are computed again."""
        found = []
        for path in self._folder.glob("points-*.npz"):
            try:
                found.append(_read(path))
            except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
                continue
        return found


def _read(path: Path) -> Part:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:

        def get(entry: Any) -> Any:
            if isinstance(entry, str):
                return arrays[entry]
            return np.array(entry["objects"], dtype=object).reshape(entry["shape"])

        index = json.loads(arrays["index"].tobytes())
        part = Part(get(index["points"]), errors=dict(index["errors"]))
        for each in index["blocks"]:
            variables = {name: (tuple(dims), get(v), attrs) for name, (dims, v, attrs) in each["variables"].items()}
            coordinates = {dim: (get(labels), attrs) for dim, (labels, attrs) in each["coordinates"].items()}
            part.blocks.append((get(each["points"]), Block(variables, coordinates, each["attributes"])))
        return part
