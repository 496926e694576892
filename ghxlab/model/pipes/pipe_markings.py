"""What the text of a pipe size says, such as "PE100 40 x 3,7 SDR 11". Its dimensions are found in `pipe_sizes`."""

import re
import unicodedata
from dataclasses import dataclass

from ghxlab.errors import InputError, quoted
from ghxlab.model.schema.numbers import LONGEST_TEXT

_NUMBER = r"[0-9]*\.?[0-9]+"
_LOOK_ALIKES = str.maketrans("×✕*\u2044–−\u2011″”“", 'xxx/---"""')
_FRACTION = re.compile(r"(?<![0-9.])(?:([0-9]) ?[ -] ?)?([13567]) ?/ ?([248])(?![0-9.])")
_STANDARD = re.compile(r"\b(?:din|en|iso|astm ?[df]?|[df](?=[0-9]{4}))[ -]?[0-9]{3,5}(?:-[0-9])?\b")
# "PE 80 x 7.3" would be a diameter.
_GRADE = re.compile(r"pe[ -]?(?:hd[ -]?)?(80|100|[234][4-7][01][068])(?![0-9.]| ?(?:x|mm))")
_RATIO = re.compile(rf"(?<![a-z])s?dr[ -]?({_NUMBER})")
_SCHEDULE = re.compile(r"(?<![a-z])sch(?:ed(?:ule)?)?[ -]?([0-9]+)")
_SERIES = re.compile(rf"(?<![a-z'’])s[ -]?({_NUMBER})")  # the pipe series S is (SDR - 1) / 2
_PRESSURE_CLASS = re.compile(rf"(?<![a-z])pn[ -]?({_NUMBER})")
_PRESSURE = re.compile(rf"(?:pn[ -]?)?(?<![0-9.])({_NUMBER}) ?(bar|psi)\b")
# Nothing but a unit and a sign may stand between the diameter and the wall.
_DIAMETER_AND_WALL = re.compile(r'[0-9] ?(?:mm|in(?:ch)?|")? ?(?:x|by|[/;, -]) ?\.?[0-9]')
_INCH_WORDS = {'"', "in", "inch", "inches", "zoll", "ips", "nps"}
# With these words, the numbers are not the outer diameter and the wall in mm or inches.
_OTHER_MEASURES = {"id", "di", "inner", "inside", "internal", "innen", "sidr", "idr", "cts", "dips", "cm", "m", "ft"}
_OTHER_MEASURES |= {"pipes", "tubes", "loops", "pcs"}


@dataclass(frozen=True)
class Marking:
    """The parts of a pipe size. `numbers` are those that remain: the diameter, and perhaps the wall."""

    numbers: tuple[float, ...]
    words: frozenset[str]
    is_in_inches: bool
    has_slash: bool
    ratio: float | None  # SDR or DR: the outer diameter over the wall
    schedule: float | None
    grade: float | None  # 100 for PE 100
    pressure_class: float | None  # PN, in bar


def read_marking(text: str) -> Marking:
    """The parts of a pipe size, in any order and letter case.

    >>> marking = read_marking("PE100-RC 32×2,9 mm SDR 11")
    >>> marking.numbers, marking.ratio, marking.grade
    ((32.0, 2.9), 11.0, 100.0)
    """
    if len(text) > LONGEST_TEXT:
        raise InputError(f"is longer than {LONGEST_TEXT} characters")
    rest = _STANDARD.sub(" ", _plain(text))
    rest = _SERIES.sub(lambda series: f" sdr {2 * float(series[1]) + 1:g} ", rest)
    rest = _PRESSURE.sub(lambda rating: f" pn {rating[1]} " if rating[2] == "bar" else " ", rest)
    parts = []
    for pattern in (_GRADE, _RATIO, _SCHEDULE, _PRESSURE_CLASS):
        stated = {float(number) for number in pattern.findall(rest)}
        if len(stated) > 1:
            raise InputError("names more than one pipe; give one size")
        parts.append(stated.pop() if stated else None)
        rest = pattern.sub(" ", rest)
    grade, ratio, schedule, pressure_class = parts
    rest, fractions = _FRACTION.subn(lambda match: f" {int(match[1] or 0) + int(match[2]) / int(match[3])} ", rest)
    words = frozenset(re.findall(r'[a-z]+|"', rest))
    if other := sorted(words & _OTHER_MEASURES):
        raise InputError(
            f"cannot be read with {quoted(other[0])}; write the outer diameter and the wall, "
            'as in "32 x 2.9" (mm) or "1.125 x 0.125 in"'
        )
    numbers = tuple(float(number) for number in re.findall(_NUMBER, rest))
    if numbers and numbers[0] >= 20 and re.search(r"\bin (?:hd)?pe", _plain(text)):  # "32 x 3 in PE" is made of PE
        words -= {"in"}
    is_in_inches = bool(fractions or words & _INCH_WORDS)
    if is_in_inches and "mm" in words:
        raise InputError('mixes mm and inches; write one of them, as in "32 x 2.9" or "1-1/4 in SDR 11"')
    if len(numbers) == 2 and not _DIAMETER_AND_WALL.search(" ".join(rest.split())):
        raise InputError('has a second number that may not be the wall; leave it out, or write as in "32 x 2.9"')
    return Marking(numbers, words, is_in_inches, "/" in rest, ratio, schedule, grade, pressure_class)


def _plain(text: str) -> str:
    """In lower case, with ¼ as 1/4, a decimal point, and one sign each for times and inches."""
    spaced = re.sub("([¼½¾⅛⅜⅝⅞])", r" \1 ", text.translate(_LOOK_ALIKES))
    plain = unicodedata.normalize("NFKC", spaced).translate(_LOOK_ALIKES).lower().replace("''", '"')
    plain = re.sub(r"(?<=[a-z])\.", " ", plain.replace("i.d.", "id ").replace("_", " "))  # "o.d.32" is not 0.32
    plain = re.sub(r"\bpe[ -](?=x|rt)", "pe", plain)
    return " ".join(re.sub(r"(?<=[0-9]),(?=[0-9])", ".", plain).split())
