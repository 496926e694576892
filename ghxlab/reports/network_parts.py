"""The sentences and tables that the reports of heating, cooling and cold networks share."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ghxlab.analysis.review.network_peaks import Connections, PipePeaks
from ghxlab.analysis.review.quantities import Piping, pipe_sizes
from ghxlab.model.district.district import District
from ghxlab.model.results.findings import Finding
from ghxlab.model.schema.units import CONDUCTIVITY, HEAT, LENGTH, MASS_FLOW, PRESSURE_GRADIENT, VELOCITY
from ghxlab.plots.drawings.subject import counted
from ghxlab.reports import blocks
from ghxlab.reports.blocks import Chapter, Writer
from ghxlab.reports.quantity_chapters import size_in_words

PIPES = "Pipes"
_MAX_NAMES = 5  # in a sentence


def named(names: Sequence[str]) -> str:
    """Return the first names in quotes as a list for a sentence, with the number of the others."""
    words = [f"“{name}”" for name in names[:_MAX_NAMES]]
    words += [f"{len(names) - _MAX_NAMES} more"] * (len(names) > _MAX_NAMES)
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def route_words(district: District, piping: Piping | None, write: Writer) -> str:
    """Return the end of the sentence that says whom the sources supply, with the length of the route and its rings."""
    words = counted(len(district.consumers), "consumer")
    if piping is not None and district.pipes:
        words += f" along {write.amount(piping.route_length, LENGTH)} of route"
    rings = Connections.of(district).ring_count
    return words + f", which forms {counted(rings, 'ring')}" * bool(rings and piping is not None)


def outage_sentences(district: District) -> str:
    """Return the sentences that name the closed pipes and what they cut off, or nothing if all pipes are open."""
    _, closed, consumers, sources = Connections.of(district)
    cut_off = [*sources, *consumers]
    if not closed:
        return ""
    which = f"The pipe {named(closed)} is" if len(closed) == 1 else f"The pipes {named(closed)} are"
    effect = f"This cuts off {named(cut_off)}." if cut_off else "No consumer or source is cut off."
    return f"{which} closed for the whole simulation. {effect}"


def leaves_consumers_unserved(district: District, findings: Sequence[Finding]) -> bool:
    """Tell whether a load is not met, be it for the temperature of the water or because its consumer is cut off."""
    return bool(Connections.of(district).cut_off_consumers) or any(each.code == "unmet_load" for each in findings)


def pipes_chapter(district: District, simulation: xr.Dataset, write: Writer, *, counts_gain: bool) -> Chapter:
    """Return each pipe's flow, velocity, Reynolds number, gradient and heat loss, or with `counts_gain` its gain."""
    if not district.pipes:
        return Chapter(PIPES, write.paragraph("The network has no pipes."))
    peaks = PipePeaks.of(district, simulation)
    marks = np.where(peaks.is_closed, " (closed)", np.where(peaks.reverses, " *", ""))
    exchange, sign = ("heat gain", -1) if counts_gain else ("heat loss", 1)

    def of_each_pipe(name: str) -> np.ndarray:
        return simulation[name].values if name in simulation else np.full(len(marks), np.nan)

    columns = {
        "pipe": [name + mark for name, mark in zip(simulation["pipe"].values.tolist(), marks.tolist(), strict=True)],
        "from node": peaks.upstream,
        "to node": peaks.downstream,
        "size": [size_in_words(size, write) for size in pipe_sizes(district)],
        **write.column("route length", peaks.length, LENGTH),
        **write.column("maximum flow", peaks.mass_flow, MASS_FLOW),
        **write.column("maximum velocity", of_each_pipe("highest_velocity"), VELOCITY),
        "Reynolds number": peaks.reynolds.tolist(),
        **write.column("maximum pressure gradient", of_each_pipe("highest_gradient"), PRESSURE_GRADIENT),
        **write.column(exchange, sign * of_each_pipe("pipe_heat_lost") + 0.0, HEAT),
    }
    if "loss_coefficient" in simulation:
        columns |= write.column("heat loss coefficient of one pipe", simulation["loss_coefficient"], CONDUCTIVITY)
    introduction = write.paragraph(
        "Each row is a supply pipe with its return pipe. The nodes give the direction of the maximum flow in the "
        "supply pipe, and the Reynolds number is that at this flow.",
        f"The {exchange} is that of both pipes in the whole simulation.",
        "In a pipe with *, the flow changes its direction." * bool(peaks.reverses.any()),
        "The result is too large to keep all series of the pipes, so some values are missing."
        * bool(np.isnan(peaks.reynolds).all()),
    )
    return Chapter(PIPES, introduction + blocks.table(columns, css_class="wide"))
