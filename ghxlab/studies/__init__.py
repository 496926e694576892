"""The publications as inputs to the public interface: published values beside computed ones."""

from importlib import import_module
from types import ModuleType
from unicodedata import normalize

import pandas as pd

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.model.schema.fields import squeezed
from ghxlab.studies.rows import COLUMNS, published

__all__ = ["published", "validate"]

STUDIES = {
    "Huber and Ochs 2007": "huber_ochs.wehrli",
    "Lundgård 2022": "lundgard.oslo",
    "GHEtool course": "ghetool.course",
    "GHEtool 2.4.1": "ghetool.program",
    "Ahmadfard and Bernier 2019": "others.ahmadfard_bernier",
    "Gagné-Boisvert 2017, circulators": "gagne_boisvert.circulators",
    "Gagné-Boisvert 2017, borehole capacity": "gagne_boisvert.capacity",
    "Beier, Smith and Spitler 2011": "others.sandbox",
    "Gagné-Boisvert 2017, antifreeze": "gagne_boisvert.antifreeze",
    "Gagné-Boisvert 2017, one pipe or two": "gagne_boisvert.building_loops",
    "Salzmann 2017, pipes": "salzmann.pipes",
    "Salzmann 2017, measured": "salzmann.measured",
    "Salzmann 2017, Reininghaus": "salzmann.reininghaus",
}
# Its reference values come from running that program, and are printed nowhere.
UNPUBLISHED = ("GHEtool 2.4.1",)


def validate(study: str | None = None) -> pd.DataFrame:
    """Published against computed values, for all studies or those whose name starts with `study`.

    Only the statuses "pass", "differs" and "fail" mark an independent comparison.
    """
    chosen = [name for name in STUDIES if _plain(name).startswith(_plain(study or ""))]
    if not chosen:
        raise InputError(f"there is no study {quoted(study)}; {suggestion(str(study), STUDIES)}")
    rows = [
        {"study": name, **{column: getattr(row, column) for column in COLUMNS}}
        for name in chosen
        for row in _module(name).rows()
    ]
    return pd.DataFrame(rows)


def basis(study: str) -> str:
    """What a study compares with, and what it assumes, imposes or calibrates."""
    return " ".join(_module(study).BASIS.split())


def _module(study: str) -> ModuleType:
    return import_module(f"{__name__}.{STUDIES[study]}")


def _plain(name: str) -> str:
    return squeezed(normalize("NFKD", name).encode("ascii", "ignore").decode())
