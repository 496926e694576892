"""The description of one figure or table of a publication, and of how ghxlab reproduces it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.parameters import Parameter

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REPRODUCED = "reproduced"  # all inputs are published, and every published value is met
ASSUMED = "with assumed inputs"  # every published value is met, but an input is assumed, imposed or calibrated
DIFFERS = "differs"  # a published value or statement is not met
NOT_POSSIBLE = "not possible"  # an input is not published, and no assumption can take its place
STATUSES = (REPRODUCED, ASSUMED, DIFFERS, NOT_POSSIBLE)


@dataclass(frozen=True, kw_only=True)
class Item:
    """One figure, table or open question of a publication."""

    name: str  # as the publication numbers it, in English and in lower case: "figure 4.9", "table 4-21"
    title: str  # what it shows, in ghxlab's own words
    status: str  # one of STATUSES; a test holds it to the key numbers of the published case
    note: str  # what is compared, and what is assumed, why it differs, or which input is missing
    lesson: int  # the number of the lesson that explains it
    compute: "Callable[[Case], Figure | pd.DataFrame] | None"  # None only if the status is NOT_POSSIBLE
    parameters: tuple[Parameter, ...] = ()
    form: str = ""  # for a figure: from what its axes and curves are inferred, since only its text was at hand
    aliases: tuple[str, ...] = ()  # other names under which `reproduce` finds it
