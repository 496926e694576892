"""Splits the text of a pipe size, such as "PE100 40 x 3,7 SDR 11", into its parts.

The module `pipe_sizes` finds the pipe's dimensions from these parts.
"""

import re
import unicodedata
from dataclasses import dataclass

from ghxlab.errors import InputError, quoted
from ghxlab.model.schema.numbers import LONGEST_TEXT
from ghxlab.model.schema.unit_spelling import INCH_WORDS

_NUMBER = r"[0-9]*\.?[0-9]+"
_LOOK_ALIKES = str.maketrans("×✕*\u2044–−\u2011″”“", 'xxx/---"""')
_FRACTION = re.compile(r"(?<![0-9.])(?:([0-9]) ?[ -] ?)?([13567]) ?/ ?([248])(?![0-9.])")
# The number of a standard, such as "DIN 8074" or "ASTM D3035", which is no dimension.
_STANDARD = re.compile(r"\b(?:din|en|iso|astm ?[df]?|[df](?=[0-9]{4}))[ -]?[0-9]{3,5}(?:-[0-9])?\b")
# The grade of the material, such as "PE 100". In "PE 80 x 7.3", however, 80 is the diameter.
_GRADE = re.compile(r"pe[ -]?(?:hd[ -]?)?(80|100|[234][4-7][01][068])(?![0-9.]| ?(?:x|mm))")
_RATIO = re.compile(rf"(?<![a-z])s?dr[ -]?({_NUMBER})")
_SCHEDULE = re.compile(r"(?<![a-z])sch(?:ed(?:ule)?)?[ -]?([0-9]+)")
_SERIES = re.compile(rf"(?<![a-z'’])s[ -]?({_NUMBER})")  # the pipe series S is (SDR - 1) / 2
_PRESSURE_CLASS = re.compile(rf"(?<![a-z])pn[ -]?({_NUMBER})")
_PRESSURE = re.compile(rf"(?:pn[ -]?)?(?<![0-9.])({_NUMBER}) ?(bar|psi)\b")
# Only a unit and a separator may stand between the diameter and the wall thickness.
_DIAMETER_AND_WALL = re.compile(r'[0-9] ?(?:mm|in(?:ch)?|")? ?(?:x|by|[/;, -]) ?\.?[0-9]')
_INCH_WORDS = INCH_WORDS | {"ips", "nps"}
# With these words, the numbers are not the outer diameter and the wall thickness in mm or inches.
_OTHER_MEASURES = {"id", "di", "inner", "inside", "internal", "innen", "sidr", "idr", "cts", "dips", "cm", "m", "ft"}
_OTHER_MEASURES |= {"pipes", "tubes", "loops", "pcs"}


@dataclass(frozen=True)
class Marking:
    """The parts of a pipe size. A part that the text does not contain is None.

    Attributes
    ----------
    numbers
        The numbers that belong to no other part: the diameter and perhaps the wall thickness, in mm or inches.
    words
        The remaining words, in lower case.
    is_in_inches
        Whether the text names inches or contains a fraction such as 3/4.
    has_slash
        Whether the text contains a slash outside a fraction, as in "32/26".
    ratio
        The standard dimension ratio (SDR or DR), which is the outer diameter divided by the wall thickness.
    schedule
        The schedule of an iron pipe size, such as 40.
    grade
        The grade of polyethylene, such as 100 for PE 100.
    pressure_class
        The nominal pressure PN, in bar.
    """

    numbers: tuple[float, ...]
    words: frozenset[str]
    is_in_inches: bool
    has_slash: bool
    ratio: float | None
    schedule: float | None
    grade: float | None
    pressure_class: float | None


def read_marking(text: str) -> Marking:
    """Return the parts of a pipe size. They may be written in any order and letter case.

    >>> marking = read_marking("PE100-RC 32×2,9 mm SDR 11")
    >>> marking.numbers, marking.ratio, marking.grade
    ((32.0, 2.9), 11.0, 100.0)
    """
    if len(text) > LONGEST_TEXT:
        raise InputError(f"the text is longer than {LONGEST_TEXT} characters.")
    rest = _STANDARD.sub(" ", _normalize(text))
    rest = _SERIES.sub(lambda series: f" sdr {2 * float(series[1]) + 1:g} ", rest)
    rest = _PRESSURE.sub(lambda rating: f" pn {rating[1]} " if rating[2] == "bar" else " ", rest)
    parts = []
    for pattern in (_GRADE, _RATIO, _SCHEDULE, _PRESSURE_CLASS):
        stated = {float(number) for number in pattern.findall(rest)}
        if len(stated) > 1:
            raise InputError("the text names more than one pipe. Give one size.")
        parts.append(stated.pop() if stated else None)
        rest = pattern.sub(" ", rest)
    grade, ratio, schedule, pressure_class = parts
    rest, fractions = _FRACTION.subn(lambda match: f" {int(match[1] or 0) + int(match[2]) / int(match[3])} ", rest)
    words = frozenset(re.findall(r'[a-z]+|"', rest))
    if other := sorted(words & _OTHER_MEASURES):
        raise InputError(
            f"a size with the word {quoted(other[0])} cannot be read. Write the outer diameter and the wall thickness, "
            'as in "32 x 2.9" (mm) or "1.125 x 0.125 in".'
        )
    numbers = tuple(float(number) for number in re.findall(_NUMBER, rest))
    if numbers and numbers[0] >= 20 and re.search(r"\bin (?:hd)?pe", _normalize(text)):  # "32 x 3 in PE" is made of PE
        words -= {"in"}
    is_in_inches = bool(fractions or words & _INCH_WORDS)
    if is_in_inches and "mm" in words:
        raise InputError('the size mixes mm and inches. Use only one of them, as in "32 x 2.9" or "1-1/4 in SDR 11".')
    if len(numbers) == 2 and not _DIAMETER_AND_WALL.search(" ".join(rest.split())):
        raise InputError(
            "it is not clear that the second number is the wall thickness. "
            'Leave it out, or write the size as in "32 x 2.9".'
        )
    return Marking(numbers, words, is_in_inches, "/" in rest, ratio, schedule, grade, pressure_class)


def _normalize(text: str) -> str:
    """Return the text in lower case, with 1/4 for ¼, decimal points, x for all times signs and one inch sign."""
    spaced = re.sub("([¼½¾⅛⅜⅝⅞])", r" \1 ", text.translate(_LOOK_ALIKES))
    plain = unicodedata.normalize("NFKC", spaced).translate(_LOOK_ALIKES).lower().replace("''", '"')
    plain = re.sub(r"(?<=[a-z])\.", " ", plain.replace("i.d.", "id ").replace("_", " "))  # "o.d.32" is not 0.32
    plain = re.sub(r"\bpe[ -](?=x|rt)", "pe", plain)
    return " ".join(re.sub(r"(?<=[0-9]),(?=[0-9])", ".", plain).split())
