"""Reads numbers as people type them: with decimal commas, thousands separators or fractions of an inch."""

import re
import unicodedata

from ghxlab.errors import InputError
from ghxlab.model.schema.unit_spelling import is_likely_thousands

LONGEST_TEXT = 100  # characters

_FRACTION = re.compile(r"(?:([0-9]+)[ -])?([0-9]+)/([1-9][0-9]*)")
_NUMBER = re.compile(r"([+-]?) ?([0-9]+(?:[.,'][0-9]+| [0-9]{3}(?![0-9]))*[.,]?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
# Digits in groups of three, such as 2'700 or 1.000.000.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*")
_LOOK_ALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "º": "°", "˚": "°", "″": '"', "”": '"'})


def split_number(text: str) -> tuple[float, str]:
    """Return the number at the start of a text, and the rest of the text, which is usually the unit.

    >>> split_number("12,5 mm"), split_number("2'700kg/h"), split_number("1 1/4 in")
    ((12.5, 'mm'), (2700.0, 'kg/h'), (1.25, 'in'))
    """
    if len(text) > LONGEST_TEXT:
        raise InputError(f"the text is longer than {LONGEST_TEXT} characters.")
    spaced = re.sub("([¼½¾⅛⅜⅝⅞])", r" \1", text.translate(_LOOK_ALIKES))
    plain = " ".join(unicodedata.normalize("NFKC", spaced).replace("\u2044", "/").split())
    if fraction := _FRACTION.match(plain):
        whole, numerator, denominator = (float(part or 0) for part in fraction.groups())
        return whole + numerator / denominator, plain[fraction.end() :].strip()
    if number := _NUMBER.match(plain):
        sign, digits, exponent = number.groups()
        unit = plain[number.end() :].strip()
        if not exponent and is_likely_thousands(digits, unit):
            raise _ambiguity_error(digits)
        return float(sign + _with_decimal_point(digits) + (exponent or "")), unit
    raise InputError("the text does not start with a number.")


def _with_decimal_point(digits: str) -> str:
    """Return the digits with a decimal point and without thousands separators."""
    separators = re.findall("[^0-9]", digits)
    if separators == [","] and _GROUPED.fullmatch(digits):
        raise _ambiguity_error(digits)
    if not separators or separators[-1] in "' " or separators.count(separators[-1]) > 1:
        whole, decimals = digits, "0"
    else:
        whole, _, decimals = digits.rpartition(separators[-1])
    if whole and not whole.isdigit() and not _GROUPED.fullmatch(whole):
        raise InputError("this is not a number that can be read. Check its decimal mark and thousands separators.")
    return re.sub("[^0-9]", "", whole) + "." + decimals


def _ambiguity_error(digits: str) -> InputError:
    """Return the error for digits such as "2,700", whose separator could mark decimals or thousands."""
    whole, decimals = re.split("[.,]", digits)
    decimal = f"{whole}.{decimals}0" if decimals[-1] != "0" else f"{whole}.{decimals}".rstrip("0").rstrip(".")
    return InputError(f"this could mean {decimal} or {whole}{decimals}. Write the one that you mean.")
