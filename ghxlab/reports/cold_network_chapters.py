"""The chapters of a cold network's report: its consumers, temperatures, sources of heat, electricity and quantities."""

import numpy as np
import xarray as xr

from ghxlab.analysis.review.cold_network_review import ColdNetworkReview
from ghxlab.analysis.review.cold_network_years import Energies, energies, has_whole_years
from ghxlab.analysis.review.plant_review import QUANTITIES, SIMULATION, SIZING, mean_depth
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.plant.loads import MEAN_FLUID
from ghxlab.model.plant.plant import borefield_of
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.model.schema.units import (
    ENERGY,
    HEAT,
    HEAT_FLOW,
    LENGTH,
    MASS_FLOW,
    PRESSURE,
    TEMPERATURE,
    TEMPERATURE_DIFFERENCE,
)
from ghxlab.plots import cold_network as figures
from ghxlab.plots.plant_review import page_figure
from ghxlab.reports import blocks
from ghxlab.reports.blocks import IN_PART, Chapter, Value, Writer
from ghxlab.reports.cold_network_summary import depth_sentences, period_of
from ghxlab.reports.drawings import drawings_chapter
from ghxlab.reports.network_parts import PIPES, pipes_chapter
from ghxlab.reports.quantity_chapters import district_quantities_chapter
from ghxlab.reports.thermal_chapters import TEMPERATURES, margins_table

_CONSUMERS, _HEAT, _ELECTRICITY = "Heat pumps", "Sources of the heat", "Circulators and electricity"
_YEARS_LISTED = (1, 2, 3, 5, 10, 15, 20, 25, 30, 40, 50, 75)  # and the last one


def cold_network_chapters(review: ColdNetworkReview, write: Writer) -> list[Chapter]:
    """Return the chapters from the plan to the quantities."""
    district, simulation = review.district, review.simulation
    if simulation is None:
        titles = (_CONSUMERS, TEMPERATURES, _HEAT, _ELECTRICITY, PIPES)
        computed = [write.left_out(each, f"the {each.lower()}", review.missing[SIMULATION]) for each in titles]
    else:
        months = energies(simulation, district, by_month=True)
        computed = [
            _consumers(simulation, write),
            _temperatures(review, simulation, write),
            _heat(review, simulation, months, write),
            _electricity(simulation, months, write),
            pipes_chapter(district, simulation, write, counts_gain=simulation["heat_lost"].item() < 0),
        ]
    quantities = district_quantities_chapter(
        review.piping, review.missing.get(QUANTITIES, ""), write, review.borefield_quantities
    )
    return [drawings_chapter(district, simulation, "", write), *computed, quantities]


def _peaks(powers: xr.DataArray) -> tuple[FloatArray, FloatArray]:
    """Return the highest positive value and the size of the most negative one, over time."""
    return floats(np.maximum(powers.values.max(axis=0), 0)), floats(0.0 - np.minimum(powers.values.min(axis=0), 0))


def _consumers(simulation: xr.Dataset, write: Writer) -> Chapter:
    extraction, injection = _peaks(simulation["consumer_load"])
    inlets, has_flow = simulation["supply_temperature"].values, simulation["consumer_flow"].values > 0
    columns = {
        "consumer": simulation["consumer"].values.tolist(),
        "node": simulation["consumer_node"].values.tolist(),
        **write.column("net heat taken", simulation["consumer_heat"], HEAT),
        **write.column("peak heat taken", extraction, HEAT_FLOW),
        **write.column("peak heat given", injection, HEAT_FLOW),
        **write.column("minimum inlet", np.fmin.reduce(inlets, where=has_flow, initial=np.nan), TEMPERATURE),
        **write.column("maximum inlet", np.fmax.reduce(inlets, where=has_flow, initial=np.nan), TEMPERATURE),
    }
    if simulation["heat_unmet"] > 0:
        columns |= write.column("unmet demand", simulation["consumer_unmet"], HEAT)
    introduction = write.paragraph(
        "A heat pump takes heat from the fluid while it heats, and gives heat to it while it cools. The table is about "
        "this heat, and not about the loads of the buildings.",
        f"Its energies are totals of {period_of(simulation, write)}.",
        "The inlet temperatures count only while the heat pump runs.",
    )
    names = ("heating_energy", "cooling_energy", "backup_heating_energy", "backup_cooling_energy")
    return Chapter(
        _CONSUMERS, introduction + blocks.table(columns, css_class="wide") + _yearly(simulation, write, *names)
    )


def _yearly(simulation: xr.Dataset, write: Writer, *names: str) -> str:
    """Return a table of values for a mean year, or nothing if the simulation does not cover whole years."""
    return (
        blocks.value_table(write.variables(simulation, *names), "In a mean year") if has_whole_years(simulation) else ""
    )


def _temperatures(review: ColdNetworkReview, simulation: xr.Dataset, write: Writer) -> Chapter:
    kinds = {each.limits.applies_to for each in review.temperatures}
    introduction = write.paragraph(
        f"The network is simulated for {period_of(simulation, write)}.",
        "The mean fluid temperature is the mean of a borefield's inlet and outlet." * (MEAN_FLUID in kinds),
        "A limit of the heat pump inlet holds for every heat pump of the network." * bool(kinds - {MEAN_FLUID}),
        "The lower limit applies while heat is extracted, and the upper limit while heat is injected."
        if any(each.margins for each in review.temperatures)
        else "No temperature limit applies.",
    )
    drawn, (ax,) = page_figure(3.4)
    figures.draw_temperatures(ax, simulation, review.temperatures, write.units)
    figure = blocks.figure(drawn, "The range of the temperature while the fluid flows.")
    rows = [(each.source, margin) for each in review.temperatures for margin in each.margins]
    body = introduction + figure + (margins_table("borefield", rows, write) if rows else "")
    if "frost_margin" in simulation and np.isfinite(margin := simulation["frost_margin"].item()):
        body += write.paragraph(
            f"The coldest fluid anywhere in the network {'stays' if margin >= 0 else 'falls'} "
            f"{write.amount(abs(margin), TEMPERATURE_DIFFERENCE)} {'above' if margin >= 0 else 'below'} "
            "its freezing point."
        )
    if SIZING in review.missing:
        return Chapter(
            TEMPERATURES, body + write.missing("the required depth", review.missing[SIZING]), IN_PART, figure
        )
    return Chapter(TEMPERATURES, body + write.paragraph(depth_sentences(review, write)), main_figure=figure)


def _heat(review: ColdNetworkReview, simulation: xr.Dataset, months: Energies, write: Writer) -> Chapter:
    introduction = write.paragraph(
        "The pipes exchange heat with their surroundings, so the sources do not supply just what the heat pumps take.",
        "Each energy is a net value, and a negative one is heat that leaves the fluid.",
    )
    drawn, (ax,) = page_figure(3.0)
    figures.draw_heat(ax, simulation, months, write.units)
    figure = blocks.figure(drawn, "Where the heat comes from in each month.")
    names = ("heat_supplied", "heat_lost", "heat_delivered", "heat_stored")
    totals = [simulation[name].item() * (-1 if name == "heat_lost" else 1) for name in names]
    texts = write.even_column("", totals, HEAT, digits=5).popitem()[1]
    labels = ("from the sources", "from the pipes' surroundings", "taken by the heat pumps", "stored in the pipes")
    balance = [Value(label, text, HEAT.label(write.units)) for label, text in zip(labels, texts, strict=True)]
    tables = _source_table(review, simulation, write) + _table_of_years(review, simulation, write)
    return Chapter(
        _HEAT,
        introduction + figure + tables + blocks.value_table(balance, f"Heat balance of {period_of(simulation, write)}"),
    )


def _source_table(review: ColdNetworkReview, simulation: xr.Dataset, write: Writer) -> str:
    names = simulation["source"].values.tolist()
    plants = [review.borefields.get(name) for name in names]
    extraction, injection = _peaks(simulation["source_power"])
    columns = {
        "source": names,
        "node": simulation["source_node"].values.tolist(),
        "boreholes": [str(len(borefield_of(plant).names)) if plant else "–" for plant in plants],
        **write.column("mean depth", [mean_depth(plant) if plant else np.nan for plant in plants], LENGTH),
    }
    if review.sizing is not None and not review.is_at_required_depth:
        columns |= write.column("required mean depth", review.sizing["source_depth"], LENGTH)
    columns |= {
        **write.column("net heat supplied", simulation["source_heat"], HEAT),
        **write.column("peak heat supplied", extraction, HEAT_FLOW),
        **write.column("peak heat taken up", injection, HEAT_FLOW),
        **write.column("maximum flow", abs(simulation["source_flow"]).max("time"), MASS_FLOW),
    }
    return blocks.table(columns, f"Each source in {period_of(simulation, write)}", "wide")


def _table_of_years(review: ColdNetworkReview, simulation: xr.Dataset, write: Writer) -> str:
    """Return the energies and the lowest temperature of some whole years, or nothing if there are fewer than two."""
    count = round(simulation["time"].values[-1]) // round(YEAR)
    if count < 2:
        return ""
    years = energies(simulation, review.district, by_month=False)
    rows = np.array([*(year for year in _YEARS_LISTED if year < count), count]) - 1
    columns = {"year": [str(row + 1) for row in rows]}
    for name, values in years.heat.items():
        columns |= write.even_column(f"from {name}", values[rows], HEAT)
    columns |= write.even_column("taken by the heat pumps", years.taken[rows], HEAT)
    for name, values in years.electricity.items():
        columns |= write.even_column(f"electricity of the {name}", values[rows], ENERGY)
    return blocks.table(columns, "Year by year", "wide together")


def _electricity(simulation: xr.Dataset, months: Energies, write: Writer) -> Chapter:
    introduction = write.paragraph(
        "Each consumer has its own circulator. It overcomes the pressure drop of the heat pump, the pipes and the "
        "borefield, so the pressure that it needs is highest when its neighbours run too.",
        f"The energies of the consumers are totals of {period_of(simulation, write)}.",
    )
    columns = {
        "consumer": simulation["consumer"].values.tolist(),
        **write.column("maximum flow", simulation["consumer_flow"].max("time"), MASS_FLOW),
        **write.column("maximum pressure rise", simulation["highest_circulator_pressure"], PRESSURE),
    }
    gaps = ""
    for name, variable, total, reason in (
        ("heat pump", "consumer_electricity", "heat_pump_energy", "a consumer has no heat_pump with a COP."),
        ("circulator", "consumer_pump_electricity", "pump_energy", "consumer.pump_efficiency is missing."),
    ):
        if variable in simulation:
            columns |= write.column(f"{name} electricity", simulation[variable], ENERGY)
        if total not in simulation:
            gaps += write.missing(f"the total electricity of the {name}s", reason)
    figure = ""
    if months.electricity:
        drawn, (ax,) = page_figure(2.7)
        figures.draw_electricity(ax, simulation, months, write.units)
        figure = blocks.figure(drawn, "The electricity in each month.")
    names = ("heat_pump_energy", "pump_energy", "total_energy", "pump_share", "seasonal_performance")
    body = (
        introduction + figure + _yearly(simulation, write, *names) + gaps + blocks.table(columns, "Consumers", "wide")
    )
    return Chapter(_ELECTRICITY, body, IN_PART if gaps else "")
