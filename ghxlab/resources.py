"""Finds the data and notebooks that come with ghxlab."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parent


def shipped(folder: str) -> Path:
    """Return the path of the folder `data` or `notebooks`: inside an installed package, or beside it in a checkout."""
    installed = _PACKAGE / folder
    return installed if installed.is_dir() else _PACKAGE.parent / folder


@cache
def shipped_toml(relative_path: str) -> dict[str, Any]:
    """Return the content of a TOML file under `data/`. The result is cached and shared, so do not change it."""
    return tomllib.loads((shipped("data") / relative_path).read_text(encoding="utf-8"))
