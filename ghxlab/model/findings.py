"""Engineering findings: data on a result, so that an app can show them and a sweep can map them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ghxlab.errors import InputError
from ghxlab.model.optimum import Optimum

DANGER, WARNING, NOTE = "danger", "warning", "note"

# A result carries its plant or district in its `encoding`, which no file holds, so that a report can show the inputs.
MODEL = "ghxlab_model"

SEVERITIES = {
    "frost": DANGER,
    "no_flow": DANGER,
    "pump_too_small": DANGER,
    "limit_exceeded": WARNING,
    "unmet_load": WARNING,
    "uneven_flow": WARNING,
    "field_loss": WARNING,
    "fluid_range": WARNING,
    "heat_pump_range": WARNING,
    "pressure_range": WARNING,
    "reversed_flow": WARNING,
    "ground_overload": WARNING,
    "laminar": WARNING,
    "pump_share": WARNING,
    "heat_pump_too_small": WARNING,
    "friction_range": WARNING,
    "roughness_ignored": WARNING,
    "thermal_range": WARNING,
    "temperature_mismatch": WARNING,
    "high_pressure": WARNING,
    "valve_too_tight": WARNING,
    "flows_scaled": WARNING,
    "unused_input": WARNING,
    "coarse_step": WARNING,
    "dates_differ": WARNING,
    "pump_range": WARNING,
    "blind_objective": WARNING,
    "present_plant": WARNING,
    "flat_optimum": NOTE,
    "no_limit_binds": NOTE,
    "low_flow": NOTE,
    "transition": NOTE,
}


@dataclass(frozen=True)
class Finding:
    code: str
    severity: str
    message: str

    def __str__(self) -> str:
        return f"{self.severity}: {self.message}"


def findings(result: xr.Dataset | Optimum) -> list[Finding]:
    """The findings of one result, or of one point of a sweep; the gravest come first."""
    if "findings" not in (result := checked_result(result)):
        raise InputError("this result has lost its variable `findings`; pass the whole Dataset")
    if result["findings"].size != 1:
        raise InputError("this sweep has many points: pick one with .sel, or map its variable `flagged`")
    if "error" in result and isinstance(reason := result["error"].item(), str) and reason:
        return [Finding("impossible", DANGER, reason)]
    text = result["findings"].item()
    if not isinstance(text, str):
        raise InputError("this point is masked, so its findings are not known")
    return list(parse_findings(text))


def checked_result(result: xr.Dataset | Optimum) -> xr.Dataset:
    if isinstance(result, Optimum):
        return result.result
    if isinstance(result, xr.DataArray):
        raise InputError(f'pass the whole result, and pick from it by name: result[["{result.name}"]] is a Dataset')
    if not isinstance(result, xr.Dataset):
        raise InputError(f"the first argument must be a result, as from design(plant), not a {type(result).__name__}")
    stacked = [str(dim) for dim in result.dims if dim in result.indexes and result.indexes[dim].nlevels > 1]
    if stacked:
        raise InputError(f"the result's dimension {stacked[0]} is stacked; call .unstack() first")
    return result


def parse_findings(text: str) -> Iterator[Finding]:
    for line in text.splitlines():
        code, _, message = line.partition(": ")
        yield Finding(code, SEVERITIES[code], message)


def findings_summary(result: xr.Dataset) -> list[Finding]:
    """For a sweep: each kind of finding once, with how many points have it and the first as an example."""
    texts = result["findings"].values.ravel()
    summary = []
    for code in result["finding"].values:
        flagged = result["flagged"].sel(finding=code).values.ravel()
        if flagged.any():
            example = next(each for each in parse_findings(texts[flagged.argmax()]) if each.code == code)
            lead = f"At {np.count_nonzero(flagged)} of {flagged.size} points, for example: "
            summary.append(Finding(code, example.severity, lead + example.message))
    return summary
