"""The plots that suit a result."""

from collections.abc import Iterator

import xarray as xr
from matplotlib.figure import Figure

from ghxlab.errors import InputError
from ghxlab.files.result_tables import swept_dimensions
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.findings import checked_result
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.plots import plot
from ghxlab.plots.variables import MAX_LINES
from ghxlab.plots.years import draw_years

_OF_A_SWEEP = ("total_energy", "pressure_drop", "pump_energy", "pump_power", "frost_margin", "depth", "heat_lost")
_OF_ONE = ("loss", "heat_share", "neighbour_cooling", "borehole_depth", "g")
_OF_A_DISTRICT = ("return_temperature", "mass_flow", "pressure_drop")
_MAX_OF_A_SWEEP, _MAX_ROWS = 3, 60


def figures(subject: xr.Dataset | Optimum, model: Plant | District | None, units: str) -> Iterator[tuple[str, Figure]]:
    """Each with its caption. What has been cut out of a result may leave some of them impossible."""
    result = checked_result(subject)
    if isinstance(subject, Optimum):
        yield (
            "The trade-off. Each range has all else at the best; each option has a best of its own.",
            plot(subject, units=units),
        )
    if _is_of_whole_years(result):
        limits = (model.limits.minimum, model.limits.maximum) if isinstance(model, Plant) else ()
        draw_years(figure := Figure((9.6, 7.6)), {"this plant": result}, [t for t in limits if t is not None], units)
        yield "The fluid over the years, and the last year in detail.", figure
    for caption, part, name, kind in _views(result):
        try:
            yield caption, plot(part, name, kind=kind, units=units)
        except InputError:
            continue


def _is_of_whole_years(result: xr.Dataset) -> bool:
    needs = ("fluid_temperature", "least_reynolds", "pressure_drop", "mass_flow", "ground_load")
    if not all(name in result and result[name].dims == ("time",) for name in needs) or not result.sizes["time"]:
        return False
    times = result["time"].values
    return bool(times[0] <= 3600 and abs(times[-1] - times[0] * len(times)) < 1 and round(times[-1]) % YEAR == 0)


def _views(result: xr.Dataset) -> Iterator[tuple[str, xr.Dataset, str | None, str]]:
    def of(part: xr.Dataset, name: str, kind: str = "lines", where: str = "") -> tuple[str, xr.Dataset, str, str]:
        words = str(part[name].attrs.get("long_name", name))
        return f"{words[:1].upper()}{words[1:]}{where}.", part, name, kind

    if swept := swept_dimensions(result):
        shown = sorted(swept, key=lambda dim: -result.sizes[dim])[:2]
        part = result.isel({dim: 0 for dim in swept if dim not in shown})
        where = "".join(f", at the first {dim}" for dim in swept if dim not in shown)
        numbers = [str(name) for name, v in part.data_vars.items() if set(v.dims) == set(shown) and v.dtype.kind == "f"]
        kind = "map" if len(shown) == 2 and result.sizes[shown[1]] > MAX_LINES else "lines"
        chosen = [name for name in _OF_A_SWEEP if name in numbers] or numbers
        yield from (of(part, name, kind, where) for name in chosen[:_MAX_OF_A_SWEEP])
        return
    yield from (of(result, name) for name in _OF_ONE if name in result and result[name].size > 1)
    if "probe_loss" in result and 1 < result["probe_loss"].size <= _MAX_ROWS:
        yield "The losses of each circuit.", result, None, "loops"
        if "pipe" in result.dims:
            yield "The network.", result, None, "network"
    if "supply_temperature" in result and {"time", "consumer"} <= set(result.dims):
        coldest = result["supply_temperature"].mean("time").values.argsort()[:6]
        few = result.isel(consumer=sorted(coldest))
        yield of(few, "supply_temperature", where=", for the six coldest" * (result.sizes["consumer"] > len(coldest)))
        yield from (of(result, name) for name in _OF_A_DISTRICT if name in result)
    elif "fluid_temperature" in result and not _is_of_whole_years(result):
        yield of(result, "fluid_temperature")
