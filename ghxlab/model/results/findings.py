"""Engineering findings: data on a result, so that an app can show them and a sweep can map them."""

from collections.abc import Iterator
from dataclasses import dataclass

import xarray as xr

from ghxlab.errors import InputError
from ghxlab.model.results.optimum import Optimum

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
    "ground_model": WARNING,
    "not_converged": WARNING,
    "load_side": WARNING,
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
    "high_gradient": WARNING,
    "high_velocity": WARNING,
    "cold_supply": WARNING,
    "cooling_ignored": WARNING,
    "valve_too_tight": WARNING,
    "flows_scaled": WARNING,
    "unused_input": WARNING,
    "coarse_step": WARNING,
    "dates_differ": WARNING,
    "pump_range": WARNING,
    "blind_objective": WARNING,
    "present_plant": WARNING,
    "not_judged": WARNING,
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


class Findings(list[Finding]):
    """A list that a notebook shows as sentences."""


def findings(result: xr.Dataset | Optimum) -> list[Finding]:
    """The findings of one result, or of one point of a sweep; the gravest come first."""
    if "findings" not in (result := checked_result(result)):
        raise InputError("this result has lost its variable `findings`; pass the whole Dataset")
    if result["findings"].size != 1:
        raise InputError("this sweep has many points: pick one with .sel, or map its variable `flagged`")
    if "error" in result and isinstance(reason := result["error"].item(), str) and reason:
        return Findings([Finding("impossible", DANGER, reason)])
    text = result["findings"].item()
    if not isinstance(text, str):
        raise InputError("this point is masked, so its findings are not known")
    return Findings(parse_findings(text))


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


def all_findings(result: xr.Dataset) -> list[Finding] | None:
    """For a sweep, each kind once, with how many points have it. None if the result has lost them."""
    if "findings" not in result:
        return None
    texts = [each for each in result["findings"].values.flat if isinstance(each, str)]
    reasons = (
        [each for each in result["error"].values.flat if isinstance(each, str) and each] if "error" in result else []
    )
    if len(texts) == 1:
        return [Finding("impossible", DANGER, reasons[0])] if reasons else list(parse_findings(texts[0]))
    summary = []
    if reasons:
        lead = f"{len(reasons)} of {len(texts)} points are impossible, for example: "
        summary.append(Finding("impossible", NOTE, lead + reasons[0]))
    for code in SEVERITIES:
        if having := [text for text in texts if text.startswith(f"{code}: ") or f"\n{code}: " in text]:
            example = next(each for each in parse_findings(having[0]) if each.code == code)
            lead = f"At {len(having)} of {len(texts)} points, for example: "
            summary.append(Finding(code, example.severity, lead + example.message))
    return summary
