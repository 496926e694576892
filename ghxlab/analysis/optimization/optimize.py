"""The plant that uses least electricity, or costs least, over what the user frees."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from ghxlab.analysis.optimization.choices import VALVE_STRATEGY, Choices, usual_flows
from ghxlab.analysis.optimization.outcome import Outcome
from ghxlab.analysis.optimization.search import Search
from ghxlab.analysis.optimization.trials import Judge, Prices, Trial
from ghxlab.analysis.results.progress import progress_bar
from ghxlab.errors import InputError, quoted, require
from ghxlab.model.plant.loads import AUTOMATIC, MIXED_INLET
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Count, Quantity
from ghxlab.size_limits import MAX_MIXED, MAX_YEARS


def optimize(
    plant: Plant,
    free: Mapping[str, Any] | None = None,
    *,
    frost_margin: float | str = 3.0,
    price_per_kwh: float | str | None = None,
    price_per_metre: float | str | None = None,
    lifetime: int | str = 20,
    discount_rate: float | str = 0.0,
    progress: bool | Callable[[float], object] = True,
) -> Optimum:
    """The least yearly electricity of heat pump and pumps; with both prices, the least life-cycle cost.

    `free` takes the keys of `replace`, and also "depth" and "valve_strategy". A tuple (low, high) is a range, and a
    list holds options. Without it, the flow is free. The optimum keeps the frost margin, `limits` and the pump's curve.
    `progress` may be a function of the share that is done; an exception that it raises ends the search.

    >>> import ghxlab as gx
    >>> plant = gx.example("oslo-year").replace({"simulation.years": 1})
    >>> optimize(plant, {"valve_strategy": ["balanced", "open"]}).choices
    {'valve_strategy': 'open'}
    """
    field = borefield_of(plant)
    choices = Choices.of(plant, usual_flows(plant) if free is None else free)
    margin = read_argument(Quantity(units.TEMPERATURE_DIFFERENCE, 0, 50), "frost_margin", frost_margin)
    prices = _prices(price_per_kwh, price_per_metre, lifetime, discount_rate)
    has_own_walls = VALVE_STRATEGY in choices.keys and np.count_nonzero(field.is_open) <= MAX_MIXED
    if has_own_walls and plant.simulation.ground_model == AUTOMATIC:
        # Even and uneven flows must be judged by one and the same model.
        plant = plant.replace({"simulation.ground_model": MIXED_INLET})

    # On matrices this small, threads only compete.
    with progress_bar(progress, 100, "%") as advance, threadpool_limits(1):
        judge = Judge(plant, margin, prices)
        search = Search(choices, judge, lambda share: advance(100 * share))
        outcome = Outcome(choices, judge, search, search.run())
        if not outcome.best.is_allowed:
            require(False, "{words}", words=_why_none(outcome.best, choices, margin))
        return outcome.optimum(_assumptions(plant, margin, prices))


def _prices(per_kwh: Any, per_metre: Any, lifetime: Any, discount_rate: Any) -> Prices | None:
    years = read_argument(Count(1, MAX_YEARS), "lifetime", lifetime)
    rate = read_argument(Quantity(units.SHARE, -0.1, 0.5), "discount_rate", discount_rate)
    if per_kwh is None and per_metre is None:
        return None
    if per_kwh is None or per_metre is None:
        raise InputError("a life-cycle cost needs both price_per_kwh and price_per_metre")
    return Prices(
        read_argument(Quantity(units.NUMBER, 1e-6, 1e9), "price_per_kwh", per_kwh),
        read_argument(Quantity(units.NUMBER, 0, 1e12), "price_per_metre", per_metre),
        years,
        rate,
    )


def _why_none(nearest: Trial, choices: Choices, frost_margin: float) -> str:
    if nearest.error:
        return f"no plant among these choices is possible: {nearest.error}"
    shown = {key: quoted(value) for key, value in nearest.values.items()}
    shown |= {span.key: span.describe(nearest.values[span.key]) for span in choices.circuit_ranges}
    values = ", ".join(f"{key} = {value}" for key, value in shown.items())
    broken = (
        f"{name}, by {-nearest.margins[name]:.2g} K" if name.endswith(("margin", "temperature")) else name
        for name in nearest.broken
    )
    return (
        f"no plant among these choices keeps the constraints. The nearest, with {values}, breaks: {'; '.join(broken)}. "
        f"Free more or widen a range; the frost margin asked for is {frost_margin:g} K"
    )


def _assumptions(plant: Plant, frost_margin: float, prices: Prices | None) -> list[str]:
    lines = [f"The coldest fluid stays {frost_margin:g} K above its freezing point."]
    if prices:
        lines.append(
            f"The cost is {prices.per_metre:g} for each metre drilled, and {prices.per_kwh:g} for each kWh of "
            f"{prices.lifetime} years, discounted at {100 * prices.discount_rate:g} %. Nothing else has a price."
        )
        if prices.lifetime != plant.simulation.years:
            lines.append(f"Each of them takes the mean of {plant.simulation.years} simulated years.")
    return lines
