"""The function `explore`. The widgets and plots are imported only when it is called, since they are slow to load."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant

if TYPE_CHECKING:
    from ghxlab.apps.exploring.explorer import Explorer


def explore(
    analysis: Callable[[Any], Any],
    model: Plant | District,
    values: Mapping[str, Any],
    *,
    show: str | Sequence[str] | Callable[..., Any] | None = None,
    units: str = "SI",
) -> "Explorer":
    """Return sliders and lists for some keys of a model, with a plot and findings that follow them.

    The widget works in JupyterLab and in Voilà. While a slider moves, only its latest position is computed. An
    impossible input is shown as a message. A saved notebook keeps a still picture of the start.

    Parameters
    ----------
    analysis : callable
        An analysis such as `design` or `simulate`, or your own function that takes a model and returns a Dataset, a
        dictionary or a number.
    model : Plant or District
        The model to start from. It is not changed.
    values : dict
        The range or the options of each key, with the keys of `replace`. A tuple `(minimum, maximum)` or
        `(minimum, maximum, step)` gives a slider, and a list gives options to choose from. A number is in SI units
        (°C for a temperature). If the minimum is a text such as "0.3 l/s", the slider has that unit, and the
        other numbers need their unit too. Each input starts
        at the model's value, or as near to it as it can. If the model has none, a slider starts in the middle and a
        list with its first option.
    show : str, list of str or callable, optional
        Up to four variables to plot. A variable with a single value is plotted against the first slider, or else
        against the first list. A grey line keeps the start, for comparison. You can also give a function
        `show(result)` that returns a figure or a table, or `show(result, ax)` that draws on the axes. By default, the
        plot is that of `plot`.
    units : {"SI", "US"}, default "SI"
        The units of the results, and of sliders whose range is given as plain numbers.

    Returns
    -------
    ipywidgets.Widget
        A notebook shows it if it is the last expression of a cell. It has these attributes:

        - result: the Dataset for the present inputs, or None if they are impossible.
        - model: the plant or district with the present inputs, or None if they contradict each other.
        - controls: the slider or list of each key. Set its `value` to move it from code.

    Examples
    --------
    >>> import ghxlab as gx
    >>> flows = {"operation.mass_flow": ("1000 kg/h", "3000 kg/h")}
    >>> widget = gx.explore(gx.design, gx.example("wehrli"), flows, show="pressure_drop")
    >>> widget.controls["operation.mass_flow"].value = 1500
    >>> round(widget.result.pressure_drop.item() / 1000, 1)  # kPa
    19.4
    """
    from ghxlab.apps.exploring.explorer import Explorer

    return Explorer(analysis, model, values, show, units)
