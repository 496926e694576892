"""The store of a sweep: a folder that keeps the finished points, so that an interrupted sweep can be resumed.

It holds `sweep.json`, with the sweep's fingerprint, and one NumPy archive for each task. Nothing in it is a pickle,
so opening a store from someone else runs no code.
"""

import io
import json
import zipfile
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghxlab.analysis.results.collector import Block
from ghxlab.analysis.sweeps.fingerprint import TIME_SERIES, fingerprint
from ghxlab.analysis.sweeps.job import Job, TaskResult
from ghxlab.errors import InputError, quoted
from ghxlab.storage import write_file

_FORMAT = 1
_MANIFEST = "sweep.json"


class Store:
    """The folder of one sweep. Opening it creates the folder, or checks that it belongs to the same sweep."""

    def __init__(self, folder: str | PathLike[str], job: Job) -> None:
        if not isinstance(folder, str | PathLike):
            raise InputError(f"store = {quoted(folder)}: it must be the path of a folder.")
        self._folder = Path(folder).expanduser()
        expected = {"format": _FORMAT} | fingerprint(job)
        manifest = self._folder / _MANIFEST
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not manifest.exists():
                if any(not path.name.startswith(".") for path in self._folder.iterdir()):
                    raise InputError(f"store: {folder} holds other files. Name a new or an empty folder.")
                write_file(manifest, json.dumps(expected, indent=1).encode())
            found = dict(json.loads(manifest.read_bytes()))
        except OSError as error:
            raise InputError(f"store: {folder} cannot be used as a folder ({error.strerror}).") from None
        except (TypeError, json.JSONDecodeError, UnicodeDecodeError):
            raise InputError(f"store: {manifest} is damaged. Name another folder.") from None
        found.setdefault(TIME_SERIES, expected[TIME_SERIES])
        if differences := [name for name in expected if found.get(name) != expected[name]]:
            raise InputError(
                f"store: {folder} belongs to another sweep, which differs in its {' and '.join(differences)}. "
                "Name another folder, or delete this one."
            )

    def save_task(self, task: TaskResult) -> None:
        """Write the result of one task to an archive: its arrays, and an index in JSON that says what each one is."""
        arrays: dict[str, Any] = {}

        def pack(values: NDArray[Any]) -> Any:
            # NumPy would pickle an array of objects, so these go into the index itself.
            if values.dtype == object:
                return {"shape": values.shape, "objects": values.ravel().tolist()}
            name = f"a{len(arrays)}"
            arrays[name] = values
            return name

        blocks = [
            {
                "points": pack(points),
                "variables": {
                    name: (dims, pack(values), dict(attrs)) for name, (dims, values, attrs) in block.variables.items()
                },
                "coordinates": {dim: (pack(labels), dict(attrs)) for dim, (labels, attrs) in block.coordinates.items()},
                "attributes": block.attributes,
            }
            for points, block in task.blocks
        ]
        index = {"points": pack(task.points), "errors": list(task.errors.items()), "blocks": blocks}
        text = json.dumps(index, default=lambda value: value.tolist() if hasattr(value, "tolist") else str(value))
        buffer = io.BytesIO()
        np.savez(buffer, index=np.frombuffer(text.encode(), np.uint8), **arrays)
        write_file(self._folder / f"points-{task.points[0]}.npz", buffer.getvalue())

    def saved_tasks(self) -> list[TaskResult]:
        """Return the results of all saved tasks. A damaged file is skipped, so its points are computed again."""
        tasks = []
        for path in self._folder.glob("points-*.npz"):
            with suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
                tasks.append(_read_task(path))
        return tasks


def _read_task(path: Path) -> TaskResult:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:

        def unpack(entry: Any) -> Any:
            if isinstance(entry, str):
                return arrays[entry]
            return np.array(entry["objects"], dtype=object).reshape(entry["shape"])

        index = json.loads(arrays["index"].tobytes())
        task = TaskResult(unpack(index["points"]), errors=dict(index["errors"]))
        for block in index["blocks"]:
            variables = {
                name: (tuple(dims), unpack(values), attrs) for name, (dims, values, attrs) in block["variables"].items()
            }
            coordinates = {dim: (unpack(labels), attrs) for dim, (labels, attrs) in block["coordinates"].items()}
            task.blocks.append((unpack(block["points"]), Block(variables, coordinates, block["attributes"])))
        return task
