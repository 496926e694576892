"""Findings: what an engineer should know about a result, such as frost or laminar flow.

Findings are stored in the result as data, so that an app can show them and a sweep can map them.
`finding_codes` lists their kinds.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import xarray as xr

from ghxlab.errors import InputError
from ghxlab.model.results.finding_codes import DANGER, NOTE, SEVERITIES
from ghxlab.model.results.optimum import Optimum

# A result keeps its plant or district under this key of its `encoding`, so that a report can show the inputs.
# The encoding is not written to files.
MODEL = "ghxlab_model"


@dataclass(frozen=True)
class Finding:
    """One remark on a result that an engineer should read, such as a warning of laminar flow.

    Attributes
    ----------
    code : str
        The kind of finding, such as "frost" or "laminar". Codes stay the same in later releases, so test these in
        your programs. The manual's page on findings lists them.
    severity : str
        "danger" if the plant will not work as entered, "warning" if the design or the result is doubtful, or "note".
    message : str
        What was found and where, as one line of text in SI units. Its wording may change.

    Examples
    --------
    >>> import ghxlab as gx
    >>> slow = gx.example("wehrli").replace({"operation.mass_flow": "900 kg/h"})
    >>> finding = next(each for each in gx.findings(gx.design(slow)) if each.code == "laminar")
    >>> finding.severity
    'warning'
    """

    code: str
    severity: str
    message: str

    def __str__(self) -> str:
        return f"{self.severity}: {self.message}"


class Findings(list[Finding]):
    """A list of findings. It has its own type so that a notebook can show it as sentences."""


def findings(result: xr.Dataset | Optimum) -> list[Finding]:
    """Return the dangers, warnings and notes of a result, the most severe first.

    Parameters
    ----------
    result : xarray.Dataset or Optimum
        The result of an analysis, or one point of a sweep that you have picked with `.sel` or `.isel`. To see where
        in a whole sweep a finding applies, use `result.flagged.sel(finding="frost")` instead.

    Returns
    -------
    list of Finding
        Each has a `code`, a `severity` and a `message`. The list is empty if there is nothing to report. A point of a
        sweep that has no result gives one finding with the code "impossible".

    Examples
    --------
    >>> import ghxlab as gx
    >>> plant = gx.example("wehrli")
    >>> [(finding.severity, finding.code) for finding in gx.findings(gx.design(plant))]
    [('note', 'low_flow')]
    >>> slow = plant.replace({"operation.mass_flow": "900 kg/h"})
    >>> [finding.code for finding in gx.findings(gx.design(slow))]
    ['laminar', 'low_flow']
    """
    result = checked_result(result)
    if "findings" not in result:
        raise InputError("This result has no variable `findings`. Pass the whole Dataset that the analysis returned.")
    if result["findings"].size != 1:
        raise InputError(
            "This sweep has many points. Pick one with .sel, or use the variable `flagged` to see where a finding "
            "applies."
        )
    if reasons := _error_texts(result):
        return Findings([Finding("impossible", DANGER, reasons[0])])
    text = result["findings"].item()
    if not isinstance(text, str):
        raise InputError("This point of the sweep is masked, so its findings are not known. Pick another point.")
    return Findings(_parse_findings(text))


def checked_result(result: xr.Dataset | Optimum) -> xr.Dataset:
    """Return the Dataset of a result or an optimum, and raise an `InputError` for anything else."""
    if isinstance(result, Optimum):
        return result.result
    if isinstance(result, xr.DataArray):
        raise InputError(
            f'Pass the whole result, not one variable. To select from it, use two brackets: result[["{result.name}"]].'
        )
    if not isinstance(result, xr.Dataset):
        raise InputError(
            f"The first argument must be a result, such as that of design(plant), not a {type(result).__name__}."
        )
    stacked = [str(dim) for dim, index in result.indexes.items() if index.nlevels > 1 and dim in result.dims]
    if stacked:
        raise InputError(f"The result's dimension {stacked[0]} is stacked. Call .unstack() first.")
    return result


def all_findings(result: xr.Dataset) -> list[Finding] | None:
    """Return the findings of a result or of a whole sweep, or None if the variable `findings` has been dropped.

    For a sweep, each code appears once, with the number of points that have it and the message of the first.
    """
    if "findings" not in result:
        return None
    texts = [each for each in result["findings"].values.flat if isinstance(each, str)]
    reasons = _error_texts(result)
    if len(texts) == 1:
        return [Finding("impossible", DANGER, reasons[0])] if reasons else list(_parse_findings(texts[0]))
    summary = []
    if reasons:
        message = f"{len(reasons)} of {len(texts)} points are impossible, for example: {reasons[0]}"
        summary.append(Finding("impossible", NOTE, message))
    for code, severity in SEVERITIES.items():
        if with_code := [text for text in texts if text.startswith(f"{code}: ") or f"\n{code}: " in text]:
            example = next(each for each in _parse_findings(with_code[0]) if each.code == code)
            message = f"At {len(with_code)} of {len(texts)} points, for example: {example.message}"
            summary.append(Finding(code, severity, message))
    return summary


def _error_texts(result: xr.Dataset) -> list[str]:
    """Return the reason of each point of a sweep that has no result."""
    errors = result["error"].values.flat if "error" in result else ()
    return [each for each in errors if isinstance(each, str) and each]


def _parse_findings(text: str) -> Iterator[Finding]:
    """Read the variable `findings`, in which each line is "code: message"."""
    for line in text.splitlines():
        code, _, message = line.partition(": ")
        yield Finding(code, SEVERITIES[code], message)
