"""Types of balancing valve, with the flow coefficient Kv at each handwheel setting."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ghxlab.arrays import FloatArray, Floats, floats
from ghxlab.errors import InputError
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Name, Quantity
from ghxlab.model.schema.section import Section
from ghxlab.resources import shipped_toml
from ghxlab.size_limits import MAX_VALVE_SETTINGS

NO_VALVE = "none"


class Valve(Section):
    """One entry of `[[valves]]`: the manufacturer's table for a type of valve.

    Kv is interpolated linearly between the rows, and falls to zero at setting 0.

    Attributes
    ----------
    name
        The name by which boreholes refer to this type.
    settings
        The handwheel settings.
    kv
        The Kv at each setting: the flow of water in m³/h at a pressure drop of 1 bar.
    """

    name: Name
    settings: tuple[Annotated[float, Quantity(units.NUMBER, 0, 1000)], ...] = Field(max_length=MAX_VALVE_SETTINGS)
    kv: tuple[Annotated[float, Quantity(units.KV, 0, 1e5)], ...] = Field(max_length=MAX_VALVE_SETTINGS)

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        """Accept a row of numbers as one text, as it is when copied from a datasheet."""
        if not isinstance(shorthand, Mapping):
            return shorthand
        rows = {key: shorthand[key] for key in ("settings", "kv") if isinstance(shorthand.get(key), str)}
        return {**shorthand, **{key: re.split(r",?[\s;]+", row.strip()) for key, row in rows.items()}}

    def check(self) -> None:
        if len(self.settings) != len(self.kv):
            raise InputError(
                f"there are {len(self.settings)} settings but {len(self.kv)} values of kv. "
                "Give one kv for each setting."
            )
        columns = _columns(self.settings, self.kv)
        if len(columns[0]) < 2 or (np.diff(columns) <= 0).any():
            raise InputError("kv must rise with the setting, and may be 0 only at setting 0.")

    @property
    def lowest_kv(self) -> float:
        """The smallest Kv above zero in the table, in m³/h."""
        return float(_columns(self.settings, self.kv)[1][1])

    def kv_at(self, setting: Floats) -> FloatArray:
        """Return the Kv at a setting, in m³/h. Above the maximum setting, the valve is fully open."""
        settings, kv = _columns(self.settings, self.kv)
        return floats(np.interp(setting, settings, kv))

    def setting_at(self, target_kv: Floats) -> FloatArray:
        """Return the setting that gives a Kv in m³/h, up to the maximum setting."""
        settings, kv = _columns(self.settings, self.kv)
        return floats(np.interp(target_kv, kv, settings))


@lru_cache(maxsize=64)
def _columns(settings: tuple[float, ...], kv: tuple[float, ...]) -> tuple[FloatArray, FloatArray]:
    """Return the settings and their Kv in rising order, starting with the closed valve."""
    ordered_settings, ordered_kv = zip(*sorted({(0.0, 0.0), *zip(settings, kv, strict=True)}), strict=True)
    return floats(ordered_settings), floats(ordered_kv)


@cache
def catalogue_valves() -> tuple[Valve, ...]:
    """Return the valve types that come with ghxlab."""
    return tuple(
        Valve.from_data({"name": name, "settings": entry["settings"], "kv": entry["kv"]})
        for name, entry in shipped_toml("catalogues/valves.toml").items()
    )
