"""The sliders and lists of live figures."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import ipywidgets as widgets

from ghxlab.apps.widgets import markup
from ghxlab.model.schema.unit_spelling import pretty_unit


def slider(
    label: str, unit: str, value: float, limits: tuple[float, float], step: float, is_whole: bool = False
) -> Any:
    """Return a slider with its unit in the label. Its number can also be typed."""
    decimals = max(-int(Decimal(f"{number:.6g}").normalize().as_tuple().exponent) for number in (value, step, *limits))
    return (widgets.IntSlider if is_whole else widgets.FloatSlider)(
        value=value,
        min=limits[0],
        max=limits[1],
        step=step,
        description=with_unit(label, unit),
        readout_format="d" if is_whole else f".{max(decimals, 0)}f",
    )


def choice(label: str, options: Sequence[Any], index: int) -> Any:
    """Return a list to choose from. An option is a text, or a pair of a text and the value that it stands for."""
    return widgets.Dropdown(options=options, index=index, description=label)


def with_unit(label: str, unit: str) -> str:
    """Return a label followed by its unit in brackets, if it has one."""
    return f"{label} ({pretty_unit(unit)})" if unit else label


def with_help(control: Any, words: str) -> Any:
    """Return a control as a row of a panel, with a line of help below it."""
    help_line = [widgets.HTML(markup.help_line(words))] if words else []
    return widgets.VBox([control, *help_line]).add_class("gx-control")
