"""How many digits a displayed number gets. Results, DataFrames and exported files are never rounded by this."""

from collections.abc import Sequence
from math import isclose, isfinite

from ghxlab.model.schema.units import significant

_SIGNIFICANT_DIGITS = 3
_TEMPERATURE_UNITS = ("°C", "°F", "K")
_HEAT_UNITS = ("MWh", "MMBtu")
# Someone will set a valve to these variables, so they keep four significant digits.
_VALVE_SETTINGS = ("setting", "kv")
# Someone will drill to these, so 102.4 m must not become 102 m.
_DEPTHS = ("depth", "borehole_depth", "ashrae_depth")

# From this size on, a number is shown in the unit that is a thousand times larger.
_LARGE_NUMBER = 10_000
_LARGER_UNITS = {"W": "kW", "kWh": "MWh"}

# Numbers that are shown together get up to this many more digits, until enough of them look different.
_MAX_EXTRA_DIGITS = 3
_ENOUGH_DIFFERENT_TEXTS = 3


def rounded_texts(numbers: Sequence[float], unit: str, variable: str = "") -> tuple[list[str], str]:
    """Return numbers of one quantity as texts for display, and their common unit, which may be a larger one.

    A number gets three significant digits, but keeps all digits before its decimal point. A temperature or a depth
    gets one decimal, and a percentage at most one. `variable` names the result variable or key, if it is known.

    >>> rounded_texts([5.588734], "%"), rounded_texts([0.05417123], "%"), rounded_texts([402540.3], "kWh")
    ((['5.6'], '%'), (['0.05'], '%'), (['403'], 'MWh'))

    Numbers that look as if a user had entered them keep four digits. Numbers that differ only a little get more.

    >>> rounded_texts([12.56], "l/s")[0], rounded_texts([0.69812345, 0.69834567], "l/s")[0]
    (['12.56'], ['0.6981', '0.6983'])
    """
    finite = [number for number in numbers if isfinite(number)]
    is_input_key = "." in variable  # such as operation.temperature, in a sweep or an optimum
    if is_input_key or variable in _VALVE_SETTINGS or all(map(_looks_entered, finite)):
        return _distinguishable([[significant(number, digits) for number in numbers] for digits in (4, 5, 6)]), unit
    if unit in _LARGER_UNITS and max(map(abs, finite)) >= _LARGE_NUMBER:
        numbers = [number / 1000 for number in numbers]
        unit = _LARGER_UNITS[unit]
    extra_digits = range(_MAX_EXTRA_DIGITS + 1)
    candidates = [[_text(number, unit, variable, extra) for number in numbers] for extra in extra_digits]
    return _distinguishable(candidates), unit


def _looks_entered(number: float) -> bool:
    """Tell whether the number ends after six significant digits, which a computed one hardly ever does."""
    return isclose(number, float(f"{number:.6g}"), rel_tol=1e-13)


def _distinguishable(candidates: list[list[str]]) -> list[str]:
    """Return the first candidate that shows the differences between the numbers. The last has the most digits."""
    needed = min(len(set(candidates[-1])), _ENOUGH_DIFFERENT_TEXTS)
    return next(texts for texts in candidates if len(set(texts)) >= needed)


def _text(number: float, unit: str, variable: str, extra_digits: int) -> str:
    if not isfinite(number) or (number == 0 and unit not in _TEMPERATURE_UNITS):
        return significant(number)
    digits = _SIGNIFICANT_DIGITS + extra_digits
    # The exponent is that of the rounded number, or 99.97 would become 100.0.
    exponent = int(f"{number:.{digits - 1}e}".partition("e")[2])
    decimals = max(digits - 1 - exponent, 0)
    # A second decimal keeps a small value, such as a frost margin of -0.03 K, from looking like zero.
    tenths = (2 if 0 < abs(number) < 0.1 else 1) + extra_digits
    if unit in _TEMPERATURE_UNITS:
        decimals = tenths
    elif variable in _DEPTHS:
        decimals = max(decimals, 1)
    elif unit == "%":
        decimals = min(decimals, tenths)
    elif unit in _HEAT_UNITS and exponent < -6:
        return "0"  # less than a watt-hour is the rounding error of a heat balance
    elif not -5 < exponent < 15:
        return significant(number, digits)
    return f"{number:z.{decimals}f}"
