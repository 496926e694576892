"""What a column holds, by its heading in English, German, French, Dutch, Spanish or Norwegian."""

import re
import unicodedata
from dataclasses import dataclass

HEATING, COOLING, LOAD, FLOW, TEMPERATURE, TIME = "heating", "cooling", "load", "flow", "temperature", "time"
DURATION = "duration"  # of a month's peak
NO_LOAD = "no load"  # electricity, a COP, or something else that is known not to be a heating or cooling load

# Words are compared without accents. These may stand anywhere in a word; a space marks a word's end or start.
_HEATING = (
    "heat|extract|heiz|warm|waerm|entzug|chauff|chaud|chaleur|onttrek|calefac|calor|extracc|varm|uttak"
    "|hot water| dhw | shw | swh | sww | tww | bww | ecs | acs |tapwater|tappevann"
)
_COOLING = (
    "cool|cold|chill|kuhl|kuehl|kalte|kaelte|froid|climatis|rafraich|koel|koude|refriger| frio |enfria|kjol|kjoel"
    "|klimatis|air condition"
)
_SOURCE = (
    "(?:the |der |dem |den |die |das |du |le |la |de |het |el )?(?:ground|soil|bore|erd|sonde|sol |bodem|suelo|terreno)"
)
_REJECTED = (
    f"inject|reject|rejet|rechaz|einspeis|eintrag|inyecc|abwa?e?rm|waste|(?: to| into| ins| vers| naar) {_SOURCE}"
)
_EXTRACTED = f"(?: from| aus| uit| depuis) {_SOURCE}"
_LOAD = (
    "load|power|demand|last |leistung|bedarf|charge|puissance|belasting|vermogen|carga|potencia|effekt|energ| net | q "
)
_FLOW = "flow|strom|durchfluss|debit|debiet|caudal"
_TIME = (
    " time|date|hour|zeit|datum|stunde|heure| temps |tijd| uur |fecha| hora|tiempo| tid| dato | index |unnamed"
    "| nr | no | step | t | h |minut|month|monat| mois |maand| mes |maned"
    "| day | tag | jour | dag | dia |year|jahr|annee|jaar| ano "
)
_ELECTRICITY = "(?: elect|electri|elektr)(?![a-z]* ?(?:room|raum|ruimte|rom ))"
_NO_LOAD = f"{_ELECTRICITY}| s?cop | eer |setpoint|degree"
_HEAT_FLOW = "heat flow|(?:warme|waerme|kalte|kaelte|energie|enthalpie)strom"
# Beside one of these words, "heat" may as well be heat that the loop has to take up, so the reader asks.
_EITHER_WAY = (
    " gains? |gewinn|heat transfer|dump|dissip|disip|remov|excess|excedent|exces|surplus|recover|recuper|ruckgewinn"
    "|abfuhr|abgef|uberschuss|ueberschuss|overskudd|spillvarm|restwarm|afvoer|afval|evacu|fatale|residual| sink"
    "|condens|kondens|verfluss|solar|solair| zonne|solvarm|regenera|recharg|stor(?:ed|age)|speicher|internal|interne"
    "|server|data cent|rechenzentr"
)
_DURATION = "duration|dauer|duree|duur|duracion|varighet"
_LENGTH_OF_TIME = " length |lange| hours | hrs |stunden| heures | uren | horas | timer | time |zeit"
# The Buildings library of Modelica shortens its words, and calls a heat rate a flow.
_MODELICA_HEAT_RATE = re.compile(r"(?:^|\.)Q(Hea|Coo)?\w*_flow\b")
_TEMPERATURE = "temperat| temp | dry ?bulb| t2m |^ t ?(?:out|amb|ext|air) $"
_PEAK = "peak|max|spitze|pointe|piek|pico|punta|topp|spiss"
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*(?:\([^()]*\))?)[)\]]")
_LAST_WORD_AS_UNIT = re.compile(
    r"(?i)(?:^|[ _,/-])((?:[kmg]?(?:w|wh|j|btuh?)|mmbtu|mbh|tons?)(?:[_ ]?th?)?(?:/\w+)?"
    r"|(?:kg|lb|l|m3)/\w+|gpm|(?:°|deg)[CF])$"
)
_POWER_OR_ENERGY = re.compile(r"(?i)[kmg]?(?:wh?|j|btuh?)(?:/(?:hr?|s))?|mmbtu(?:/hr?)?|mbh|tons?")
_TEMPERATURE_UNIT = re.compile(r"(?i)(?:°|deg|grad)? ?[CF]")
_REMARKS = {"hourly", "timestep", "monthly", "th", "thermal"}


@dataclass(frozen=True)
class Heading:
    text: str
    role: str | None
    unit: str
    is_peak: bool = False
    serves: str | None = None  # heating or cooling, where a duration or a column of electricity names one
    meaning: str = ""  # the part of the text that names the quantity, or what a program's short name stands for
    group: str = ""  # columns of one group are parts of one load, such as its zones, and are added
    interval: str = ""  # in a file that reports some columns more often than others


def plain_words(text: str) -> str:
    """In lower case without accents, each word between spaces.

    >>> plain_words("PeakKühlung_2")
    ' peak kuhlung 2 '
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower().replace("ø", "o")
    letters = "".join(each for each in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(each))
    return " " + " ".join(re.findall(r"[^\W_]+", letters)) + " "


def heading_of(text: str, unit_below: str = "") -> Heading:
    """
    >>> heading = heading_of("Kälteleistung in kW")
    >>> heading.role, heading.unit
    ('cooling', 'kW')
    """
    text = text[:200]
    words = plain_words(_MODELICA_HEAT_RATE.sub(_in_full, text))
    unit = _unit(text) or unit_below.strip("()[] ")
    unit = re.sub(r"(?<=W)[_ ]?th$|(?<=Wh)[_ ]?th$|(?<=W)t$", "", unit)
    is_peak, load = bool(re.search(_PEAK, words)), _load_named(words)
    role: str | None
    if _POWER_OR_ENERGY.fullmatch(unit):
        # The unit outweighs the words: "Low temperature heating (kW)" is a load, and "Strom (kW)" is no flow.
        is_electricity = re.search("strom", words) and not re.search(_HEAT_FLOW, words)
        if is_electricity or re.search(_ELECTRICITY, words):
            role = NO_LOAD
        else:
            role = load or (LOAD if re.search(_LOAD, words) else None)
    elif re.search(_TEMPERATURE, words) or _is_in_degrees(text + unit_below, unit):
        role = TEMPERATURE
    elif re.search(_FLOW, words) and not re.search(_HEAT_FLOW, words):
        role = FLOW
    elif re.search(_NO_LOAD, words):
        role = NO_LOAD
    elif re.search(_DURATION, words) or (is_peak and (unit in ("h", "min") or re.search(_LENGTH_OF_TIME, words))):
        role = DURATION
    elif load or re.search(_LOAD, words):
        role = load or LOAD
    else:
        role = TIME if re.search(_TIME, words) else None
    serves = load if load != LOAD else None
    return Heading(text, None if text.startswith("#") else role, unit, is_peak, serves, meaning=text)


def _in_full(heat_rate: re.Match[str]) -> str:
    return {"Hea": " heating ", "Coo": " cooling "}.get(heat_rate[1], " load ")


def names_a_direction(heading: Heading) -> bool:
    """Whether it says "injection" or the like, of which a negative amount is the opposite."""
    return bool(re.search(_REJECTED, plain_words(heading.meaning)))


def _load_named(words: str) -> str | None:
    """Heating, cooling, or a load that could be either. Heat that is injected or rejected is cooling."""
    if re.search(_REJECTED, words):
        return COOLING
    is_heating, is_cooling = re.search(_HEATING, words), re.search(_COOLING, words)
    if is_heating and (is_cooling or (re.search(_EITHER_WAY, words) and not re.search(_EXTRACTED, words))):
        return LOAD
    return HEATING if is_heating else COOLING if is_cooling else None


def _is_in_degrees(text: str, unit: str) -> bool:
    return bool(re.search(r"°[CF]|^T ?[(\[]K", text) or _TEMPERATURE_UNIT.fullmatch(unit))


def _unit(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)
    inside = [re.sub(r"^(?:.*[,;] *)?(?:in )?", "", each.strip()) for each in _BRACKETS.findall(text)]
    inside = [each for each in inside if each.lower() not in _REMARKS]
    for each in inside:
        if _LAST_WORD_AS_UNIT.search(each):
            return each
    if found := _LAST_WORD_AS_UNIT.search(text):
        # A factor before the unit makes it an unknown one.
        factor = re.search(r"(?<![\d.])10{3,}[ _]?$", text[: found.start(1)])
        return (factor[0] if factor else "") + found[1]
    return inside[-1] if inside else ""
