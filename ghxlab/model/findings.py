"""Engineering findings: data on a result, so that an app can show them and a sweep can map them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ghxlab.errors import InputError

DANGER, WARNING, NOTE = "danger", "warning", "note"

SEVERITIES = {
    "frost": DANGER,
    "no_flow": DANGER,
    "pump_too_small": DANGER,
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


def findings(result: xr.Dataset) -> list[Finding]:
    """The findings of one result, or of one point of a sweep; the gravest come first."""
    texts = result["findings"]
    if texts.size != 1:
        raise InputError("this sweep has many points: pick one with .sel, or map its variable `flagged`")
    return list(parse_findings(str(texts.item())))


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
