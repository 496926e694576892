"""This module finds the outdoor air temperature in a table, among those of rooms, pipes or the dew point."""

import re

from ghxlab.arrays import FloatArray
from ghxlab.errors import ColumnQuestion, InputError
from ghxlab.files.tables.headings import NO_LOAD, TEMPERATURE, TIME, Heading, plain_words
from ghxlab.files.tables.table import Table
from ghxlab.model.schema.unit_spelling import temperature_scale

_OUTDOOR_WORDS = (
    " outdoor| outside| ambient| external|aussen|außen|exterieur|buiten|exterior| ute| t2m | oat | t ?amb | t ?ext "
)
_AIR_WORDS = " air |dry ?bulb|luft|lucht| aire "
_INDOOR_WORDS = (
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
_HEIGHT_OF_THE_SENSOR = "(above|uber|over|near) (the )?(ground|surface|boden)|surface air"

# How surely a heading names the outdoor air.
NOT_WEATHER = 0  # it names something else
UNNAMED = 1  # it does not say what has this temperature
AIR = 2
OUTDOOR = 3
SITE = 4  # it is EnergyPlus's own variable for the weather

# In °C. Where the outdoor air never gets cooler than a room, it is nearly always warmer on average.
_COOLEST_ROOM = 15
_WARMEST_MEAN_OF_A_ROOM = 25


def may_be_a_room(heading: Heading, celsius: FloatArray) -> bool:
    """Tell whether the values look like a room temperature, and the heading does not say that they are outdoors."""
    is_like_a_room = celsius.min() >= _COOLEST_ROOM and celsius.mean() <= _WARMEST_MEAN_OF_A_ROOM
    return bool(is_like_a_room) and likelihood(heading) < OUTDOOR


def temperature_columns(table: Table) -> list[int]:
    """Return the columns of temperatures, and those of numbers without a unit."""

    def is_candidate(column: int) -> bool:
        heading = table.headings[column]
        fits = heading.role == TEMPERATURE or not heading.unit or temperature_scale(heading.unit)
        return bool(fits) and heading.role not in (TIME, NO_LOAD) and table.holds_numbers(column)

    return [column for column in table.columns() if is_candidate(column)]


def likeliest_first(table: Table) -> list[int]:
    """Return the columns of temperatures, with the one most likely to be the outdoor air first."""

    def rank(column: int) -> tuple[bool, int]:
        return temperature_scale(table.headings[column].unit) is not None, likelihood(table.headings[column])

    return sorted(temperature_columns(table), key=rank, reverse=True)


def outdoor_column(table: Table) -> int:
    """Return the column of the outdoor air temperature, or raise `ColumnQuestion` if it is not clear."""
    columns = temperature_columns(table)
    headings = table.headings
    named = [n for n in columns if headings[n].role == TEMPERATURE or likelihood(headings[n]) >= OUTDOOR] or columns
    # A unit tells "Dry-bulb (C)" from "Dry-bulb source".
    ranks = [(likelihood(headings[n]), temperature_scale(headings[n].unit) is not None) for n in named]
    best = [column for column, rank in zip(named, ranks, strict=True) if rank == max(ranks)]
    if not best:
        raise InputError("the table has no column of temperatures.")
    if max(ranks)[0] == NOT_WEATHER:
        raise ColumnQuestion(
            f"the table has no outdoor air temperature, only {table.labels(named)}. "
            "Open a weather file instead. If one of these really is the outdoor air, choose it with column."
        )
    if len(best) > 1:
        among = table.labels(best)
        raise ColumnQuestion(f"it is not clear which of {among} is the outdoor temperature. Choose one with column.")
    return best[0]


def likelihood(heading: Heading) -> int:
    """Return how surely the heading names the outdoor air, from NOT_WEATHER to SITE."""
    words = plain_words(heading.meaning)
    if " site outdoor air drybulb temperature " in words:
        return SITE
    if re.search(_NOT_THE_AIR, re.sub(_HEIGHT_OF_THE_SENSOR, "", words)):
        return NOT_WEATHER
    if re.search(_INDOOR_WORDS, words):
        return AIR if " outdoor air " in words else NOT_WEATHER
    return OUTDOOR if re.search(_OUTDOOR_WORDS, words) else AIR if re.search(_AIR_WORDS, words) else UNNAMED
