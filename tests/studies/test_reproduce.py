"""`reproduce`: its index, the names that it accepts, and its captions."""

import pandas as pd
import pytest
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.plots.style import png
from ghxlab.studies.reproduction.catalogue import find_item, find_publication


def numbered(kind, prefix, *spans):
    """("figure", "4.", (1, 2), (5, 5)) gives figures 4.1, 4.2 and 4.5."""
    return [f"{kind} {prefix}{number}" for first, last in spans for number in range(first, last + 1)]


# The figures and tables in which the publications give results.
RESULTS = {
    "Huber": ["table 3-1", *numbered("table", "4-", (1, 3)), "the sheet", "five fluids", "equation 3-18"],
    "Lundgård": [
        *numbered("figure", "4.", (1, 13)),
        *numbered("table", "4.", (1, 5)),
        "minor losses",
        "installed pump",
    ],
    "GHEtool": [*numbered("figure", "", (1, 8)), *numbered("question", "", (1, 3))],
    "Gagné": [
        *("figure 2.1", "table 4.1", "table 4.2", "table 5.2", "section 7.6", "section 7.7.1"),
        *numbered("figure", "4.", (1, 6)),
        *numbered("figure", "5.", (2, 5)),
        *numbered("figure", "6.", (2, 6)),
        *numbered("figure", "7.", (2, 3), (6, 6), (8, 8), (10, 16)),
        *numbered("table", "6.", (2, 5)),
        *numbered("table", "7.", (3, 6)),
    ],
    "Salzmann": [
        *numbered("figure", "4-", (5, 8), (10, 13), (15, 16), (18, 20), (23, 34), (37, 38), (40, 56)),
        *numbered("figure", "A-", (1, 13)),
        *numbered("table", "4-", (6, 8), (12, 14), (19, 19), (21, 27)),
    ],
}


@pytest.mark.parametrize("source", RESULTS)
def test_the_index_has_every_result_of_a_publication_once(source):
    index = gx.reproduce(source)
    assert list(index.columns[:5]) == ["source", "item", "title", "status", "lesson"]
    assert set(RESULTS[source]) - set(index["item"]) == set()
    assert [find_item(find_publication(source), name).name for name in index["item"]] == list(index["item"])
    assert index["item"].is_unique


@pytest.mark.parametrize(
    ("source", "item", "expected"),
    [
        ("LUNDGARD", "Fig. 4.9", "figure 4.9"),
        ("Lundgård (2022)", "figure 4.10", "figure 4.10"),
        ("Huber & Ochs", "Tabelle 4.1", "table 4-1"),
        ("ochs", "table 4–2", "table 4-2"),
        ("Gagne Boisvert", "Tableau 4.2", "table 4.2"),
        ("Boisvert", "figure 6.3b", "figure 6.3"),
        ("salzmann 2017", "Abbildung a-6", "figure A-6"),
        ("GHEtool", "graph 5", "figure 5"),
    ],
)
def test_a_name_may_be_written_in_any_usual_way(source, item, expected):
    assert find_item(find_publication(source), item).name == expected


@pytest.mark.parametrize(
    ("arguments", "changes", "message"),
    [
        (("Smith",), None, "no publication"),
        (("G",), None, "could be GHEtool course or Gagné"),
        (("Lundgård", "figure 49"), None, "has no"),
        ((None, "figure 4.9"), None, "Give the publication"),
        (("Lundgård",), {"flow": 1}, "needs a figure or table"),
        (("Lundgård", "figure 4.9"), {"roughnes": 0}, 'did you mean "roughness"'),
        (("Lundgård", "figure 4.9"), {"roughness": 0.2}, "a plain number is in m"),
        (("Lundgård", "figure 4.9"), {"fluid": "tea"}, "fluid"),
    ],
)
def test_a_wrong_name_or_value_is_an_error_that_says_so(arguments, changes, message):
    with pytest.raises(gx.InputError, match=message):
        gx.reproduce(*arguments, changes=changes)


def test_a_figure_says_what_was_changed_and_warns_within_its_own_edges():
    figure = gx.reproduce("Lundgård", "figure 4.2", changes={"roughness": "0.3 mm"})
    assert isinstance(figure, Figure)
    png(figure)
    caption = " ".join(figure.texts[-1].get_text().split())
    assert "not the published case (pipe roughness: 0.3 mm)" in caption
    assert "Danger:" in caption
    for text in (*figure.texts, *figure.legends):
        box = text.get_window_extent()
        assert figure.bbox.contains(box.x0, box.y0)
        assert figure.bbox.contains(box.x1, box.y1)
    assert not figure.legends[0].get_window_extent().overlaps(figure.texts[-1].get_window_extent())


def test_a_table_is_a_data_frame_with_a_caption():
    table = gx.reproduce("Lundgård", "table 4.4")
    assert isinstance(table, pd.DataFrame)
    assert "Status: reproduced" in table._repr_html_()
    assert "<td>185.5</td>" in table._repr_html_()  # kPa, published for -3 °C


def test_an_item_that_needs_measurements_says_how_to_get_them(monkeypatch, tmp_path):
    monkeypatch.setenv("GHXLAB_DATA", str(tmp_path))
    with pytest.raises(gx.InputError, match="ghxlab download"):
        gx.reproduce("Salzmann", "figure 4-11")
