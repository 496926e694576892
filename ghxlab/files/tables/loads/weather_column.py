"""Which column of a table is the outdoor air temperature. That of a room, a pipe or the dew point is not."""

import re

from ghxlab.arrays import FloatArray
from ghxlab.errors import ColumnQuestion, InputError
from ghxlab.files.tables.headings import NO_LOAD, TEMPERATURE, TIME, Heading, plain_words
from ghxlab.files.tables.table import Table
from ghxlab.model.schema.unit_spelling import temperature_scale

_OUTDOOR = (
    " outdoor| outside| ambient| external|aussen|außen|exterieur|buiten|exterior| ute| t2m | oat | t ?amb | t ?ext "
)
_AIR = " air |dry ?bulb|luft|lucht| aire "
_INDOOR = (
    " zone|room|indoor|inside|interior|interieur|internal| space|office|operative|raum|innen|zimmer|binnen|kamer"
    "| rom |romtemp| inne|living|kitchen|wohn| buro|basement|cellar|keller| cave |kelder|kjeller|sotano|attic"
    "|dachboden|comble|zolder| loft|garage|plenum|interno| int |piece|salon|chambre|habitacion| sala "
)
_NOT_THE_AIR = (
    " dew|wet ?bulb|taupunkt|feucht|rosee|dauw|rocio|dugg| sky|radiant|surface| wall|ground|soil|boden|erdreich|water"
    "|wasser|fluid|brine| sole |supply|return|vorlauf|rucklauf|zuluft|abluft|inlet|outlet| node|set ?point| soll"
    "|mixed|exhaust|module| cell |apparent|feels|soletemp|sonde| sol |jord|bodem|suelo|terreno|bore| eau | agua |vann"
    "|impulsion|retorno|depart|retour|aanvoer| tur|flow|tank|speicher|buffer|puffer|collector|kollektor| ewt | lwt "
)
_HEIGHT = "(above|uber|over|near) (the )?(ground|surface|boden)|surface air"
NOT_WEATHER, UNNAMED, AIR, OUTDOOR, SITE = range(5)
# In °C. Where the outdoor air never gets cooler than a room, it is nearly always warmer on average.
_COOLEST_ROOM, _WARMEST_MEAN_OF_A_ROOM = 15, 25


def may_be_a_room(heading: Heading, celsius: FloatArray) -> bool:
    is_like_a_room = celsius.min() >= _COOLEST_ROOM and celsius.mean() <= _WARMEST_MEAN_OF_A_ROOM
    return bool(is_like_a_room) and likelihood(heading) < OUTDOOR


def temperature_columns(table: Table) -> list[int]:
    """The columns of temperatures, and those of numbers without a unit."""

    def is_candidate(column: int) -> bool:
        heading = table.headings[column]
        fits = heading.role == TEMPERATURE or not heading.unit or temperature_scale(heading.unit)
        return bool(fits) and heading.role not in (TIME, NO_LOAD) and table.holds_numbers(column)

    return [column for column in range(len(table.headings)) if is_candidate(column)]


def likeliest_first(table: Table) -> list[int]:
    def rank(column: int) -> tuple[bool, int]:
        return temperature_scale(table.headings[column].unit) is not None, likelihood(table.headings[column])

    return sorted(temperature_columns(table), key=rank, reverse=True)


def outdoor_column(table: Table) -> int:
    columns = temperature_columns(table)
    headings = table.headings
    named = [n for n in columns if headings[n].role == TEMPERATURE or likelihood(headings[n]) >= OUTDOOR] or columns
    # A unit tells "Dry-bulb (C)" from "Dry-bulb source".
    ranks = [(likelihood(headings[n]), temperature_scale(headings[n].unit) is not None) for n in named]
    best = [column for column, rank in zip(named, ranks, strict=True) if rank == max(ranks)]
    if not best:
        raise InputError("has no column of temperatures")
    if max(ranks)[0] == NOT_WEATHER:
        raise ColumnQuestion(
            f"has no outdoor air temperature, only {table.labels(named)}; "
            "open a weather file instead, or choose one with column if it is the outdoor air after all"
        )
    if len(best) > 1:
        among = table.labels(best)
        raise ColumnQuestion(f"it is not clear which of {among} is the outdoor temperature; choose one with column")
    return best[0]


def likelihood(heading: Heading) -> int:
    """How surely the heading names the outdoor air, from NOT_WEATHER to SITE."""
    words = plain_words(heading.meaning)
    if " site outdoor air drybulb temperature " in words:
        return SITE
    if re.search(_NOT_THE_AIR, re.sub(_HEIGHT, "", words)):
        return NOT_WEATHER
    if re.search(_INDOOR, words):
        return AIR if " outdoor air " in words else NOT_WEATHER
    return OUTDOOR if re.search(_OUTDOOR, words) else AIR if re.search(_AIR, words) else UNNAMED
