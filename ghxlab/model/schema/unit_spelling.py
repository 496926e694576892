"""Units as people spell them, turned into factors by pint."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

_REWRITES = [
    (r"(?i)(?:°|\bdeg(?:rees?)?|\bgrad)[ _]?(c|f)(?:elsius|ahrenheit)?\b", r" deg\1"),
    (r"°K", "K"),
    (r"(?i)\bcbm\b", "m3"),
    (r"(?i)\b(mm|cm|m|ft|feet|in)\.? ?(?:of )?(?:h2o|ws|w\.?c\.?|w\.?g\.?|ce|water)(?!\w)", r"\1_H2O"),
    (r"(?i)\b(m|m2|m3|kg|g)(k|°c)\b", r"\1 K"),
    (r"(?i)\b(m?Pa)s\b", r"\1 s"),
    (r"(?i)\bKm/W\b", "K m/W"),
    (r"/ ?\(W/m\)", " m/W"),
    (r"(?i)\bus ?g", "g"),
    (r"(?i)\bper\b", "/"),
    (r"\^|\*\*", ""),
    (r"-(?=[A-Za-z ])|[()\[\]*·⋅×.]", " "),
    (r'"', "inch"),
    (r"'", "foot"),
]
_TOKEN = re.compile(r"([A-Za-zμ_]+(?:_H2O)?)(-?[1-4])?|(100)")

# Words that pint lacks or reads otherwise, in any letter case.
# fmt: off
_TRADE_WORDS = {
    "c": "delta_degC", "degc": "delta_degC", "celsius": "delta_degC", "k": "kelvin",
    "f": "delta_degF", "degf": "delta_degF", "fahrenheit": "delta_degF",
    "ton": "refrigeration_ton", "tons": "refrigeration_ton", "tr": "refrigeration_ton",
    "gpm": "gallon/minute", "gph": "gallon/hour", "lpm": "liter/minute", "lps": "liter/second",
    "mbh": "kBtu/hour", "btuh": "Btu/hour", "btu": "Btu", "kbtu": "kBtu", "lbm": "lb", "lbs": "lb",
    "mmbtu": "MBtu",
    "mm": "millimeter", "fps": "foot/second", "mil": "thou", "a": "common_year", "y": "common_year",
    "yr": "common_year", "year": "common_year", "years": "common_year",
    # pint 0.24 has the water column only in cm and ft.
    "m_h2o": "cm_H2O * m / cm", "mm_h2o": "cm_H2O * mm / cm", "in_h2o": "cm_H2O * inch / cm",
    "cm_h2o": "centimeter_H2O", "ft_h2o": "foot_H2O", "feet_h2o": "foot_H2O",
}
# fmt: on
# Tried when the letters as typed make no sense. "mw" and "mpa" stay out: milli or mega?
_RECASED = {word.lower(): word for word in ["W", "kW", "Pa", "kPa", "hPa", "J", "kJ", "MJ", "kWh", "cP", "cSt"]}
_TEMPERATURE_SCALES = {"delta_degC": (1.0, 0.0), "delta_degF": (5 / 9, -160 / 9), "kelvin": (1.0, -273.15)}


@lru_cache(maxsize=1024)
def unit_factor(unit: str, target: str) -> float | None:
    """How many `target` one `unit` is; None if it is no such unit. Degrees count as differences.

    >>> unit_factor("W/mK", "W/(m K)"), unit_factor("KPA", "Pa"), unit_factor("kg", "m")
    (1.0, 1000.0, None)
    """
    if unit == target:
        return 1.0
    wanted = _quantity(target, recased=False)
    for recased in (False, True):
        given = _quantity(unit, recased)
        if given is not None and given.dimensionality == wanted.dimensionality:
            return float((given / wanted).to_base_units().magnitude)
    return None


def temperature_scale(unit: str) -> tuple[float, float] | None:
    """The factor and offset that turn a reading into °C."""
    word = _rewritten(unit).strip().lower()
    return _TEMPERATURE_SCALES.get(_TRADE_WORDS.get(word, word))


def _rewritten(unit: str) -> str:
    # The micro sign becomes a Greek mu, and ³ a 3. An ordinal sign may stand for degrees.
    unit = unicodedata.normalize("NFKC", unit.replace("º", "°")).replace("−", "-")
    for pattern, replacement in _REWRITES:
        unit = re.sub(pattern, replacement, unit)
    return unit


def _quantity(unit: str, recased: bool) -> Any:
    """All after the first slash is the denominator. Pint sees single words, so it computes no user's text."""
    top, _, bottom = _rewritten(unit).partition("/")
    result = _registry().Quantity(1.0)
    for words, sign in ((top, 1), (bottom.replace("/", " "), -1)):
        for word in re.sub(r"\b100(?=[a-z])", "100 ", words).split():
            token = _TOKEN.fullmatch(word)
            if token is None:
                return None
            factor = 100.0 if token[3] else _word(token[1], recased)
            if factor is None:
                return None
            result = result * factor ** (sign * int(token[2] or 1))
    return result


def _word(word: str, recased: bool) -> Any:
    lower = word.lower()
    if lower in ("mbtu", "mw", "mpa") and word not in ("MW", "mW", "MPa", "mPa"):
        return None  # the trade writes MBtu for a thousand Btu, and SI for a million
    name = _TRADE_WORDS.get(lower) or (_RECASED.get(lower, lower) if recased else word)
    try:
        quantity = _registry().Quantity(1.0, name)
        return None if quantity.dimensionless else quantity * quantity / quantity
    except Exception:  # pint raises a dozen kinds, from AttributeError to TokenError
        return None


@cache
def _registry() -> Any:
    # Imported here: it takes half a second, and plain SI numbers never need it.
    import pint

    return pint.UnitRegistry()
