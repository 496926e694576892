"""The function `reproduce`, which computes the figures and tables of the five publications."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from ghxlab.errors import InputError
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.catalogue import PUBLICATIONS, find_item, find_publication, items_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def reproduce(
    source: str | None = None, item: str | None = None, *, changes: Mapping[str, Any] | None = None
) -> "Figure | pd.DataFrame":
    """Compute a figure or table of one of the five publications, or list them all.

    Lines show what ghxlab computes, and markers show the values that the publication gives. The caption says what is
    assumed, why a result differs, and which dangers and warnings the analyses have found.

    Parameters
    ----------
    source : str, optional
        "Huber and Ochs", "Lundgård", "GHEtool course", "Gagné-Boisvert" or "Salzmann". The start of a name is enough,
        and letter case and accents do not matter. By default, the index lists all publications.
    item : str, optional
        The name of a figure or table, such as "figure 4.9" or "table 4-21". By default, the index is returned.
    changes : dict, optional
        New values for some of the item's parameters, which the index lists. A number is in SI units (°C for a
        temperature), and a text such as "0.2 mm" has its own unit. By default, the published case is computed.

    Returns
    -------
    matplotlib.figure.Figure or pandas.DataFrame
        The figure or the table. A table has its title and caption in `attrs`. Without `item`, the result is the
        index, with one row for each item and these columns:

        - source, item, title: which result of which publication it is.
        - status: "reproduced", "with assumed inputs", "differs" or "not possible".
        - lesson: the number of the lesson that explains it.
        - note: what is compared and what is assumed, why it differs, or which input is not published.
        - form: for a figure, from what its axes and curves are inferred.
        - parameters: the names that `changes` accepts, separated by commas.

    Examples
    --------
    >>> import ghxlab as gx
    >>> index = gx.reproduce("Lundgård").set_index("item")
    >>> index.loc["table 4.4", "status"]
    'reproduced'
    >>> figure = gx.reproduce("lundgard", "Figure 4.9")
    """
    publications = PUBLICATIONS if source is None else (find_publication(source),)
    if item is None:
        if changes:
            raise InputError("changes needs a figure or table to change. Give its name as the second argument.")
        return pd.DataFrame(
            {
                "source": publication.name,
                "item": each.name,
                "title": each.title,
                "status": each.status,
                "lesson": each.lesson,
                "note": each.note,
                "form": each.form,
                "parameters": ", ".join(parameter.name for parameter in each.parameters),
            }
            for publication in publications
            for each in items_of(publication)
        )
    if source is None:
        raise InputError('Give the publication too, as in reproduce("Lundgård", "figure 4.9").')
    if not isinstance(changes, Mapping | None):
        raise InputError('changes must be a dictionary, such as {"roughness": "0.2 mm"}.')

    from ghxlab.studies.reproduction import captions  # it loads matplotlib

    publication = publications[0]
    found = find_item(publication, item)
    if found.compute is None:
        raise InputError(f"ghxlab cannot reproduce {found.name} of {publication.name}. {found.note}")
    case = Case(found.parameters, changes or {})
    shown = found.compute(case)
    title = captions.heading(publication.name, found)
    if isinstance(shown, pd.DataFrame):
        table = captions.CaptionedTable(shown)
        table.attrs = {"title": title, "caption": captions.caption(found, case)}
        return table
    captions.add_caption(shown, title, captions.caption(found, case))
    return shown
