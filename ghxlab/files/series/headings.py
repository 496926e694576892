"""What a column holds, by its heading in English, German, French, Dutch, Spanish or Norwegian."""

import re
import unicodedata
from dataclasses import dataclass

HEATING, COOLING, LOAD, FLOW, TEMPERATURE, TIME = "heating", "cooling", "load", "flow", "temperature", "time"

# Words are compared without accents. These may stand anywhere in a word; a space marks a word's end or start.
_HEATING = (
    "heat|extract|heiz|warm|waerm|entzug|chauff|chaud|chaleur|onttrek|calefac|calor|extracc|varm|uttak"
    "|hot water| dhw | ecs | acs |tapwater"
)
_COOLING = (
    "cool|cold|chill|kuhl|kuehl|kalte|kaelte|froid|climatis|rafraich|koel|koude|refriger| frio |enfria|kjol|kjoel"
)
_REJECTED = "inject|reject|einspeis|eintrag|inyecc|abwarm|waste|to ground|to the ground"
_LOAD = (
    "load|power|demand|last |leistung|bedarf|charge|puissance|belasting|vermogen|carga|potencia|effekt|energ| net | q "
)
_FLOW = "flow|strom|durchfluss|debit|debiet|caudal"
_TIME = (
    " time|date|hour|zeit|datum|stunde|heure| temps |tijd| uur |fecha| hora|tiempo| tid| dato | index |unnamed"
    "| nr | no | step | t | h |minut|month|monat| mois |maand| mes |maned"
    "| day | tag | jour | dag | dia |year|jahr|annee|jaar| ano "
)
_NO_LOAD = r"elect|elektr| s?cop | eer |setpoint|degree"
_TEMPERATURE = "temperat| temp | dry ?bulb| t2m "
_PEAK = "peak|max|spitze|pointe|piek|pico|punta|topp|spiss"
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*(?:\([^()]*\))?)[)\]]")
_LAST_WORD_AS_UNIT = re.compile(
    r"(?i)(?:^|[ _,/-])((?:[kmg]?(?:w|wh|j|btuh?)|mmbtu|mbh|tons?)(?:[_ ]?th?)?(?:/\w+)?"
    r"|(?:kg|lb|l|m3)/\w+|gpm|(?:°|deg)[CF])$"
)
_REMARKS = {"hourly", "timestep", "monthly", "th", "thermal"}


@dataclass(frozen=True)
class Heading:
    text: str
    role: str | None
    unit: str
    is_peak: bool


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
    >>> heading_of("Kälteleistung in kW")
    Heading(text='Kälteleistung in kW', role='cooling', unit='kW', is_peak=False)
    """
    text = text[:200]
    words = plain_words(text)
    # Heat that is injected or rejected is cooling.
    is_rejected = re.search(_REJECTED, words)
    is_cooling = is_rejected or re.search(_COOLING, words)
    is_heating = re.search(_HEATING, words) and not is_rejected
    role = None
    if re.search(_TEMPERATURE, words) or re.search(r"°[CF]|^T ?[(\[]K", text + unit_below):
        role = TEMPERATURE
    elif re.search(_FLOW, words) and not re.search("heat flow|warmestrom", words):
        role = FLOW
    elif re.search(_NO_LOAD, words) or text.startswith("#"):
        role = None
    elif is_heating and is_cooling:
        role = LOAD
    elif is_heating or is_cooling:
        role = HEATING if is_heating else COOLING
    elif re.search(_LOAD, words):
        role = LOAD
    elif re.search(_TIME, words):
        role = TIME
    unit = _unit(text) or unit_below.strip("()[] ")
    return Heading(
        text, role, re.sub(r"(?<=W)[_ ]?th$|(?<=Wh)[_ ]?th$|(?<=W)t$", "", unit), bool(re.search(_PEAK, words))
    )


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
