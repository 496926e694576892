"""The five publications, and the search for one of their figures or tables by its name."""

import re
from functools import cache
from importlib import import_module
from typing import NamedTuple
from unicodedata import normalize

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.model.schema.fields import normalized_name
from ghxlab.studies.reproduction.item import Item


class Publication(NamedTuple):
    """One publication, with the modules that reproduce its results."""

    name: str  # authors and year
    subject: str  # what it is about, as the end of a sentence
    modules: tuple[str, ...]  # below `ghxlab.studies`; each has a tuple `ITEMS`
    first_item: str  # the one with which its dashboard opens; it is quick, and needs no downloaded file


PUBLICATIONS = (
    Publication(
        "Huber and Ochs 2007",
        "the hydraulic design of a ground loop, checked against measurements",
        ("huber_ochs.items",),
        "measured and computed",
    ),
    Publication(
        "Lundgård 2022", "balancing a field of 18 unequal boreholes in Oslo", ("lundgard.items",), "figure 4.1"
    ),
    Publication(
        "GHEtool course", "the pressure drop and the pump's energy through the year", ("ghetool.items",), "figure 1"
    ),
    Publication(
        "Gagné-Boisvert 2017",
        "circulators, the thermal capacity of boreholes, antifreeze, and one-pipe and two-pipe loops",
        (
            "gagne_boisvert.circulator_items",
            "gagne_boisvert.capacity_items",
            "gagne_boisvert.antifreeze_items",
            "gagne_boisvert.building_loop_items",
        ),
        "figure 6.3",
    ),
    Publication(
        "Salzmann 2017",
        "models of district heating pipes, from a single pipe to a whole network",
        ("salzmann.pipe_items", "salzmann.measured_items", "salzmann.reininghaus_items"),
        "figure 4-6",
    ),
)
# The publications are in English, French and German.
_OTHER_WORDS = {"figure": r"fig|abbildung|abb", "table": r"tab|tabelle|tableau"}


@cache
def items_of(publication: Publication) -> tuple[Item, ...]:
    """Return the figures, tables and open questions of a publication."""
    return tuple(item for module in publication.modules for item in import_module(f"ghxlab.studies.{module}").ITEMS)


def find_publication(name: str) -> Publication:
    """Return the publication whose name starts with this text, or has it as a word. Case and accents do not matter."""
    wanted = simplified(str(name).replace("&", " and "))
    matches = [
        each
        for each in PUBLICATIONS
        if wanted
        and (
            simplified(each.name).startswith(wanted)
            or wanted in (simplified(word) for word in re.split(r"[ -]", each.name))
            or wanted == simplified(each.name.replace(" and ", " ")).rstrip("0123456789")
        )
    ]
    if len(matches) > 1:
        raise InputError(
            f"{quoted(name)} could be {' or '.join(each.name for each in matches)}. Give the author's name."
        )
    if not matches:
        hint = suggestion(str(name), (each.name for each in PUBLICATIONS))
        raise InputError(f"There is no publication {quoted(name)}; {hint}")
    return matches[0]


def find_item(publication: Publication, name: str) -> Item:
    """Return the item of this name. The name of one panel, such as "figure 6.3b", gives the whole figure."""
    by_name = {_item_key(each): item for item in items_of(publication) for each in (item.name, *item.aliases)}
    key = _item_key(str(name))
    item = by_name.get(key) or by_name.get(re.sub(r"(?<=\d)[a-d]$", "", key))
    if item is None:
        raise InputError(
            f"ghxlab has no {quoted(name)} of {publication.name}. "
            f'The call reproduce("{publication.name}") lists the figures and tables that it has.'
        )
    return item


def simplified(name: str) -> str:
    """Return a name in lower case, without accents, spaces and punctuation."""
    without_dashes = re.sub(r"[\u2010-\u2015\u2212]", "-", name)
    return normalized_name(normalize("NFKD", without_dashes).encode("ascii", "ignore").decode())


def _item_key(name: str) -> str:
    for word, others in _OTHER_WORDS.items():
        name = re.sub(rf"^\s*(?:{others})(?![a-z])", word, name, flags=re.IGNORECASE)
    return simplified(name)
