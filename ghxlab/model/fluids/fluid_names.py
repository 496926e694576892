"""Reads the names of fluids, and their concentrations by mass or by volume."""

import re
from dataclasses import dataclass
from typing import Any

from ghxlab.errors import InputError
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Quantity, normalized_name
from ghxlab.model.schema.numbers import split_number
from ghxlab.model.schema.unit_spelling import is_percent_unit
from ghxlab.physics.fluids.antifreeze import ANTIFREEZES
from ghxlab.resources import shipped_toml

_SHORT_FORMS = {
    "water": ["h2o", "wasser", "eau"],
    "ethylene glycol": ["meg", "eg", "monoethyleneglycol", "ethylenglykol", "monoethylenglykol"],
    "propylene glycol": ["mpg", "pg", "monopropyleneglycol", "propylenglykol", "monopropylenglykol"],
    "ethanol": ["ethylalcohol", "etoh", "mea", "ea", "bioethanol"],
    "methanol": ["methylalcohol", "meoh", "mma", "ma"],
}
# The words beside the percent sign, as in "25 vol%" or "25 % w/w", without their punctuation.
_BY_VOLUME = {"vol", "v", "vv", "volume", "byvolume", "byvol"}
_BY_MASS = {"wt", "w", "ww", "m", "mm", "mass", "bymass", "weight", "byweight", "gew"}
_NAME_THEN_SHARE = re.compile(r"(\D+?)[\s,(-]*([0-9][0-9.,]*)\s*([^0-9)]*)\)?")
_SHARE_THEN_NAME = re.compile(r"([0-9][0-9.,]*[^%]*%(?:\s*\(?[vwm]/[vwm]\)?| by \w+| vol\b\.?)?)\s*(\D+)")


def catalogue() -> dict[str, dict[str, Any]]:
    """Return the entries of the fluid catalogue, which contains the publications' fluids, by name."""
    return shipped_toml("catalogues/fluids.toml")


def mixture_names() -> list[str]:
    """Return the names of the antifreezes that can be mixed with water at a chosen concentration."""
    return list(ANTIFREEZES)


def fluid_names() -> list[str]:
    """Return the names of all known fluids: water, the antifreezes and the catalogue's fluids."""
    return ["water", *ANTIFREEZES, *catalogue()]


def known_name(name: str) -> str | None:
    """Return the standard name of a fluid, from any letter case or short form, or None if it is unknown."""
    word = normalized_name(name)
    return next((n for n in fluid_names() if word == normalized_name(n) or word in _SHORT_FORMS.get(n, ())), None)


def split_name(text: str) -> tuple[str, str | None]:
    """Return a fluid's standard name and its concentration, or None if the text contains no concentration.

    >>> split_name("MPG 25 %"), split_name("30 vol% Ethanol"), split_name("my brine")
    (('propylene glycol', '25 %'), ('ethanol', '30 vol%'), ('my brine', None))
    """
    text = text.strip()
    if name := known_name(text):
        return name, None
    short = text[:100]
    if (match := _NAME_THEN_SHARE.fullmatch(short)) and (name := known_name(match[1])) in ANTIFREEZES:
        is_percent = not match[3] and not match[2].startswith("0")
        if not match[3] or "%" in match[3]:
            return str(name), f"{match[2]} {'%' if is_percent else match[3]}".strip()
    if (match := _SHARE_THEN_NAME.fullmatch(short)) and (name := known_name(match[2])) in ANTIFREEZES:
        return str(name), match[1]
    return text, None


@dataclass(frozen=True)
class ByVolume:
    """A concentration by volume. `share` is the antifreeze's fraction of the volume before mixing."""

    share: float

    def __str__(self) -> str:
        return f"{self.share * 100:.15g} vol%"


@dataclass(frozen=True)
class Concentration(Quantity):
    """The field type of a concentration: by mass, such as 0.25 or "25 %", or by volume, such as "25 vol%"."""

    def number(self, value: Any, from_file: bool = False) -> float:
        if isinstance(value, str):
            amount, unit = split_number(value)
            if "%" in unit and normalized_name(unit) in _BY_MASS:
                value = f"{amount!r} %"
        return super().number(value, from_file)

    def read(self, value: Any, from_file: bool) -> Any:
        if isinstance(value, ByVolume):
            return value
        if isinstance(value, str):
            amount, unit = split_number(value)
            if "%" in unit and normalized_name(unit) in _BY_VOLUME:
                return ByVolume(Quantity(units.SHARE, 0, 1).read(f"{amount!r} %", from_file))
            if unit and not is_percent_unit(unit) and normalized_name(unit) not in _BY_MASS:
                raise InputError('write "25 %" for a concentration by mass, or "25 vol%" for one by volume.')
        return super().read(value, from_file)

    def write(self, value: Any, system: str) -> str:
        return str(value) if isinstance(value, ByVolume) else self.kind.text(value)
