"""Where the shipped data and notebooks are: inside an installed package, or beside it in a checkout."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parent


def shipped(folder: str) -> Path:
    installed = _PACKAGE / folder
    return installed if installed.is_dir() else _PACKAGE.parent / folder


@cache
def shipped_toml(relative_path: str) -> dict[str, Any]:
    """A TOML file under `data/`. The result is shared: do not change it."""
    return tomllib.loads((shipped("data") / relative_path).read_text(encoding="utf-8"))
