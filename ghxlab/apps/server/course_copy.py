"""Copies the course to a user's folder, either whole or as the student edition, which has no answers."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ghxlab.errors import InputError, named_items
from ghxlab.resources import shipped

_ANSWER_TAG = "answer"  # of the cells that the student edition leaves out
_SOLUTIONS = "solutions"  # the folder that it leaves out


def copy_lessons(folder: Path, *, with_answers: bool = True) -> int:
    """Copy the notebooks and examples that the folder does not have yet. Return the number of files copied."""
    copied = 0
    try:
        if not with_answers:
            _check_no_answers(folder)
        for file, relative in _course_files():
            copy = folder / relative
            if os.path.lexists(copy) or (not with_answers and relative.parts[0] == _SOLUTIONS):
                continue
            content = file.read_bytes()
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content if with_answers or file.suffix != ".ipynb" else _without_answers(content))
            copied += 1
    except OSError as error:
        raise InputError(f"The lessons cannot be copied to {folder}: {error.strerror}.") from None
    return copied


def _course_files() -> Iterator[tuple[Path, Path]]:
    """Yield each file of the course, with its path inside a user's folder."""
    for source, target in ((shipped("notebooks"), Path()), (shipped("data") / "examples", Path("examples"))):
        for file in sorted(source.rglob("*.*")):
            if ".ipynb_checkpoints" not in file.parts:
                yield file, target / file.relative_to(source)


def _without_answers(content: bytes) -> bytes:
    notebook = json.loads(content)
    notebook["cells"] = [cell for cell in notebook["cells"] if not _is_answer(cell)]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def _is_answer(cell: Any) -> bool:
    # In a lesson that was copied from the first release, an answer has no tag.
    return _ANSWER_TAG in cell["metadata"].get("tags", ()) or "<summary>Answer</summary>" in "".join(cell["source"])


def _check_no_answers(folder: Path) -> None:
    """Refuse a folder that holds answers already. Its files may hold a user's work, so they cannot be replaced."""
    present = [
        relative for _, relative in _course_files() if relative.suffix == ".ipynb" and (folder / relative).is_file()
    ]
    found = [each.as_posix() for each in present if each.parts[0] == _SOLUTIONS or _has_answers(folder / each)]
    if found:
        raise InputError(
            f"{folder} already has answers in {named_items('notebook', found)}, and ghxlab overwrites no file. "
            "Give another folder for the student edition."
        )


def _has_answers(path: Path) -> bool:
    try:
        return any(map(_is_answer, json.loads(path.read_bytes())["cells"]))
    except (ValueError, KeyError, TypeError):  # the user has made it into something else
        return False
